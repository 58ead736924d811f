/** The order in which a header declares what a library block holds. */
import type { Library, Statement } from '../syntax/tree';
import type { Program } from './program';

function isBlock({ kind }: Statement): boolean {
  return kind === 'interface' || kind === 'dispinterface' || kind === 'coclass' || kind === 'module';
}

function declares({ kind }: Statement): boolean {
  return kind === 'typedefs' || kind === 'tagStatement' || kind === 'variable';
}

/** Whether a later declaration may need something from the block. A module's constants are written out where used. */
function holdsDeclarations(block: Statement): boolean {
  if (block.kind === 'module') return block.body.some((it) => declares(it) && it.kind !== 'variable');
  return block.kind === 'interface' && block.body.some(declares);
}

/**
 * midl.exe writes a library's types, constants and `cpp_quote`s before its interfaces, so an interface may use a later
 * type. The source's order stays for widl, and where a type might then miss one that an interface declares.
 */
export function declaresAhead({ options }: Program, { body }: Library): boolean {
  const first = body.findIndex(holdsDeclarations);
  return options.dialect !== 'widl' && (first < 0 || body.findLastIndex(declares) < first);
}

/** What stands before the library's GUID, and what after it. */
export function headerOrder(program: Program, library: Library): [Statement[], readonly Statement[]] {
  const { body } = library;
  return declaresAhead(program, library) ? [body.filter((it) => !isBlock(it)), body.filter(isBlock)] : [[], body];
}
