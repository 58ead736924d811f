/**
 * npm run test:random-stubs -- [COUNT [FIRST_SEED [SWITCH...]]]
 *
 * Sends random values through the stubs of random interfaces, under Wine. With a COUNT of 1 it keeps its files.
 * With `--impacket` for the switches, it compares the requests of random calls with impacket's instead, and with
 * `--impacket ndr64` those in that syntax.
 */
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { wineEnvironment } from '../tests/support/environment';
import { runBatch, SWITCH_SETS } from './random-stubs/batch';
import { compareRequests } from './random-stubs/wire';

const BATCH_SIZE = 50;

const [count = 5000, first = 1] = process.argv.slice(2, 4).map(Number);
const dir = mkdtempSync(join(tmpdir(), 'midlc-random-'));
const env = wineEnvironment(dir);
mkdirSync(env.WINEPREFIX, { recursive: true });
spawnSync('wineserver', ['-p60'], { env, stdio: 'ignore' });
spawnSync('wine', ['cmd', '/c', 'exit'], { env, stdio: 'ignore' });

let [failed, skipped] = [0, 0];
for (let done = 0; done < count; done += BATCH_SIZE) {
  const seeds = Array.from({ length: Math.min(BATCH_SIZE, count - done) }, (_, index) => first + done + index);
  const switches =
    process.argv.length > 4 ? process.argv.slice(4) : SWITCH_SETS[(done / BATCH_SIZE) % SWITCH_SETS.length];
  const batch =
    switches[0] === '--impacket'
      ? compareRequests(seeds, dir, env, switches[1] === 'ndr64')
      : { failures: runBatch(seeds, switches, dir, env), skipped: 0 };
  skipped += batch.skipped;
  for (const { seed, output } of batch.failures) {
    console.log(`seed ${[seed, ...switches].join(' ')}: ${output.replace(/\s+/g, ' ')}`);
    failed++;
  }
}
console.log(
  `${count - skipped - failed} of ${count - skipped} passed${skipped ? `, and ${skipped} have no NDR64` : ''}`,
);
if (!process.env.MIDLC_WINEPREFIX) spawnSync('wineserver', ['-k'], { env, stdio: 'ignore' });
if (count === 1) console.log(`its files are in ${dir}`);
else rmSync(dir, { recursive: true, force: true, maxRetries: 5 });
process.exitCode = failed > 0 ? 1 : 0;
