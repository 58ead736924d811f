/** A Makefile rule, as Make, Ninja, CMake and Meson read it. */
export function depfileRule(targets: readonly string[], sources: readonly string[]): string {
  return targets.length === 0
    ? ''
    : `${targets.map(escapePath).join(' ')}: ${sources.map(escapePath).join(' \\\n  ')}\n`;
}

/** The colon of a drive stays bare. The format has no way to hold a line break, so one becomes a blank. */
function escapePath(path: string): string {
  return path
    .replace(/[\r\n]/g, ' ')
    .replace(/[ \t#]|(?<!^[A-Za-z]):/g, '\\$&')
    .replaceAll('$', '$$$$');
}
