/** The `importlib` statement. */
import { CompileError, fail } from '../diagnostics/diagnostic';
import { typelibMessages } from '../diagnostics/messages/typelib';
import { pointerSize } from '../options';
import type { Session } from '../session';
import type { Import } from '../syntax/tree';
import { ImportedSource } from './declarations';
import { libraryFinder } from './finder';
import { Imports } from './imports';

/** An imported file's `importlib` is optional, as it is to midl.exe, and never decides what the input's library copies. */
export function importLibrary(
  session: Session,
  { path, pos }: Import,
  importer: string,
  filesRead: Set<string>,
  isInInput: boolean,
): ImportedSource | undefined {
  const holder = session.sources.readingAt(pos)?.file.path ?? importer;
  const finder = libraryFinder(session, [holder, importer], pos, filesRead);
  try {
    const imports = new Imports(finder, pointerSize(session.options.target));
    // olectl.h names olepro32.dll for win32 controls. stdole2.tlb has the same types, and is what it names for x64.
    const library = imports.load(path) ?? (/^olepro32\.dll$/i.test(path) ? imports.load('stdole2.tlb') : undefined);
    if (library || !isInInput) return library && new ImportedSource(library, pos, isInInput);
  } catch (thrown) {
    // The reader knows the file that is bad, but not who named it.
    throw thrown instanceof CompileError ? new CompileError({ ...thrown.diagnostic, pos }) : thrown;
  }
  return fail(typelibMessages.importNotFound, pos, { path, hint: 'name its folder with --library-dir, /I or in LIB' });
}
