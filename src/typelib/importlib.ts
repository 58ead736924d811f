/** The `importlib` statement. */
import { CompileError, fail } from '../diagnostics/diagnostic';
import { typelibMessages } from '../diagnostics/messages/typelib';
import { pointerSize } from '../options';
import type { Session } from '../session';
import type { Import } from '../syntax/tree';
import { ImportedSource } from './declarations';
import { libraryFinder } from './finder';
import { Imports } from './imports';

/** Libraries of older Windows, each with the built-in one that has the same types. olectl.h names the first. */
const STAND_INS = new Map([
  ['olepro32.dll', 'stdole2.tlb'],
  ['stdole.tlb', 'stdole32.tlb'],
]);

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
    const library = imports.load(path) ?? imports.load(STAND_INS.get(path.toLowerCase()) ?? path);
    // A header needs only the names that it uses, and an unknown one has its own error.
    const isNeeded = isInInput && (session.options.syntaxOnly || session.options.emit.has('tlb'));
    if (library || !isNeeded) return library && new ImportedSource(library, pos, isInInput);
  } catch (thrown) {
    // The reader knows the file that is bad, but not who named it.
    throw thrown instanceof CompileError ? new CompileError({ ...thrown.diagnostic, pos }) : thrown;
  }
  return fail(typelibMessages.importNotFound, pos, { path, hint: 'name its folder with --library-dir, /I or in LIB' });
}
