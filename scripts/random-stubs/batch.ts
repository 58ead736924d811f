/** Builds some random interfaces into one program, and runs it under Wine. */
import { execFileSync, spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PRELUDE, randomInterface } from './interfaces';

export interface Failure {
  readonly seed: number;
  readonly output: string;
}

/** Each changes the format strings. */
export const SWITCH_SETS: readonly (readonly string[])[] = [
  [],
  ['/target', 'NT60'],
  ['/protocol', 'all'],
  ['/no_robust'],
  ['/no_format_opt'],
];

export const MIDLC = join(__dirname, '../../bin/midlc.js');
export const RUN_TIMEOUT_MS = 150_000;

export function runBatch(
  seeds: readonly number[],
  switches: readonly string[],
  cwd: string,
  env: NodeJS.ProcessEnv,
): Failure[] {
  const interfaces = seeds.map(randomInterface);
  writeFileSync(join(cwd, 'random.idl'), PRELUDE + interfaces.map((it) => it.idl).join('\n'));
  writeFileSync(
    join(cwd, 'main.c'),
    `#include "random.h"
#include "harness.h"

${interfaces.map((it) => it.c).join('\n')}
int main(int argc, char **argv) {
    RPC_IF_HANDLE specs[] = { ${seeds.map((seed) => `s_r${seed}_v1_0_s_ifspec`).join(', ')} };
    void (*tests[])(handle_t) = { ${seeds.map((seed) => `test_r${seed}`).join(', ')} };
    return run(argc, argv, ${seeds.length}, specs, tests);
}
`,
  );
  execFileSync(process.execPath, [MIDLC, '/prefix', 'server', 's_', ...switches, 'random.idl'], {
    cwd,
    encoding: 'utf8',
  });
  const sources = ['main.c', 'random_c.c', 'random_s.c'];
  const flags = [
    '-DWIN32_LEAN_AND_MEAN',
    '-Werror=incompatible-pointer-types',
    '-Wno-address-of-packed-member',
    `-I${__dirname}`,
  ];
  execFileSync('x86_64-w64-mingw32-gcc', [...flags, ...sources, '-lrpcrt4', '-o', 'random.exe'], { cwd });

  const failures: Failure[] = [];
  for (let next = 0; next < seeds.length; ) {
    const { stdout, status } = spawnSync('wine', ['random.exe', `${next}`], {
      cwd,
      env,
      encoding: 'utf8',
      timeout: RUN_TIMEOUT_MS,
    });
    if (status === 0 && stdout.includes('done')) break;
    const last = [...stdout.matchAll(/start (\d+)/g)].at(-1);
    if (!last) throw new Error(`the program did not start: ${stdout}`);
    const index = Number(last[1]);
    failures.push({
      seed: seeds[index],
      output: `${stdout.slice(last.index + last[0].length).trim()} (exit status ${status})`.trim(),
    });
    next = index + 1;
  }
  return failures;
}
