import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { describe, inject, test } from 'vitest';
import { findProgram, ROOT, TOOLS, wineEnvironment } from './environment';

export { ROOT };

/**
 * A `describe` for tests that need outside tools, named as in `TOOLS`. Where one is missing they are skipped with the
 * line that installs it; with MIDLC_REQUIRE_TOOLS set, as in CI, they fail.
 */
export function describeWith(tools, title, body) {
  const missing = tools.filter(
    (name) => !(TOOLS[name].path ? existsSync(TOOLS[name].path) : findProgram(TOOLS[name].program)),
  );
  if (missing.length === 0) return describe(title, body);
  const install = `apt-get install ${missing.map((name) => TOOLS[name].packages).join(' ')}`;
  return describe(title, () => {
    test(`needs: ${install}`, ({ skip }) => {
      if (process.env.MIDLC_REQUIRE_TOOLS) throw new Error(`missing tools; run: ${install}`);
      skip();
    });
  });
}

/** A new folder holding `files`. It is removed when the whole run ends. */
export function scratch(files = {}) {
  const dir = mkdtempSync(join(inject('scratchRoot'), 't-'));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(dir, name)), { recursive: true });
    writeFileSync(join(dir, name), content);
  }
  return dir;
}

/** Runs a program to its end: `{ status, stdout, stderr }`. */
export function spawn(program, args, options = {}) {
  const result = spawnSync(program, args, { encoding: 'utf8', timeout: 150_000, maxBuffer: 1 << 30, ...options });
  if (result.error) throw result.error;
  return result;
}

/** Returns standard output, and throws with all output unless the program succeeds. */
export function run(program, args, options = {}) {
  const { status, stdout, stderr } = spawn(program, args, options);
  if (status !== 0)
    throw new Error(`${program} ${args.join(' ')}\nexit status ${status}\n${stdout}${stderr}`.slice(0, 8000));
  return stdout;
}

/** The built command, without this machine's INCLUDE. */
export function midlc(args, cwd, env = {}) {
  return spawn(process.execPath, [join(ROOT, 'bin/midlc.js'), ...args], {
    cwd,
    env: { ...process.env, INCLUDE: '', ...env },
  });
}

export const gcc = (args, cwd) => run(TOOLS.gcc.program, args, { cwd });
export const gxx = (args, cwd) => run(TOOLS.gxx.program, args, { cwd });
export const gcc32 = (args, cwd) => run(TOOLS.gcc32.program, args, { cwd });

/** The environment for `wine`, with the run's own prefix. */
export function wineEnv() {
  return wineEnvironment(inject('scratchRoot'));
}

/** Runs a 64-bit Windows program and returns its output with plain line ends. */
export function wine(exe, args = [], cwd = undefined) {
  return run('wine', [exe, ...args], { cwd, env: wineEnv() }).replaceAll('\r\n', '\n');
}

/** `PATH` with `dir` first. */
export function pathWith(dir) {
  return dir + delimiter + process.env.PATH;
}
