/** Bytes to `Library`, whichever container and format they are in. Bad bytes fail with a `CompileError`. */
import { fail } from '../diagnostics/diagnostic';
import { typelibMessages } from '../diagnostics/messages/typelib';
import { NO_POS } from '../source/positions';
import { ByteReader } from './bytes';
import type { Library, OpenLibrary } from './library';
import { MSFT_MAGIC } from './msft/format';
import { MsftReader } from './msft/read';
import { DOS_MAGIC, typelibResources } from './pe';
import { SLTG_MAGIC } from './sltg/format';
import { SltgReader } from './sltg/read';

export interface LibraryPath {
  readonly file: string;
  /** The number of a TYPELIB resource. */
  readonly resource: number | undefined;
}

/** Reads `file.dll\2`, as `LoadTypeLib` does. */
export function splitResource(path: string): LibraryPath {
  const match = /^(.+\.\w+)[\\/](\d{1,5})$/.exec(path);
  return match ? { file: match[1], resource: Number(match[2]) } : { file: path, resource: undefined };
}

export function openLibrary(bytes: Uint8Array, { file, resource }: LibraryPath): OpenLibrary {
  let data = new ByteReader(bytes, file);
  if (bytes.length >= 2 && data.u16(0) === DOS_MAGIC) {
    const resources = typelibResources(data);
    const numbers = [...resources.keys()];
    const read = resources.get(resource ?? (resources.has(1) ? 1 : numbers[0]));
    if (!read) {
      const hint = numbers.length > 0 ? `it has ${numbers.slice(0, 20).join(', ')}` : undefined;
      const what = resource === undefined ? 'TYPELIB resource' : `TYPELIB resource ${resource}`;
      fail(typelibMessages.noResource, NO_POS, { path: file, what, file, hint });
    }
    data = new ByteReader(read(), file);
  } else if (resource !== undefined && resource !== 1) {
    fail(typelibMessages.noResource, NO_POS, { path: file, what: `TYPELIB resource ${resource}`, file });
  }
  const magic = data.bytes.length >= 4 ? data.u32(0) : 0;
  if (magic === MSFT_MAGIC) return new MsftReader(data);
  if (magic === SLTG_MAGIC) return new SltgReader(data);
  return fail(typelibMessages.notALibrary, NO_POS, { path: file, file });
}

export function readAll(open: OpenLibrary): Library {
  return { ...open.header, dispatch: open.dispatch, types: open.names.map((_, index) => open.typeAt(index)) };
}

export function readLibrary(bytes: Uint8Array, path: LibraryPath): Library {
  return readAll(openLibrary(bytes, path));
}
