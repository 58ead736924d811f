/**
 * V8 is tuned for programs that run for minutes. In a run of a second or two its optimizing compiler, chiefly by
 * inlining, takes as much CPU time as the work itself, and a larger young heap costs more in fresh pages than it saves.
 */
import type * as V8 from 'node:v8';

/** Less input ends before the optimizer starts, and more runs long enough to repay it. */
const FEWEST_BYTES = 100_000;
const MOST_BYTES = 20_000_000;
const FLAGS = '--no-turbo-inlining --interrupt-budget=300000 --no-parallel-scavenge --semi-space-growth-factor=1';

/** Call it after the code cache is loaded, which V8 takes only under the flags that made it. */
export function tuneEngine(inputBytes: number): void {
  // The flags are those of Node 20's V8. Another would complain of one that it lacks.
  if (inputBytes < FEWEST_BYTES || inputBytes > MOST_BYTES || !process.versions.v8.startsWith('11.')) return;
  (require('node:v8') as typeof V8).setFlagsFromString(FLAGS);
}
