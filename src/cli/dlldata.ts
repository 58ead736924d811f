/** Writes a compile's outputs. `dlldata.c` is shared: it is merged with the one on disk, under a lock. */
import { closeSync, mkdirSync, openSync, readFileSync, rmSync, statSync } from 'node:fs';
import type { Output } from '../compile';
import { fail } from '../diagnostics/diagnostic';
import { commandLineMessages } from '../diagnostics/messages/command-line';
import { mergeDllData } from '../emit/stubs/dlldata';
import { dirName } from '../source/paths';
import { NO_POS } from '../source/positions';
import { reasonOf } from './node-host';
import { writeFiles } from './write-files';

/** A holder needs milliseconds, so a lock of this age was left by a process that died. */
const STALE_MS = 10_000;
const RETRY_MS = 5;

export function writeOutputs(outputs: readonly Output[]): void {
  const dlldata = outputs.find((output) => output.kind === 'dlldata');
  if (!dlldata || typeof dlldata.content !== 'string') {
    writeFiles(outputs);
    return;
  }
  const { path, content } = dlldata;
  // A device, such as /dev/null, has nothing to merge and no room for a lock.
  const isDevice = attempt(path, () => statSync(path, { throwIfNoEntry: false })?.isFile() === false);
  const lock = `${path}.lock`;
  if (!isDevice) attempt(path, () => acquire(lock));
  try {
    const earlier = isDevice ? '' : attempt(path, () => readIfThere(path));
    const merged = { path, content: mergeDllData([earlier, content]) };
    writeFiles(outputs.map((output) => (output === dlldata ? merged : output)));
  } finally {
    if (!isDevice) rmSync(lock, { force: true });
  }
}

export function writeMergedDllData(parts: readonly Output[]): void {
  if (parts.length > 0)
    writeOutputs([{ ...parts[0], content: mergeDllData(parts.map((part) => String(part.content))) }]);
}

function attempt<T>(path: string, work: () => T): T {
  try {
    return work();
  } catch (thrown) {
    return fail(commandLineMessages.cannotWrite, NO_POS, { path, reason: reasonOf(thrown) });
  }
}

function readIfThere(path: string): string {
  return statSync(path, { throwIfNoEntry: false }) ? readFileSync(path, 'latin1') : '';
}

/** False if another process has it. */
function tryLock(lock: string): boolean {
  try {
    closeSync(openSync(lock, 'wx'));
    return true;
  } catch (thrown) {
    const { code } = thrown as NodeJS.ErrnoException;
    if (code === 'EEXIST') return false;
    throw thrown;
  }
}

function isStale(lock: string): boolean {
  const stats = statSync(lock, { throwIfNoEntry: false });
  return stats !== undefined && Math.abs(Date.now() - stats.mtimeMs) > STALE_MS;
}

function acquire(lock: string): void {
  mkdirSync(dirName(lock) || '.', { recursive: true });
  while (!tryLock(lock)) {
    if (isStale(lock)) breakStale(lock);
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MS);
  }
}

/** Under a second lock, lest two waiters both find it stale, and the slower remove what the faster has since taken. */
function breakStale(lock: string): void {
  const guard = `${lock}.break`;
  if (isStale(guard)) rmSync(guard, { force: true });
  if (!tryLock(guard)) return;
  if (isStale(lock)) rmSync(lock, { force: true });
  rmSync(guard, { force: true });
}
