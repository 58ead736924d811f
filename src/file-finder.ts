import { fail } from './diagnostics/diagnostic';
import { frontEndMessages } from './diagnostics/messages/front-end';
import type { Host } from './host';
import { limits } from './limits';
import { baseName, collapse, dirName, join, normalize } from './source/paths';
import type { Pos } from './source/positions';

export interface FoundFile {
  /** In the letter case that it has on disk. */
  readonly path: string;
  /** The same for every path that leads to this file. */
  readonly identity: string;
  readonly bytes: Uint8Array;
}

/** Finds files as Windows would, in any letter case and with either slash, and reads each once in a run. */
export class FileFinder {
  private readonly files = new Map<string, FoundFile | undefined>();
  private readonly folders = new Map<string, Map<string, string>>();

  constructor(private readonly host: Host) {}

  /** The first match in `dirs`, where the empty string is the current folder. `pos` is blamed if it is unreadable. */
  find(name: string, dirs: readonly string[], pos: Pos): FoundFile | undefined {
    for (const dir of dirs) {
      const path = join(dir, name);
      if (!this.files.has(path)) this.files.set(path, this.read(path, pos) ?? this.readInAnyCase(path, pos));
      const found = this.files.get(path);
      if (found) return found;
    }
    return undefined;
  }

  asked(): string[] {
    return [...this.files.keys()];
  }

  /** The next `find` reads it again. */
  forget(path: string): void {
    for (const [key, file] of this.files) if (file?.path === path) this.files.delete(key);
  }

  /** The paths of what is in a folder, sorted. Nothing where it is missing. */
  list(dir: string): string[] | undefined {
    const actual = this.listing(normalize(dir)).size > 0 ? normalize(dir) : this.actualCase(collapse(dir));
    return this.host
      .readDirectory?.(actual || '.')
      ?.toSorted()
      .map((name) => join(actual, name));
  }

  private read(path: string, pos: Pos): FoundFile | undefined {
    let bytes: Uint8Array | undefined;
    try {
      bytes = this.host.readFile(path);
    } catch (thrown) {
      const reason = thrown instanceof Error ? thrown.message : String(thrown);
      fail(frontEndMessages.unreadableFile, pos, { path, reason, file: path });
    }
    if (!bytes) return undefined;
    if (bytes.length > limits.fileBytes) {
      fail(frontEndMessages.limitExceeded, pos, { what: `the size of ${path}`, limit: limits.fileBytes, file: path });
    }
    return { path, identity: this.host.realPath?.(path) ?? collapse(path), bytes };
  }

  private readInAnyCase(path: string, pos: Pos): FoundFile | undefined {
    const actual = this.actualCase(path);
    return actual === path ? undefined : (this.files.get(actual) ?? this.read(actual, pos));
  }

  private actualCase(path: string): string {
    const name = baseName(path);
    if (name === '') return path;
    const given = dirName(path);
    const dir = this.listing(given).size > 0 ? given : this.actualCase(given);
    return join(dir, this.listing(dir).get(fold(name)) ?? name);
  }

  private listing(dir: string): Map<string, string> {
    let names = this.folders.get(dir);
    if (!names) {
      names = new Map();
      for (const name of this.host.readDirectory?.(dir || '.') ?? []) {
        // Of names that differ only in case, the choice must not depend on the order of the folder.
        const key = fold(name);
        if (!(name < (names.get(key) ?? ''))) names.set(key, name);
      }
      this.folders.set(dir, names);
    }
    return names;
  }
}

function fold(name: string): string {
  return (/[\x80-\uffff]/.test(name) ? name.normalize() : name).toLowerCase();
}
