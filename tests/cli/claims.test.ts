import fc from 'fast-check';
import { expect, test } from 'vitest';
import { claim, doneCount, markDone, newLedger } from '../../src/cli/claims';

const GIANT = 800_000;

/** Lets the threads ask in the order of `turns`, and then each to its end. Gives the inputs of each. */
function shared(sizes, threads, importers, turns) {
  const ledger = newLedger(sizes, threads);
  function* work(thread) {
    for (const input of claim(ledger, thread, (i) => importers.includes(i))) {
      yield input;
      markDone(ledger, input);
    }
  }
  const claims = Array.from({ length: threads }, (_, thread) => work(thread));
  const taken = claims.map(() => []);
  for (const thread of turns) {
    const { value, done } = claims[thread].next();
    if (!done) taken[thread].push(value);
  }
  for (let thread = threads - 1; thread >= 0; thread--) taken[thread].push(...claims[thread]);
  expect(doneCount(ledger)).toBe(sizes.length);
  return taken;
}

test('each input goes to one thread, however they take turns', () => {
  const property = fc.property(
    fc.array(fc.oneof({ arbitrary: fc.nat(50_000), weight: 9 }, fc.constant(GIANT)), { maxLength: 30 }),
    fc.integer({ min: 1, max: 4 }),
    fc.array(fc.nat(29), { size: 'medium' }),
    fc.array(fc.nat(11), { size: 'medium' }),
    (sizes, threads, importers, turns) => {
      const order = turns.map((it) => it % threads);
      const all = shared(sizes, threads, importers, order).flat();
      expect(all.toSorted((a, b) => a - b)).toEqual([...sizes.keys()]);
    },
  );
  fc.assert(property, { seed: 14, numRuns: 300 });
});

test('an importer of a very large input is left to the thread that has compiled that', () => {
  expect(shared([GIANT, 9, 9, 9, 9], 2, [3], [0, 0])).toEqual([
    [0, 1, 3],
    [4, 2],
  ]);
});

test('but not while that thread is busy with it, nor where the input is less large', () => {
  expect(shared([GIANT, 9, 9, 9, 9], 2, [3], [0])).toEqual([[0], [3, 4, 2, 1]]);
  expect(shared([400_000, 9, 9, 9, 9], 2, [3], [0, 0])[1]).toEqual([3, 4, 2]);
});

test('where all inputs import it, the other thread still takes most', () => {
  const sizes = [GIANT, ...Array(20).fill(40_000)];
  expect(shared(sizes, 2, [...sizes.keys()], [0, 0]).map((inputs) => inputs.length)).toEqual([4, 17]);
});
