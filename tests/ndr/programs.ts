import { spawn } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { midlc, scratch, wineEnv } from '../support/tools';

/** A scratch copy of a folder's files. */
export function copyOf(dir) {
  return scratch(Object.fromEntries(readdirSync(dir).map((name) => [name, readFileSync(join(dir, name))])));
}

export function generate(args, cwd) {
  const { status, stdout, stderr } = midlc(args, cwd);
  expect(status, stdout + stderr).toBe(0);
}

/** Runs `work` while a server runs under Wine, from its first line of output. `work` must make it exit. */
export async function withServer(args, cwd, work) {
  const server = spawn('wine', args, { cwd, env: wineEnv(), stdio: ['ignore', 'pipe', 'inherit'] });
  const exit = new Promise((resolve) => server.on('exit', resolve));
  try {
    const ready = new Promise((resolve) => server.stdout.once('data', () => resolve('ready')));
    expect(await Promise.race([ready, exit])).toBe('ready');
    const result = await work();
    expect(await exit).toBe(0);
    return result;
  } finally {
    server.kill();
  }
}
