import fc from 'fast-check';
import { expect, test } from 'vitest';
import { workOrder } from '../../src/cli/work-order';

test('every thread tries every input once', () => {
  const property = fc.property(
    fc.array(fc.nat(10_000), { maxLength: 60 }),
    fc.integer({ min: 1, max: 9 }),
    (sizes, threads) => {
      for (let thread = 0; thread < threads; thread++)
        expect(workOrder(sizes, thread, threads).toSorted((a, b) => a - b)).toEqual([...sizes.keys()]);
    },
  );
  fc.assert(property, { seed: 14, numRuns: 100 });
});

test("large inputs come first, then a thread's own stretch, then the other's from its end", () => {
  const sizes = [1, 1, 50, 1, 1, 90, 1, 1];
  expect(workOrder(sizes, 0, 2)).toEqual([5, 2, 0, 1, 3, 7, 6, 4]);
  expect(workOrder(sizes, 1, 2)).toEqual([5, 2, 4, 6, 7, 3, 1, 0]);
  expect(workOrder(sizes, 0, 1)).toEqual([...sizes.keys()]);
});
