/** Which thread compiles which input. Each goes through all of them, and takes those that no other has. */
import { workOrder } from './work-order';

const enum State {
  Free,
  Taken,
  Done,
}

/** A thread that has compiled an input this large keeps its tokens, which would cost any other time and memory. */
const GIANT_BYTES = 500_000;
/** Compiling this part of the giant's size takes about as long as reading the giant again. */
const WORTH_LEAVING = 1 / 8;

/** What the threads share. It survives being sent to a worker. */
export interface Ledger {
  readonly sizes: readonly number[];
  readonly threads: number;
  /** The `State` of each input, and last the number of those that are done. */
  readonly states: Int32Array;
  /** The largest input, if it is very large. */
  readonly giant: number | undefined;
}

export function newLedger(sizes: readonly number[], threads: number): Ledger {
  const most = sizes.reduce((a, b) => Math.max(a, b), 0);
  const states = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT * (sizes.length + 1)));
  return { sizes, threads, states, giant: most >= GIANT_BYTES ? sizes.indexOf(most) : undefined };
}

export function markDone({ sizes, states }: Ledger, input: number): void {
  Atomics.store(states, input, State.Done);
  Atomics.add(states, sizes.length, 1);
}

export function doneCount({ sizes, states }: Ledger): number {
  return Atomics.load(states, sizes.length);
}

/**
 * Gives one thread its inputs. Once another has finished the giant, a few that seem to import it are left to that
 * thread. It will come to them, since it takes every free input that it passes.
 */
export function* claim(
  { sizes, threads, states, giant }: Ledger,
  thread: number,
  mentions: (input: number, other: number) => boolean,
): Generator<number> {
  let mayLeave = giant === undefined ? 0 : WORTH_LEAVING * sizes[giant];
  for (const i of workOrder(sizes, thread, threads)) {
    if (Atomics.load(states, i) !== State.Free) continue;
    if (giant !== undefined && sizes[i] < mayLeave && Atomics.load(states, giant) === State.Done && mentions(i, giant))
      mayLeave -= sizes[i];
    else if (Atomics.compareExchange(states, i, State.Free, State.Taken) === State.Free) {
      if (i === giant) mayLeave = 0;
      yield i;
    }
  }
}
