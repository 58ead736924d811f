/** The command line and the loop of the fuzzers of binary files: `COUNT FILE...`. */
import { mutate, type Outcome } from '../typelibs/mutate';

/** Of processor time, so that a busy machine makes no faults. */
const TIME_CAP_MS = 2000;

interface Subject {
  readonly original: Uint8Array;
  exercise(bytes: Uint8Array): Outcome;
}

export function fuzzFiles(open: (file: string) => Subject): void {
  const [count, ...files] = process.argv.slice(2);
  const outcomes = { refused: 0, printed: 0, compiled: 0, faults: 0 };
  let slowest = 0;
  for (const file of files) {
    const { original, exercise } = open(file);
    for (let seed = 0; seed < Number(count); seed++) {
      const start = process.cpuUsage();
      try {
        outcomes[exercise(mutate(original, seed))]++;
        const { user, system } = process.cpuUsage(start);
        const took = (user + system) / 1000;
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
}
