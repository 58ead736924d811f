/** Paths as text, alike on every system: either slash goes in, `/` comes out. */

export function isAbsolute(path: string): boolean {
  return /^(?:[\\/]|[A-Za-z]:[\\/])/.test(path);
}

/** Drops `.` and doubled slashes. Keeps `..`, which may follow a link. */
export function normalize(path: string): string {
  if (!/\\|\/\/|\.\//.test(path)) return path;
  return path
    .replaceAll('\\', '/')
    .replace(/(?<=.)\/(?:\.?\/)+/g, '/')
    .replace(/^(?:\.\/)+(?=.)/, '');
}

export function join(dir: string, path: string): string {
  return normalize(dir === '' || isAbsolute(path) ? path : `${dir.replace(/[\\/]$/, '')}/${path}`);
}

function nameStart(path: string): number {
  return Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1;
}

/** Empty for the current folder. */
export function dirName(path: string): string {
  const start = nameStart(path);
  return path.slice(0, start > 1 ? start - 1 : start);
}

export function baseName(path: string): string {
  return path.slice(nameStart(path));
}

export function withoutExtension(path: string): string {
  const dot = path.lastIndexOf('.');
  return dot > nameStart(path) ? path.slice(0, dot) : path;
}

export function stemOf(path: string): string {
  return withoutExtension(baseName(path));
}

/** Takes out `folder/..`, by the text alone. */
export function collapse(path: string): string {
  const parts: string[] = [];
  for (const part of normalize(path).split('/')) {
    if (part === '..' && parts.length > 0 && parts.at(-1) !== '..' && parts.at(-1) !== '') parts.pop();
    else parts.push(part);
  }
  return parts.join('/');
}

export function isAcf(path: string): boolean {
  return /\.acf$/i.test(path);
}
