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
  private readonly folders = new Map<string, readonly string[]>();
  private readonly folded = new Map<string, ReadonlyMap<string, string>>();
  /** By size, the only file so far that has it, or `null` once there are several. */
  private readonly onlyOfSize = new Map<number, string | null>();
  /** By real path. */
  private readonly identities = new Map<string, string>();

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
    const actual = this.listing(normalize(dir)).length > 0 ? normalize(dir) : this.actualCase(collapse(dir));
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
    return { path, identity: this.identityOf(path, bytes.length), bytes };
  }

  /** The first path that led to a file. Real paths are slow to get, and only files of one size can be the same. */
  private identityOf(path: string, size: number): string {
    const only = this.onlyOfSize.get(size);
    this.onlyOfSize.set(size, only === undefined ? path : null);
    if (only === undefined) return path;
    if (only !== null) this.firstPathTo(only);
    return this.firstPathTo(path);
  }

  private firstPathTo(path: string): string {
    const real = this.host.realPath?.(path) ?? collapse(path);
    if (!this.identities.has(real)) this.identities.set(real, path);
    return this.identities.get(real) as string;
  }

  private readInAnyCase(path: string, pos: Pos): FoundFile | undefined {
    const actual = this.actualCase(path);
    return actual === path ? undefined : (this.files.get(actual) ?? this.read(actual, pos));
  }

  private actualCase(path: string): string {
    const name = baseName(path);
    if (name === '') return path;
    const given = dirName(path);
    const dir = this.listing(given).length > 0 ? given : this.actualCase(given);
    const key = fold(name);
    return join(dir, this.byFoldedName(dir, NOT_ASCII.test(key) ? undefined : key.length).get(key) ?? name);
  }

  /** The names in a folder, or those of one length. */
  private byFoldedName(dir: string, length: number | undefined): ReadonlyMap<string, string> {
    const key = `${length} ${dir}`;
    let names = this.folded.get(key);
    if (!names) {
      // Of names that differ only in case, the choice must not depend on the order of the folder.
      const sorted = this.listing(dir)
        .filter((it) => length === undefined || it.length === length)
        .sort();
      names = new Map(sorted.map((it) => [fold(it), it]));
      this.folded.set(key, names);
    }
    return names;
  }

  private listing(dir: string): readonly string[] {
    let names = this.folders.get(dir);
    if (!names) {
      names = this.host.readDirectory?.(dir || '.') ?? [];
      this.folders.set(dir, names);
    }
    return names;
  }
}

const NOT_ASCII = /[\x80-\uffff]/;

function fold(name: string): string {
  return (NOT_ASCII.test(name) ? name.normalize() : name).toLowerCase();
}
