/** The `importlib` statement. */
import { CompileError } from '../diagnostics/diagnostic';
import { pointerSize } from '../options';
import type { Session } from '../session';
import { baseName } from '../source/paths';
import type { Import } from '../syntax/tree';
import { ImportedSource } from './declarations';
import { libraryFinder } from './finder';
import { Imports } from './imports';

/** Libraries that have the types of a built-in one: under another name, or in an older Windows. olectl.h names the first. */
const STAND_INS = new Map([
  ['olepro32.dll', 'stdole2.tlb'],
  ...['oc25.dll', 'oc30.dll', 'oc30u.dll'].map((name) => [name, 'stdole2.tlb'] as const),
  ['stdole.tlb', 'stdole32.tlb'],
  ['ieframe.dll', 'shdocvw.dll'],
  ['mshtml.dll', 'mshtml.tlb'],
]);

/** Nothing if there is no such file. An imported file's `importlib` never decides what the input's library copies. */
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
    const library = imports.load(path) ?? imports.load(STAND_INS.get(baseName(path).toLowerCase()) ?? path);
    return library && new ImportedSource(library, pos, isInInput);
  } catch (thrown) {
    // The reader knows the file that is bad, but not who named it.
    throw thrown instanceof CompileError ? new CompileError({ ...thrown.diagnostic, pos }) : thrown;
  }
}
