/** Where `importlib` looks. */
import { BUILTIN_DIR } from '../builtins/builtins';
import type { Session } from '../session';
import { baseName } from '../source/paths';
import type { Pos } from '../source/positions';
import type { LibraryFinder } from './imports';

/** Searches as for an import from the files `from`, then in `LIB` and `PATH`, then among the built-in libraries. */
export function libraryFinder(session: Session, from: readonly string[], pos: Pos, read?: Set<string>): LibraryFinder {
  const near = session.searchPath(from);
  const far = session.options.libraryDirs;
  const { libraries } = session.builtins.builtins;
  return (file) => {
    const name = baseName(file).toLowerCase();
    const isBuiltIn = Object.hasOwn(libraries, name);
    // Every Windows has the same stdole, and listing the folders of `PATH` would cost more than the whole compile.
    const isStdole = isBuiltIn && name.startsWith('stdole');
    const dirs = isStdole ? near : [...near, ...far];
    // A path of the machine that the file was written on still leads to a file of that name here.
    const found = session.finder.find(file, dirs, pos) ?? session.finder.find(baseName(file), dirs, pos);
    if (found) read?.add(found.path);
    if (found || !isBuiltIn) return found;
    return { path: `${BUILTIN_DIR}/${name}`, bytes: unpacked(libraries, name), isPartial: !isStdole };
  };
}

const unpackedLibraries = new Map<string, Uint8Array>();

function unpacked(libraries: Readonly<Record<string, string>>, name: string): Uint8Array {
  const bytes = unpackedLibraries.get(name) ?? bytesOf(libraries[name]);
  unpackedLibraries.set(name, bytes);
  return bytes;
}

export function bytesOf(embedded: string): Uint8Array {
  return new Uint8Array(new Int32Array(JSON.parse(embedded) as number[]).buffer);
}
