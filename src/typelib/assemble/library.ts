/** `Program` to `Library`. Problems go to the program's diagnostics. */

import { attempted, fail } from '../../diagnostics/diagnostic';
import { typelibMessages } from '../../diagnostics/messages/typelib';
import { NULL_GUID } from '../../lexer/literals';
import { guidOf, hasAttr, versionOf } from '../../model/attributes';
import type { Program } from '../../model/program';
import type { View } from '../../model/types';
import type { Home, Library as LibraryBlock, Statement, Type } from '../../syntax/tree';
import { namedType } from '../../syntax/tree';
import { flagsOf, LIBRARY_FLAGS } from '../flags';
import { type Library, NO_CUSTOM_DATA, SysKind, TypeFlag, TypeKind } from '../library';
import { annotate, argument, overridesOf, stringAttr } from './annotations';
import { finishTypes } from './finish';
import { LibraryText } from './text';
import { automationVt, isAlias } from './type-descs';
import { type Source, TypeTable } from './type-table';

export function libraryBlocks({ statements }: Program): LibraryBlock[] {
  return statements.filter((statement) => statement.kind === 'library');
}

/** Nothing where the input has no library block. */
export function buildLibrary(program: Program): Library | undefined {
  const block = libraryBlocks(program).at(0);
  return block && buildBlock(program, block);
}

export function buildBlock(program: Program, block: LibraryBlock): Library {
  const { options } = program;
  const lcid = lcidOf(program, block);
  const text = new LibraryText(lcid, program.diagnostics);
  const table = new TypeTable(program, text);
  const overrides = overridesOf(table, block);
  const header = {
    name: text.name(overrides.name ?? block.name, block.pos),
    guid: guidOf(block) ?? NULL_GUID,
    lcid,
    sysKind: options.target === 'win32' ? SysKind.Win32 : SysKind.Win64,
    ...versionOf(block),
    flags: overrides.flags ?? flagsOf(block.attrs, LIBRARY_FLAGS),
    helpFile: stringAttr(table, block, 'helpfile', block.home),
    helpStringDll: stringAttr(table, block, 'helpstringdll', block.home),
    helpString: undefined,
    helpContext: 0,
    helpStringContext: 0,
    custom: NO_CUSTOM_DATA,
  };
  annotate(table, header, block, block.home);
  addTypes(table, block, overrides.order);
  const { types } = table;
  const needsDispatch = types.some((type) => type.kind === TypeKind.Dispatch || type.flags & TypeFlag.Dual);
  const dispatch = table.externals.settle(types, needsDispatch);
  finishTypes(table, dispatch, overrides);
  return { ...header, dispatch, types };
}

export function lcidOf({ options, constants }: Program, block: LibraryBlock): number {
  const declared = block.attrs.find((attr) => attr.name === 'lcid');
  return declared ? constants.int32(argument(declared), block.home) >>> 0 : (options.lcid ?? 0);
}

function addTypes(table: TypeTable, block: LibraryBlock, order: string | undefined): void {
  const { diagnostics, options } = table.program;
  const listed: Source[] = [];
  collect(table, block.body, listed, false);
  const own = listed.filter((source) => source.kind === 'arms' || source.kind === 'module' || !table.imported(source));
  if (order !== undefined) {
    const bodies = own.map((it) => (it.kind === 'typedef' && it.type.kind === 'tag' && it.type.definition) || it);
    const byName = new Map([...bodies, ...own].map((source) => [table.nameOf(source), source]));
    for (const name of order.split(' ').filter((word) => word !== '')) {
      table.reserve(byName.get(name) ?? fail(typelibMessages.badOverride, block.pos, { text: `order ${name}` }));
    }
  }
  // MkTypLib makes every type before it describes any.
  if (options.dialect === 'mktyplib') for (const source of own) table.reserve(source);
  table.finish();
  for (const source of own) {
    diagnostics.attempt(() => table.refOf(source, source.pos));
    table.finish();
  }
}

/** What the statements put into the library, in order. In an interface, only public typedefs count for midl.exe. */
function collect(table: TypeTable, statements: readonly Statement[], into: Source[], onlyPublic: boolean): void {
  const { program } = table;
  const { scope, options, diagnostics } = program;
  const isMkTypLib = options.dialect === 'mktyplib';
  // A type that the block defines stands where it is declared ahead, unless it is a coclass.
  const takesPlace = ({ kind, home }: Source & { home: Home }): boolean =>
    !home.library || !(isMkTypLib || kind === 'coclass');
  for (const statement of statements) {
    switch (statement.kind) {
      case 'interface':
        if (isMkTypLib) collect(table, statement.body, into, false);
        into.push(statement);
        if (!isMkTypLib) collect(table, statement.body, into, true);
        break;
      case 'module':
        collect(table, statement.body, into, false);
        into.push(statement);
        break;
      case 'dispinterface':
      case 'coclass':
        into.push(statement);
        break;
      case 'forward': {
        const { name, pos } = statement;
        const found = scope.findType(namedType(statement));
        if (!found || found.kind === 'forward') diagnostics.report(typelibMessages.forwardLeftOut, pos, { name });
        else if (found.kind !== 'typedef' && takesPlace(found)) into.push(found);
        break;
      }
      case 'typedefs':
        for (const typedef of statement.declarators) {
          const isPublic = typedef.attrs.some((attr) => attr.name === 'public' || attr.name === 'uuid');
          if (isAlias(typedef, program) && (isPublic || !onlyPublic)) into.push(typedef);
          else if (isPublic || !onlyPublic) collectNamed(table, typedef.type, into);
        }
        break;
      case 'tagStatement':
        if (statement.type.keyword === 'enum' && !statement.type.definition) {
          const definition = scope.findDefinition(statement.type);
          if (definition?.home.library && definition.pos > statement.pos) table.declaredAhead.add(definition);
        }
        // `enum E;` names a tag, never the typedef of an enum without one.
        if (!onlyPublic && (statement.type.definition || scope.lookupTag(statement.type.name, statement.type.home)))
          collectNamed(table, statement.type, into);
        break;
    }
  }
}

/** A private typedef adds nothing of its own, but brings in the type that it names. */
function collectNamed(table: TypeTable, declared: Type, into: Source[]): void {
  const { program } = table;
  for (
    let view: View | undefined = attempted(() => program.types.of(declared));
    view;
    view = view.aliased ?? view.inner
  ) {
    const { type, typedef } = view;
    if (!typedef) {
      const definition = type.kind === 'tag' ? program.scope.findDefinition(type) : undefined;
      if (definition) into.push(definition);
      if (type.kind === 'pipe') return;
    } else if (automationVt(view, program) !== undefined || table.imported(typedef) !== undefined) return;
    else if (isAlias(typedef, program)) {
      into.push(typedef);
      return;
    } else if (hasAttr(typedef, 'wire_marshal')) return;
  }
}
