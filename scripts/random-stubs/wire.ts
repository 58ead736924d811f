/**
 * Compares the requests of random calls with what impacket makes of the same values. In NDR 2.0 they are what Wine sends
 * from the stubs, and in NDR64 what `requests64.c` makes of the fragments.
 */
import { execFileSync, spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Failure, MIDLC, RUN_TIMEOUT_MS } from './batch';
import { randomRequests } from './requests';

/** NDR leaves open what fills a gap, and what id a pointer has. No value has a byte above 0x7f. */
export function canonical(hex: string): string {
  const words = hex.replace(/\w\w/g, (byte) => (byte >= '80' ? '00' : byte)).match(/.{1,8}/g) ?? [];
  return words.map((word) => (/^..0.0200$/.test(word) ? '00000200' : word)).join(' ');
}

/** `json` lists calls in the form that `requests.py` reads. */
export function impacketRequests(json: string, ndr64 = false): string[] {
  const args = [join(__dirname, 'requests.py'), ...(ndr64 ? ['ndr64'] : [])];
  return execFileSync('/usr/bin/python3', args, { input: json, encoding: 'utf8' }).split('\n').map(canonical);
}

/** `skipped` counts the calls that need a form without NDR64. */
export function compareRequests(
  seeds: readonly number[],
  cwd: string,
  env: NodeJS.ProcessEnv,
  ndr64 = false,
): { readonly failures: Failure[]; readonly skipped: number } {
  const { idl, c, json } = randomRequests(seeds, ndr64);
  writeFileSync(join(cwd, 'random.idl'), idl);
  writeFileSync(join(cwd, 'calls.h'), `#define CALLS ${seeds.length}\n${c}`);
  const switches = ['/W0', '/server', 'none', '/protocol', ndr64 ? 'all' : 'dce'];
  execFileSync(process.execPath, [MIDLC, ...switches, 'random.idl'], { cwd });
  const sources = [join(__dirname, ndr64 ? 'requests64.c' : 'requests.c'), 'random_c.c'];
  execFileSync('x86_64-w64-mingw32-gcc', ['-DWIN32_LEAN_AND_MEAN', '-I.', ...sources, '-lrpcrt4', '-o', 'r.exe'], {
    cwd,
  });
  const ours = spawnSync('wine', ['r.exe'], { cwd, env, encoding: 'utf8', timeout: RUN_TIMEOUT_MS }).stdout;
  const [sent, expected] = [ours.split(/\r?\n/).map(canonical), impacketRequests(json, ndr64)];
  const failures = seeds.flatMap((seed, index) =>
    [expected[index], '-'].includes(sent[index]) ? [] : { seed, output: `${sent[index]}\n  for ${expected[index]}` },
  );
  return { failures, skipped: sent.filter((line) => line === '-').length };
}
