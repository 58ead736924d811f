import { expect, test } from 'vitest';
import { caseMaker, compileCase, judge, unchanged } from '../../scripts/fuzz/cases';
import { ownSamples } from '../../scripts/fuzz/samples';

test('the samples compile as they are', () => {
  for (const sample of ownSamples) {
    expect(compileCase(unchanged(sample)).reports.filter((report) => report.severity === 'error')).toEqual([]);
  }
});

test('mutations of them give no crash and no hang', () => {
  const make = caseMaker(ownSamples);
  const verdicts = Array.from({ length: 1000 }, (_, number) => ({ number, ...judge(make(number)) }));
  expect(verdicts.filter((verdict) => verdict.fault)).toEqual([]);
  // Enough of them must get as far as the back ends.
  expect(verdicts.filter((verdict) => verdict.compiled).length).toBeGreaterThan(50);
});

test('the judge notices a crash', () => {
  expect(judge({ ...unchanged(ownSamples[0]), options: { emit: undefined } }).fault).toMatch(/TypeError/);
});
