import { readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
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

export const nodeHost: Host = {
  readFile(path: string): Uint8Array | undefined {
    try {
      const stats = statSync(path, { throwIfNoEntry: false });
      if (!stats || stats.isDirectory()) return undefined;
      // A device or a pipe may never end.
      if (!stats.isFile()) throw new Error('it is not a regular file');
      if (stats.size > limits.fileBytes) throw new Error(`its size exceeds the limit of ${limits.fileBytes}`);
      const buffer = readFileSync(path);
      // A plain array, since code that sees both kinds is slower.
      return new Uint8Array(buffer.buffer, buffer.byteOffset, buffer.length);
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
