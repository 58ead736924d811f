import { closeSync, openSync, readdirSync, readFileSync, readSync, realpathSync, statSync } from 'node:fs';
import type { Host } from '../host';
import { limits } from '../limits';

/** Why a file operation failed, without the code and the path that Node puts around it. */
export function reasonOf(thrown: unknown): string {
  const message = thrown instanceof Error ? thrown.message : String(thrown);
  return /^[A-Z]+: (.*?), \w+/.exec(message)?.[1] ?? message;
}

function isMissing(thrown: unknown): boolean {
  const { code } = thrown as NodeJS.ErrnoException;
  return code === 'ENOENT' || code === 'ENOTDIR' || code === 'ENAMETOOLONG' || code === 'ERR_INVALID_ARG_VALUE';
}

/** Gives a plain array, since code that also sees a `Buffer` is slower. `readFileSync` would ask for the size again. */
function readRegular(path: string, size: number): Uint8Array {
  const file = openSync(path, 'r');
  try {
    // Room for one more byte shows a file that has grown, or one that states no size.
    const bytes = new Uint8Array(size + 1);
    const isWhole = readSync(file, bytes, 0, size + 1, 0) === size;
    return isWhole ? bytes.subarray(0, size) : new Uint8Array(readFileSync(file));
  } finally {
    closeSync(file);
  }
}

export const nodeHost: Host = {
  readFile(path: string): Uint8Array | undefined {
    try {
      const stats = statSync(path, { throwIfNoEntry: false });
      if (!stats || stats.isDirectory()) return undefined;
      // A device or a pipe may never end.
      if (!stats.isFile()) throw new Error('it is not a regular file');
      if (stats.size > limits.fileBytes) throw new Error(`its size exceeds the limit of ${limits.fileBytes}`);
      return readRegular(path, stats.size);
    } catch (thrown) {
      if (isMissing(thrown)) return undefined;
      throw new Error(reasonOf(thrown));
    }
  },

  readDirectory(path: string): string[] | undefined {
    try {
      return readdirSync(path);
    } catch {
      return undefined;
    }
  },

  realPath(path: string): string {
    try {
      return realpathSync.native(path);
    } catch {
      return path;
    }
  },
};
