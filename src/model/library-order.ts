/** The order in which a header declares what a library block holds. */
import { innermost, type Library, type Statement, type TagDefinition, type Type, type Typedef } from '../syntax/tree';
import { type EarlyUse, earlyUses } from './early-uses';
import type { Program } from './program';

export interface HeaderOrder {
  /** What stands before the library's GUID, and what after it. */
  readonly ahead: readonly Statement[];
  readonly rest: readonly Statement[];
  /** False where the source's order stays, or a type still stands before one that it needs. */
  readonly isSorted: boolean;
}

/**
 * midl.exe writes a library's types, constants and `cpp_quote`s before its interfaces, so an interface may use a later
 * type. The source's order stays for widl, and where a type might then miss one that an interface declares.
 */
export function headerOrder(program: Program, library: Library): HeaderOrder {
  let order = program.headerOrders.get(library);
  if (!order) {
    const { body } = library;
    const first = body.findIndex(holdsDeclarations);
    const stays = program.options.dialect === 'widl' || (first >= 0 && body.findLastIndex(declares) > first);
    order = stays ? { ahead: [], rest: body, isSorted: false } : sorted(program, library);
    program.headerOrders.set(library, order);
  }
  return order;
}

/** Whether the header has the typedef before its use after all. */
export function isMendedByOrder(program: Program, { typedef: { home }, use }: EarlyUse): boolean {
  if (!home.library || home.container || use.home.library !== home.library) return false;
  return headerOrder(program, home.library).isSorted;
}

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

type Need = Typedef | TagDefinition;

/** A type that names a later typedef waits for it, as do those that name it. OLE Viewer prints enums in that order. */
function sorted(program: Program, library: Library): HeaderOrder {
  /** What is not written yet, with the statements that wait for it. */
  const awaited = new Map<Need, Statement[]>();
  for (const { typedef, ahead } of earlyUses(program))
    if (!ahead && typedef.home.library === library && !typedef.home.container) awaited.set(typedef, []);
  const waiting = new Set<Statement>();
  const ahead: Statement[] = [];
  for (const next of library.body.filter((it) => !isBlock(it))) {
    const ready = [next];
    for (const statement of ready) {
      const own = awaited.size > 0 ? declaredBy(statement) : [];
      const isMissing = (need: Need): boolean => awaited.has(need) && (need.kind === 'typedef' || !own.includes(need));
      const missing = own.length > 0 && needsOf(program, statement).find(isMissing);
      if (missing) {
        awaited.get(missing)?.push(statement);
        waiting.add(statement);
        for (const need of own) if (!awaited.has(need)) awaited.set(need, []);
        continue;
      }
      waiting.delete(statement);
      ahead.push(statement);
      for (const need of own) {
        for (const freed of awaited.get(need) ?? []) ready.push(freed);
        awaited.delete(need);
      }
    }
  }
  return { ahead: [...ahead, ...waiting], rest: library.body.filter(isBlock), isSorted: waiting.size === 0 };
}

function typesOf(statement: Statement): Type[] {
  if (statement.kind === 'typedefs') return statement.declarators.map(({ type }) => type);
  return statement.kind === 'tagStatement' ? [statement.type] : [];
}

function declaredBy(statement: Statement): Need[] {
  const [specifier] = typesOf(statement).map(innermost);
  const body = specifier?.kind === 'tag' && specifier.definition ? [specifier.definition] : [];
  return statement.kind === 'typedefs' ? [...statement.declarators, ...body] : body;
}

function needsOf({ scope }: Program, statement: Statement): Need[] {
  const needs: Need[] = [];
  const types = typesOf(statement);
  for (const written of types) {
    const type = innermost(written);
    if (type.kind === 'function') types.push(type.returns, ...type.params.map((param) => param.type));
    else if (type.kind === 'tag' && type.definition) {
      if (type.definition.kind !== 'enum') for (const field of type.definition.fields) types.push(field.type);
    } else {
      const found = type.kind === 'named' ? scope.findType(type) : undefined;
      const need = type.kind === 'tag' ? scope.findDefinition(type) : found?.kind === 'typedef' && found;
      if (need) needs.push(need);
    }
  }
  return needs;
}
