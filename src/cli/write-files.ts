/** Writes a set of files so that either all are replaced or none is touched. */
import { chmodSync, lstatSync, mkdirSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { fail } from '../diagnostics/diagnostic';
import { commandLineMessages } from '../diagnostics/messages/command-line';
import { dirName, join } from '../source/paths';
import { NO_POS } from '../source/positions';
import { reasonOf } from './node-host';

export interface FileToWrite {
  readonly path: string;
  readonly content: string | Uint8Array;
  /** Its permissions, where they are not the usual ones of a new file. */
  readonly mode?: number;
}

/** Each file is written beside its place, and only when all are whole are they renamed. */
export function writeFiles(files: readonly FileToWrite[]): void {
  const staged: { path: string; temporary: string; target: string }[] = [];
  let path = '';
  try {
    for (const file of files) {
      path = file.path;
      const target = replaceable(path);
      if (target === undefined) writeFileSync(path, file.content);
      else {
        const temporary = join(dirName(target), `.midlc-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);
        staged.push({ path, temporary, target });
        writeNew(temporary, file.content);
        if (file.mode !== undefined) chmodSync(temporary, file.mode);
      }
    }
    for (const file of staged) {
      path = file.path;
      renameSync(file.temporary, file.target);
    }
  } catch (thrown) {
    for (const { temporary } of staged) remove(temporary);
    fail(commandLineMessages.cannotWrite, NO_POS, { path, reason: reasonOf(thrown) });
  }
}

/** The file behind any link, or nothing for a device such as /dev/null, which must be written to and not replaced. */
function replaceable(path: string): string | undefined {
  const stats = lstatSync(path, { throwIfNoEntry: false });
  if (!stats || stats.isFile()) return path;
  return stats.isSymbolicLink() && statSync(path, { throwIfNoEntry: false })?.isFile() ? realpathSync(path) : undefined;
}

function writeNew(path: string, content: string | Uint8Array): void {
  try {
    writeFileSync(path, content);
  } catch (thrown) {
    if ((thrown as NodeJS.ErrnoException).code !== 'ENOENT') throw thrown;
    mkdirSync(dirName(path), { recursive: true });
    writeFileSync(path, content);
  }
}

function remove(path: string): void {
  try {
    rmSync(path, { force: true });
  } catch {
    // The failure that led here is the one to report.
  }
}
