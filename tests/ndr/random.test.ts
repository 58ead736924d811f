import { expect, test } from 'vitest';
import { runBatch } from '../../scripts/random-stubs/batch';
import { runTrials } from '../../scripts/random-stubs/trials';
import { describeWith, scratch, wineEnv } from '../support/tools';

describeWith(['gcc', 'wine'], 'random interfaces', () => {
  test('carry random values through the run-time library and back', () => {
    const seeds = Array.from({ length: 40 }, (_, index) => index + 1);
    expect(runBatch(seeds, ['/protocol', 'all'], scratch(), wineEnv())).toEqual([]);
  });
});

describeWith(['clang'], 'random attributes', () => {
  test('each have an effect or a message, and build for arm64 with both syntaxes', () => {
    const seeds = Array.from({ length: 16 }, (_, index) => index + 1);
    const { accepted, faults } = runTrials(seeds, { target: 'arm64', protocol: 'all' }, scratch());
    expect(faults).toEqual([]);
    expect(accepted).toBeGreaterThan(6);
  });
});
