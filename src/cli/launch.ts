/** Starts the command's bundle from V8 code caches, which saves compiling it on every run. */
import { closeSync, openSync, readFileSync, readSync } from 'node:fs';
import { Script } from 'node:vm';
import type { Commands } from './commands';
import { rerunIfCramped, tuneEngine } from './engine';
import { Exit } from './exit';
import type * as MakeCache from './make-cache';

/** The bundle that exports each command that is no compile. */
const OTHER_COMMANDS: Readonly<Record<string, string>> = {
  decompile: 'tools',
  diff: 'tools',
  format: 'tools',
  playground: 'tools',
  lsp: 'lsp',
};

/** `winrt` is `cli` with the Windows Runtime. */
export type Bundle = 'cli' | 'winrt';

/** A cache serves only the engine that made it. */
export function cachePath(part: string): string {
  return `${__dirname}/${part}-${process.versions.v8}-${process.platform}-${process.arch}.cache`;
}

export interface Part {
  readonly exports: object;
  readonly script: Script;
  readonly hadCache: boolean;
}

/** Enough for any source or cache. What is not written to costs nothing. */
const ROOM = 1 << 21;

const loaded = new Map<string, Part>();
/** One buffer serves all files, since fresh memory is slow. */
let room: Buffer | undefined;

function read(path: string): Buffer {
  const file = openSync(path, 'r');
  try {
    room ??= Buffer.allocUnsafeSlow(ROOM);
    let length = 0;
    for (let count = 1; count > 0 && length < ROOM; length += count)
      count = readSync(file, room, length, ROOM - length, length);
    return length < ROOM ? room.subarray(0, length) : readFileSync(path);
  } finally {
    closeSync(file);
  }
}

/** Whether V8 has taken a cache as it stood, which shows that the user gave Node no flag that the caches lack. */
let cachesFit = false;

/** Where the header of a cache has the hash of the flags under which it was made. */
const FLAGS_HASH = { start: 12, end: 16 };

/** The command's own later flags leave bytecode as it is, but V8 cannot know that. So the cache gets the present hash. */
function stampFlags(cache: Buffer): void {
  new Script('').createCachedData().copy(cache, FLAGS_HASH.start, FLAGS_HASH.start, FLAGS_HASH.end);
}

/** One of the files that `scripts/build-command.ts` writes. Where V8 rejects the cache, it compiles the source. */
export function loadPart(name: string, hasChangedFlags = false): Part {
  const known = loaded.get(name);
  if (known) return known;
  const filename = `${__dirname}/${name}.js`;
  // The build sees to it that the source is ASCII.
  const source = read(filename).toString('latin1');
  let cachedData: Buffer | undefined;
  try {
    cachedData = read(cachePath(name));
  } catch {
    cachedData = undefined;
  }
  if (cachedData && cachesFit && hasChangedFlags) stampFlags(cachedData);
  const script = new Script(source, { filename, cachedData });
  cachesFit ||= script.cachedDataRejected === false;
  const loadOther = (other: string, changed = hasChangedFlags): object => loadPart(other, changed).exports;
  const exports = script.runInThisContext()(loadOther, require, __dirname, cachesFit);
  const part = { exports, script, hadCache: cachedData !== undefined };
  loaded.set(name, part);
  return part;
}

/** The main thread has tuned the engine for all, and tells whether its own cache was taken. */
export function loadInWorker(bundle: Bundle, mayStamp: boolean): Commands {
  cachesFit = mayStamp;
  return commandsOf(loadPart(bundle, true));
}

export function load(bundle: Bundle = 'cli'): Part & { readonly main: Commands } {
  if (loaded.size === 0) tuneEngine();
  const part = loadPart(bundle);
  return { ...part, main: commandsOf(part) };
}

/** Minifying renames what a core exports. */
function commandsOf(core: Part): Commands {
  return Object.values(core.exports).find((it) => it?.serveJobs);
}

const MANY_ARGUMENTS = 32;

export async function run(command: 'midlc' | 'widl' | 'mktyplib'): Promise<void> {
  const status = rerunIfCramped();
  if (status !== undefined) process.exit(status);
  const args = process.argv.slice(2);
  const [first] = args;
  if (command === 'midlc' && Object.hasOwn(OTHER_COMMANDS, first)) {
    process.exitCode = await require(`${__dirname}/${OTHER_COMMANDS[first]}.js`)[first](args.slice(1));
    return;
  }
  // Node's own modules load from its caches only under the first flags, and so many inputs may well want threads.
  if (args.length > MANY_ARGUMENTS) for (const name of ['node:os', 'node:v8', 'node:worker_threads']) require(name);
  // The switch may also hide in a response file, or be left out. Then the classic bundle finds that it is not enough.
  const isWinRt = args.some((arg) => /^(?:\/|--?)win(?:rt|md)$/.test(arg));
  if (isWinRt || !(await runIn('cli', command, args))) await runIn('winrt', command, args);
}

/** False where the bundle has left the work to the other. */
async function runIn(
  bundle: Bundle,
  command: 'midlc' | 'widl' | 'mktyplib',
  args: readonly string[],
): Promise<boolean> {
  const { main, hadCache } = load(bundle);
  // The package was built with another Node. This happens once, or never where its folder is read-only. It comes first,
  // since a cache that is made after a large input has changed the engine's flags would serve no later run.
  if (!hadCache) await (require(`${__dirname}/make-cache.js`) as typeof MakeCache).makeCache(bundle).catch(() => {});
  const status = await main[command](args);
  if (status === Exit.NeedsRuntime) return false;
  process.exitCode = status;
  // Leaving at once spares taking the heap apart.
  if (main.isAllPrinted()) process.exit();
  return true;
}
