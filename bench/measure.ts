/** Times whole processes. */
import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';

export interface Command {
  readonly program: string;
  readonly args: readonly string[];
  readonly input?: string;
}

// Node reads the certificates that this names at every start, which has nothing to do with the work.
const { NODE_EXTRA_CA_CERTS: _, INCLUDE: __, ...env } = process.env;

/** Runs it in a new, empty folder `out` under `dir`, so that no run waits on the disk for another's files. */
export function run({ program, args, input }: Command, dir: string): number {
  const cwd = join(dir, 'out');
  rmSync(cwd, { recursive: true, force: true });
  mkdirSync(cwd);
  const start = process.hrtime.bigint();
  const { status, stderr, error } = spawnSync(program, args, { cwd, env, input, maxBuffer: 1 << 28 });
  const milliseconds = Number(process.hrtime.bigint() - start) / 1e6;
  if (status !== 0)
    throw new Error(`${program} ${args.slice(0, 12).join(' ')} failed: ${error ?? stderr.subarray(0, 2000)}`);
  return milliseconds;
}

/** The median milliseconds of each command. They take turns, after one run each that fills the disk cache. */
export function medians(commands: readonly Command[], cwd: string, rounds: number): number[] {
  const samples = commands.map((): number[] => []);
  for (let round = 0; round <= rounds; round++) {
    for (const [i, command] of commands.entries()) samples[i].push(run(command, cwd));
  }
  return samples.map((times) => times.slice(1).sort((a, b) => a - b)[rounds >> 1]);
}

/** The peak resident megabytes of a Node command, from a run of its own, so that asking costs the timed ones nothing. */
export function peakMemory(command: Command, cwd: string): number {
  run({ ...command, args: ['--require', join(__dirname, 'report-memory.cjs'), ...command.args] }, cwd);
  return Number(readFileSync(join(cwd, 'out/peak-kilobytes'), 'utf8')) / 1024;
}
