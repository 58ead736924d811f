/** Starts the command's bundle from a V8 code cache, which saves compiling it on every run. */
import { readFileSync } from 'node:fs';
import { Script } from 'node:vm';
import type * as Main from './main';

export interface Launched {
  readonly main: typeof Main;
  readonly script: Script;
}

/** V8 rejects a cache made by another version, and then compiles the source as usual. */
export function load(): Launched {
  const filename = `${__dirname}/cli.js`;
  let cachedData: Buffer | undefined;
  try {
    cachedData = readFileSync(`${__dirname}/cli.cache`);
  } catch {
    cachedData = undefined;
  }
  // The bundle is ASCII, and holds one function expression.
  const script = new Script(readFileSync(filename, 'latin1'), { filename, cachedData });
  const module = { exports: {} };
  script.runInThisContext()(module, require, __dirname);
  return { main: module.exports as typeof Main, script };
}

export async function run(command: 'midlc'): Promise<void> {
  process.exitCode = await load().main[command](process.argv.slice(2));
}
