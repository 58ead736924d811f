/** Reads type libraries through oleaut32 under Wine. */
import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, renameSync } from 'node:fs';
import { join, resolve } from 'node:path';

const COMPILER = 'x86_64-w64-mingw32-gcc';

/** Builds the dump program in `dir` unless it is there, and returns a function that gives the dump of each file. */
export function makeDumper(dir: string, env: NodeJS.ProcessEnv): (files: readonly string[]) => string[] {
  const exe = join(dir, 'dump.exe');
  if (!existsSync(exe)) {
    // Several test files may build it at once.
    const own = join(mkdtempSync(join(dir, 'dump-')), 'dump.exe');
    execFileSync(COMPILER, ['-municode', join(__dirname, 'dump.c'), '-o', own, '-loleaut32', '-lole32', '-luuid']);
    renameSync(own, exe);
  }
  return (files) => {
    const paths = files.map((file) => `Z:${resolve(file).replaceAll('/', '\\')}`);
    const output = execFileSync('wine', [exe, ...paths], { env, encoding: 'latin1', maxBuffer: 1 << 30 });
    return output.split(/^== .*\n/m).slice(1);
  };
}

/** The first few lines in which two dumps differ. */
export function differences(expected: string, actual: string): string[] {
  const [a, b] = [expected.split('\n'), actual.split('\n')];
  const found: string[] = [];
  for (let i = 0; i < Math.max(a.length, b.length) && found.length < 6; i++) {
    if (a[i] !== b[i]) found.push(`- ${a[i]}`, `+ ${b[i]}`);
  }
  return found;
}
