/** Writes the code cache after a warm-up run, so that it holds every function that an ordinary compile needs. */
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { load } from '../src/cli/launch';

async function makeCache(): Promise<void> {
  const cache = join(__dirname, 'cli.cache');
  rmSync(cache, { force: true });
  const { main, script } = load();
  const out = mkdtempSync(join(tmpdir(), 'midlc-'));
  try {
    await main.midlc(['/out', out, '/W0', join(__dirname, '../examples/hello/hello.idl')]);
  } finally {
    rmSync(out, { recursive: true, force: true });
  }
  writeFileSync(cache, script.createCachedData());
}

makeCache();
