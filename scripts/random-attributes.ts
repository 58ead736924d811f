/**
 * npm run test:random-attributes -- [COUNT [FIRST_SEED]]
 *
 * Tries random attributes and pairs of them on random declarations, for each target and several sets of switches.
 * It keeps the files of the last batch if that has a fault.
 */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { OPTION_SETS, runTrials } from './random-stubs/trials';

const BATCH_SIZE = 200;
const TARGETS = ['x64', 'win32', 'arm64'] as const;

const [count = 3000, first = 1] = process.argv.slice(2, 4).map(Number);
const dir = mkdtempSync(join(tmpdir(), 'midlc-attributes-'));
let [accepted, failed, keep] = [0, 0, false];
for (let seed = first; seed < first + count; seed += BATCH_SIZE) {
  const seeds = Array.from({ length: Math.min(BATCH_SIZE, first + count - seed) }, (_, index) => seed + index);
  const batch = Math.floor(seed / BATCH_SIZE);
  const options = { ...OPTION_SETS[batch % OPTION_SETS.length], target: TARGETS[batch % TARGETS.length] };
  if (options.target === 'win32' && options.protocol === 'ndr64') options.protocol = 'dce';
  const outcome = runTrials(seeds, options, dir);
  for (const fault of outcome.faults) console.log(`${options.target}: ${fault}`);
  accepted += outcome.accepted;
  failed += outcome.faults.length;
  keep = outcome.faults.length > 0;
}
console.log(`${count} seeds: ${accepted} compiled, ${count - accepted} refused, ${failed} faults`);
if (keep) console.log(`the last files are in ${dir}`);
else rmSync(dir, { recursive: true, force: true });
process.exitCode = failed > 0 ? 1 : 0;
