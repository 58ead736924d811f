/**
 * V8 is tuned for programs that run for minutes. In a run of a second or two its optimizing compilers, chiefly by
 * inlining, take as much CPU time as the work itself, and a larger young heap costs more in fresh pages than it saves.
 */
import type * as ChildProcess from 'node:child_process';
import type * as V8 from 'node:v8';

const COMMON_FLAGS =
  '--no-turbo-inlining --no-parallel-scavenge --semi-space-growth-factor=1 --heap-growing-percent=2000';
/** The kernel is optimized only after a megabyte or two of input, and each function is checked when it is first called. */
const KERNEL_FLAGS = '--wasm-tiering-budget=100000000 --wasm-lazy-validation';

/** A typical file is done before machine code for the JavaScript, or a thread for the kernel's, has paid for itself. */
const BRIEF_FLAGS = '--no-sparkplug --wasm-num-compilation-tasks=0 --regexp-tier-up-ticks=50';
const NOT_BRIEF_FLAGS = '--sparkplug --wasm-num-compilation-tasks=128 --regexp-tier-up-ticks=1';

/** Only optimized code gains from knowing which objects live long, and every scavenge pays for finding out. */
const CROWDED_FLAGS = '--no-allocation-site-pretenuring';

/** What holds the optimizer back. */
interface Brakes {
  readonly tight: string;
  readonly loose: string;
  /** Where the threads of a batch leave the optimizer no core. */
  readonly crowded: string;
}

const BY_CALLS: Brakes = {
  tight: '--invocation-count-for-turbofan=15000',
  loose: '',
  crowded: '--invocation-count-for-turbofan=200000 --invocation-count-for-maglev=3000',
};
/** Passes of the optimizer that take longer than they save. */
const COSTLY_PASSES =
  '--no-turbo-loop-peeling --no-turbo-escape --no-turbo-load-elimination --no-turbo-loop-variable ' +
  '--no-turbo-store-elimination --no-turbo-splitting --no-turbo-move-optimization';

/** For the V8 of Node 20, 22, 24 and 26. Any other is left alone: it may lack a flag. */
const BRAKES: Readonly<Record<string, Brakes>> = {
  '11.3': {
    tight: `--interrupt-budget=900000 --bytecode-size-allowance-per-tick=150 --ticks-before-optimization=1 ${COSTLY_PASSES}`,
    loose: '--interrupt-budget=600000 --bytecode-size-allowance-per-tick=1000',
    crowded: '--interrupt-budget=16000000',
  },
  '12.4': BY_CALLS,
  '13.6': BY_CALLS,
  '14.6': BY_CALLS,
};

/** The flags for each amount of work, up to a number of tokens. The caches are made under the first. */
const GEARS: readonly { readonly upTo: number; readonly flags: Flags }[] = [
  { upTo: 20_000, flags: ({ tight }) => `${BRIEF_FLAGS} ${tight}` },
  { upTo: 150_000, flags: () => NOT_BRIEF_FLAGS },
  { upTo: Number.POSITIVE_INFINITY, flags: ({ loose }) => `${NOT_BRIEF_FLAGS} ${loose}`.trimEnd() },
];

/** More input than the first repays optimizing the kernel sooner; more than the second, inlining and a larger young heap. */
const MEDIUM_RUN_BYTES = 3_000_000;
export const LONG_RUN_BYTES = 20_000_000;
/** Up to this much for each thread, optimizing takes more from their cores than it gives back. */
const CROWDED_RUN_BYTES = 6_000_000;

/** The young heap of a large batch, in which most trees die before they are copied. */
export const YOUNG_MB = 4;

type Flags = (brakes: Brakes) => string;

let v8: ReturnType<typeof engine> | undefined;

/** False for an engine that is left alone. */
function setFlags(flags: Flags): boolean {
  const brakes = BRAKES[process.versions.v8.split('.', 2).join('.')];
  if (brakes === undefined) return false;
  v8 ??= engine();
  v8.setFlagsFromString(flags(brakes));
  return true;
}

let isChanged = false;

/** No flag that is set here may affect bytecode, since the code caches still serve afterwards. */
export function change(flags: Flags): void {
  isChanged = setFlags(flags);
}

/** Since `tuneEngine`. */
export function hasChangedFlags(): boolean {
  return isChanged;
}

/** `node:v8` loads all of Node's streams, which takes longer than a small compile. Its binding, where offered, does not. */
function engine(): Pick<typeof V8, 'setFlagsFromString'> {
  const node = process as { binding?(name: string): Partial<typeof V8>; noDeprecation?: boolean };
  const { noDeprecation } = node;
  try {
    Reflect.set(node, 'noDeprecation', true);
    const { setFlagsFromString } = node.binding?.('v8') ?? {};
    if (setFlagsFromString) return { setFlagsFromString };
  } catch {
    // A later Node may refuse it.
  } finally {
    Reflect.set(node, 'noDeprecation', noDeprecation);
  }
  return require('node:v8');
}

/** Call it before any code cache is made or loaded: V8 takes one only under the flags that made it. */
export function tuneEngine(): void {
  setFlags((brakes) => `${COMMON_FLAGS} ${KERNEL_FLAGS} ${GEARS[0].flags(brakes)}`);
}

let work = 0;
let gear = 0;
/** A new thread makes V8 forget that young heaps are not to grow. Until this time, that is said again before any work. */
let holdsYoungHeapsUntil = 0;
const STARTING_MS = 150;

export function tokensSoFar(): number {
  return work;
}

function shiftTo(higher: number): void {
  if (higher <= gear) return;
  gear = higher;
  change(GEARS[gear].flags);
}

function holdYoungHeaps(): void {
  change(() => '--semi-space-growth-factor=1');
  if (Date.now() > holdsYoungHeapsUntil) holdsYoungHeapsUntil = 0;
}

export function noteWork(tokens: number): void {
  if (holdsYoungHeapsUntil > 0) holdYoungHeaps();
  work += tokens;
  if (work > GEARS[gear].upTo) shiftTo(GEARS.findIndex(({ upTo }) => work <= upTo));
}

/** For each of several threads, the main one too. The flags are those of the whole process, and only that one shifts gear. */
export function enterThread(inputBytes: number): void {
  if (inputBytes <= LONG_RUN_BYTES) holdsYoungHeapsUntil = Date.now() + STARTING_MS;
  gear = GEARS.length - 1;
}

/** Call it in place of `adjustEngine`, before the workers start. */
export function adjustForThreads(inputBytes: number, threads: number, cores: number): void {
  shiftTo(GEARS.length - 1);
  enterThread(inputBytes);
  if (threads >= cores && inputBytes / threads <= CROWDED_RUN_BYTES)
    change(({ crowded }) => `${crowded} ${CROWDED_FLAGS}`);
  else adjustEngine(inputBytes);
  // Too late for this thread's heap, but not for theirs.
  if (inputBytes <= LONG_RUN_BYTES) change(() => `--min-semi-space-size=${YOUNG_MB} --initial-old-space-size=64`);
}

export function adjustEngine(inputBytes: number): void {
  if (inputBytes <= MEDIUM_RUN_BYTES) return;
  shiftTo(GEARS.length - 1);
  change(() => '--wasm-tiering-budget=20000000');
  if (inputBytes > LONG_RUN_BYTES)
    change(() => '--turbo-inlining --semi-space-growth-factor=2 --heap-growing-percent=0');
}

const WITHOUT_GUARD_PAGES = '--disable-wasm-trap-handler';

/**
 * V8 reserves 10 GB of addresses around the kernel's memory, which a `ulimit -v` may forbid. Then this runs the command
 * again in a Node that checks bounds instead, and gives its exit status.
 */
export function rerunIfCramped(): number | undefined {
  try {
    new WebAssembly.Memory({ initial: 0 });
    return undefined;
  } catch {
    const { execArgv, execPath, argv, allowedNodeEnvironmentFlags } = process;
    if (execArgv.includes(WITHOUT_GUARD_PAGES) || !allowedNodeEnvironmentFlags.has(WITHOUT_GUARD_PAGES))
      return undefined;
    const { spawnSync } = require('node:child_process') as typeof ChildProcess;
    return spawnSync(execPath, [...execArgv, WITHOUT_GUARD_PAGES, ...argv.slice(1)], { stdio: 'inherit' }).status ?? 1;
  }
}
