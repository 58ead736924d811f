/**
 * The command's `#builtins`. Their texts lie in a file beside the bundle, and each is read on first use: inside the
 * bundle, all would be read and copied at every start.
 */
import { closeSync, openSync, readSync } from 'node:fs';
import type { Builtins, StoredBuiltins, TextRange } from '../builtins/builtins';

/** Set by the build. */
declare const STORED_BUILTINS: StoredBuiltins;

function read([start, length]: TextRange): string {
  const bytes = Buffer.allocUnsafe(length);
  const file = openSync(`${__dirname}/builtins.txt`, 'r');
  try {
    readSync(file, bytes, 0, length, start);
  } finally {
    closeSync(file);
  }
  return bytes.toString();
}

function onDemand(ranges: Readonly<Record<string, TextRange>>): Record<string, string> {
  const texts = {};
  for (const name in ranges) Object.defineProperty(texts, name, { enumerable: true, get: () => read(ranges[name]) });
  return texts;
}

let closures: Builtins['closures'] | undefined;
let win32Index: Builtins['win32Index'] | undefined;

export const builtins: Builtins = {
  files: onDemand(STORED_BUILTINS.files),
  libraries: onDemand(STORED_BUILTINS.libraries),
  get closures(): Builtins['closures'] {
    closures ??= JSON.parse(read(STORED_BUILTINS.closures)) as Builtins['closures'];
    return closures;
  },
  get win32Index(): Builtins['win32Index'] {
    win32Index ??= JSON.parse(read(STORED_BUILTINS.win32Index)) as Builtins['win32Index'];
    return win32Index;
  },
  get index(): string {
    return read(STORED_BUILTINS.index);
  },
};
