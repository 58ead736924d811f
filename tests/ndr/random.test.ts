import { expect, test } from 'vitest';
import { runBatch } from '../../scripts/random-stubs/batch';
import { describeWith, scratch, wineEnv } from '../support/tools';

describeWith(['gcc', 'wine'], 'random interfaces', () => {
  test('carry random values through the run-time library and back', () => {
    const seeds = Array.from({ length: 40 }, (_, index) => index + 1);
    expect(runBatch(seeds, [], scratch(), wineEnv())).toEqual([]);
  });
});
