/**
 * V8 is tuned for programs that run for minutes. In a run of a second or two its optimizing compiler, chiefly by
 * inlining, takes as much CPU time as the work itself, and a larger young heap costs more in fresh pages than it saves.
 */
import type * as V8 from 'node:v8';

/** Less input ends before the optimizer starts, and more runs long enough to repay it. */
const FEWEST_BYTES = 100_000;
const MOST_BYTES = 20_000_000;
const COMMON_FLAGS = '--no-turbo-inlining --no-parallel-scavenge --semi-space-growth-factor=1';
const BY_CALLS = '--invocation-count-for-turbofan=15000';
/** Passes of the optimizer that take longer than they save. */
const COSTLY_PASSES =
  '--no-turbo-loop-peeling --no-turbo-escape --no-turbo-load-elimination --no-turbo-loop-variable ' +
  '--no-turbo-store-elimination --no-turbo-splitting --no-turbo-move-optimization';

/** What holds the optimizer back in the V8 of Node 20, 22, 24 and 26. Any other is left alone: it may lack a flag. */
const BRAKES: Readonly<Record<string, string>> = {
  '11.3': `--interrupt-budget=900000 --ticks-before-optimization=1 ${COSTLY_PASSES}`,
  '12.4': BY_CALLS,
  '13.6': BY_CALLS,
  '14.6': BY_CALLS,
};

/** Call it after the code cache is loaded, which V8 takes only under the flags that made it. */
export function tuneEngine(inputBytes: number): void {
  const brakes = BRAKES[process.versions.v8.split('.', 2).join('.')];
  if (brakes === undefined || inputBytes < FEWEST_BYTES || inputBytes > MOST_BYTES) return;
  (require('node:v8') as typeof V8).setFlagsFromString(`${COMMON_FLAGS} ${brakes}`);
}
