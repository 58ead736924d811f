/**
 * npm run fuzz -- [--count N] [--first N] [--keep FOLDER] [FOLDER...]
 *
 * Compiles seeded mutations of our samples and of the IDL files under the folders, and fails on any crash or hang.
 * The first case of each kind of fault is written under the folder of `--keep`.
 */
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { caseMaker, judge, type Sample, unchanged } from './fuzz/cases';
import { ownSamples } from './fuzz/samples';

/** Larger files find no more, and take longer. */
const LARGEST_SAMPLE = 16 * 1024;

const { values, positionals } = parseArgs({
  options: {
    count: { type: 'string', default: '100000' },
    first: { type: 'string', default: '0' },
    keep: { type: 'string' },
  },
  allowPositionals: true,
});

/** The files that compile by themselves. */
function samplesUnder(dir: string): Sample[] {
  return readdirSync(dir, { recursive: true, encoding: 'utf8' })
    .sort()
    .map((name) => join(dir, name))
    .filter((path) => /\.[io]dl$/i.test(path) && statSync(path).size <= LARGEST_SAMPLE)
    .map((path) => {
      const acf = path.replace(/...$/, 'acf');
      return { idl: readFileSync(path, 'utf8'), acf: existsSync(acf) ? readFileSync(acf, 'utf8') : undefined };
    })
    .filter((sample) => judge(unchanged(sample)).compiled);
}

const real = positionals.flatMap(samplesUnder);
const makers = [caseMaker(ownSamples), ...(real.length > 0 ? [caseMaker(real)] : [])];
const [first, count] = [Number(values.first), Number(values.count)];
const kinds = new Set<string>();
const totals = { samples: ownSamples.length + real.length, cases: count, compiled: 0, faults: 0, slowestMs: 0 };
for (let number = first; number < first + count; number++) {
  const item = makers[number % makers.length](number);
  const start = performance.now();
  const { compiled, fault } = judge(item);
  totals.slowestMs = Math.max(totals.slowestMs, Math.round(performance.now() - start));
  if (compiled) totals.compiled++;
  if (!fault) continue;
  totals.faults++;
  const [title, ...frames] = fault.split('\n');
  const kind = frames[0] ?? title;
  if (kinds.has(kind)) continue;
  kinds.add(kind);
  console.log(`case ${number}`, item.options, [title, ...frames.slice(0, 4)].join('\n'));
  if (values.keep === undefined) continue;
  const dir = join(values.keep, String(number));
  mkdirSync(dir, { recursive: true });
  for (const [name, bytes] of Object.entries(item.files)) writeFileSync(join(dir, name), bytes);
}
console.log(totals);
process.exitCode = totals.faults > 0 ? 1 : 0;
