/**
 * npm run fuzz:typelibs -- COUNT FILE...
 *
 * Puts COUNT seeded mutations of each library through `decompile` and `importlib`. The npm script caps the heap.
 */
import { readFileSync } from 'node:fs';
import { openLibrary } from '../src/typelib/read';
import { exercise, mutate } from './typelibs/mutate';

const TIME_CAP_MS = 2000;

const [count, ...files] = process.argv.slice(2);
const outcomes = { refused: 0, printed: 0, compiled: 0, faults: 0 };
let slowest = 0;
for (const file of files) {
  const original = new Uint8Array(readFileSync(file));
  const { names } = openLibrary(original, { file, resource: undefined });
  for (let seed = 0; seed < Number(count); seed++) {
    const start = performance.now();
    try {
      outcomes[exercise(mutate(original, seed), names)]++;
      const took = performance.now() - start;
      slowest = Math.max(slowest, took);
      if (took > TIME_CAP_MS) throw new Error(`took ${Math.round(took)} ms`);
    } catch (thrown) {
      outcomes.faults++;
      console.log(`${file}, seed ${seed}:`, thrown);
    }
  }
}
console.log(outcomes, `slowest ${Math.round(slowest)} ms, peak memory ${process.resourceUsage().maxRSS >> 10} MB`);
process.exitCode = outcomes.faults > 0 ? 1 : 0;
