/** The libraries that `importlib` names, and those that they name in turn. */
import { BUILTIN_DIR } from '../builtins/builtins';
import type { Extent } from '../model/layout';
import { baseName } from '../source/paths';
import { layOut } from './extents';
import {
  type ImportedLibrary,
  type ImportedType,
  LIBID_STDOLE,
  type OpenLibrary,
  pointerSizeOf,
  type TypeInfo,
  type TypeRef,
} from './library';
import { MAX_TYPE_NESTING } from './limits';
import { openLibrary, splitResource } from './read';

/** Finds a file on the search path, or among the built-in libraries. */
export type LibraryFinder = (file: string) => FoundLibrary | undefined;

interface FoundLibrary {
  readonly path: string;
  readonly bytes: Uint8Array;
  /** A built-in outline of a system library: see `base/libraries/outline.inc`. */
  readonly isPartial?: boolean;
}

/** A type of a loaded library. */
export interface LoadedType {
  readonly library: LoadedLibrary;
  readonly index: number;
}

export class LoadedLibrary {
  readonly identity: ImportedLibrary;
  private readonly byName = new Map<string, number>();
  private byGuid: Map<string | undefined, number> | undefined;

  constructor(
    file: string,
    readonly contents: OpenLibrary,
    readonly imports: Imports,
    readonly isPartial = false,
  ) {
    const { guid, lcid, sysKind, major, minor } = contents.header;
    this.identity = { file, guid, lcid, sysKind, major, minor };
    for (let index = contents.names.length - 1; index >= 0; index--) this.byName.set(contents.names[index], index);
  }

  named(name: string): LoadedType | undefined {
    const index = this.byName.get(name);
    return index === undefined ? undefined : { library: this, index };
  }

  keyed(key: string | number): LoadedType | undefined {
    const { contents } = this;
    if (this.isPartial && typeof key === 'number') return undefined;
    this.byGuid ??= new Map(
      contents.names.map((_, index) => [contents.summaryAt(index).guid, index] as const).reverse(),
    );
    const index = typeof key === 'string' ? this.byGuid.get(key) : key;
    return index === undefined || index >= contents.names.length ? undefined : { library: this, index };
  }

  /** What a reference in this library leads to; nothing if that is in a library that cannot be found. */
  follow(ref: TypeRef): LoadedType | undefined {
    return typeof ref === 'number' ? { library: this, index: ref } : this.imports.resolve(ref);
  }
}

export function typeInfoOf({ library, index }: LoadedType): TypeInfo {
  return library.contents.typeAt(index);
}

const openedBuiltIns = new WeakMap<Uint8Array, OpenLibrary>();

/** All programs share a built-in library. Any other has its own reader, so that no input uses up another's limits. */
function open({ path, bytes }: FoundLibrary, resource: number | undefined): OpenLibrary {
  const isShared = resource === undefined && path.startsWith(BUILTIN_DIR);
  const contents = (isShared && openedBuiltIns.get(bytes)) || openLibrary(bytes, { file: path, resource });
  if (isShared) openedBuiltIns.set(bytes, contents);
  return contents;
}

export class Imports {
  private readonly loaded = new Map<string, LoadedLibrary | undefined>();
  private readonly extents = new Map<TypeInfo, Extent>();

  constructor(
    private readonly find: LibraryFinder,
    /** That of the importing library's target. */
    private readonly pointerSize: number,
  ) {}

  /** Nothing if there is no such file; fails with a `CompileError` if it holds no library. */
  load(path: string): LoadedLibrary | undefined {
    const key = path.toLowerCase();
    if (this.loaded.has(key)) return this.loaded.get(key);
    const { file, resource } = splitResource(path);
    const found = this.find(file);
    const name = baseName(file) + (resource === undefined ? '' : `\\${resource}`);
    const library = found && new LoadedLibrary(name, open(found, resource), this, found.isPartial);
    this.loaded.set(key, library);
    return library;
  }

  /** A library that another one names. That file may hold any path, so only its last part counts. */
  locate({ file: path, guid, major }: ImportedLibrary): LoadedLibrary | undefined {
    const { file, resource } = splitResource(path);
    const library = this.load(baseName(file) + (resource === undefined ? '' : `\\${resource}`));
    if (library?.identity.guid === guid) return library;
    // stdole has had other file names, such as the 16-bit stdole.tlb.
    return guid === LIBID_STDOLE ? this.load(major < 2 ? 'stdole32.tlb' : 'stdole2.tlb') : undefined;
  }

  resolve(ref: ImportedType): LoadedType | undefined {
    return this.locate(ref.library)?.keyed(ref.key);
  }

  /** The type's extent on the importer's target, for which it may not have been laid out. */
  extentOf(loaded: LoadedType, depth = 0): Extent {
    const type = typeInfoOf(loaded);
    const stored = { size: type.size, align: type.alignment };
    const ownPointer = pointerSizeOf(loaded.library.identity.sysKind);
    if (ownPointer === this.pointerSize || depth > MAX_TYPE_NESTING) return stored;
    let extent = this.extents.get(type);
    if (!extent) {
      this.extents.set(type, stored);
      // Only an alignment below that of its own pointers shows that a type was packed.
      const pack = type.alignment < ownPointer && type.alignment < 4 ? type.alignment : 8;
      extent = layOut(type, pack, this.pointerSize, (ref) => {
        const inner = loaded.library.follow(ref);
        return inner ? this.extentOf(inner, depth + 1) : stored;
      });
      this.extents.set(type, extent);
    }
    return extent;
  }
}
