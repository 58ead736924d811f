/** A file with a type library to IDL. Nothing is written here. */
import { Diagnostics, fail } from '../diagnostics/diagnostic';
import { frontEndMessages } from '../diagnostics/messages/front-end';
import { typelibMessages } from '../diagnostics/messages/typelib';
import type { Session } from '../session';
import { NO_POS } from '../source/positions';
import { libraryFinder } from './finder';
import { Imports } from './imports';
import { pointerSizeOf } from './library';
import { damageIn } from './print/damage';
import { printLibrary } from './print/idl';
import { openLibrary, readAll, splitResource } from './read';

export interface Decompilation {
  /** Nothing after an error. */
  readonly text: string | undefined;
  readonly diagnostics: Diagnostics;
}

/** `path` may end in a resource's number, as in `file.dll\2`. It is looked for as `importlib` would. */
export function decompileFile(session: Session, path: string): Decompilation {
  const diagnostics = new Diagnostics();
  const text = diagnostics.attempt(() => {
    const { file, resource } = splitResource(path);
    const isBareName = !/[\\/]/.test(file);
    const found = session.finder.find(file, [''], NO_POS) ?? (isBareName && libraryFinder(session, [], NO_POS)(file));
    if (!found) fail(frontEndMessages.cannotOpenInput, NO_POS, { path: file, file });
    const open = openLibrary(found.bytes, { file: found.path, resource });
    const library = readAll(open);
    const problem = damageIn(library);
    if (problem) fail(typelibMessages.corruptLibrary, NO_POS, { path: file, problem, file });
    if (open.unread) diagnostics.report(typelibMessages.partlyRead, NO_POS, { what: open.unread, file });
    const imports = new Imports(libraryFinder(session, [found.path], NO_POS), pointerSizeOf(library.sysKind));
    const { text, missing } = printLibrary(library, imports);
    for (const path of missing) {
      const hint = 'name its folder with --library-dir';
      diagnostics.report(typelibMessages.importUnavailable, NO_POS, { path, file, hint });
    }
    return text;
  });
  return { text, diagnostics };
}
