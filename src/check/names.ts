/** Names that are unknown, used too early, or defined twice. */

import { frontEndMessages } from '../diagnostics/messages/front-end';
import { declarationMessages as messages } from '../diagnostics/messages/rules-declarations';
import { hasAttr } from '../model/attributes';
import { type EarlyUse, earlyUses } from '../model/early-uses';
import { ACCESSOR_PREFIXES, accessorIndex, cName, isObject } from '../model/interfaces';
import { isMendedByOrder } from '../model/library-order';
import type { Redefinition } from '../model/names';
import { headerName } from '../outputs';
import { NO_POS } from '../source/positions';
import type { Field, Method, NamedType, ParsedFile } from '../syntax/tree';
import { type Checker, describe, firstAt, type Named } from './checker';

const LONGEST_DCE_NAME = 31;
const LONGEST_NAME = 255;
const MOST_LISTED = 8;
/** Up to this length, comparing all pairs is quicker than indexing. */
const SHORT_LIST = 8;

export function checkNames(c: Checker): void {
  const { files, main } = c.program;
  const redefinitions = c.scope.redefinitionsIn(main);
  const unknown = new Map<string, NamedType>();
  for (const file of files) {
    for (const use of c.scope.doubtfulUses(file)) {
      if (c.scope.findType(use)) continue;
      const name = use.library === undefined ? use.name : `${use.library}.${use.name}`;
      if (!unknown.has(name) && !c.mayBeSkipped(use.name)) unknown.set(name, use);
    }
  }
  for (const early of earlyUses(c.program))
    if (!early.ahead && !isMendedByOrder(c.program, early)) reportEarlyUse(c, early);
  if (unknown.size > 0) reportUnknown(c, unknown);
  checkRedefinitions(c, redefinitions);
  checkImportedInterfaces(c, redefinitions);
  checkOutline(c, main);
  if (c.rpcStubs) checkProcedureNames(c);
  checkHeaderName(c);
}

/** One missing import is one mistake, however many standard names it would have brought. */
function reportUnknown(c: Checker, unknown: Map<string, NamedType>): void {
  const missing = (): string[] => [...unknown.keys()].filter((name) => !c.scope.lookup(name));
  for (let best = c.hints.bestImport(missing()); best; best = c.hints.bestImport(missing())) {
    const [name, ...others] = best.names;
    const also = others.length > 0 ? ` which also defines ${others.slice(0, MOST_LISTED).join(', ')}` : '';
    const hint = `add import "${best.file}";${also}${others.length > MOST_LISTED ? ' and more' : ''}`;
    c.report(frontEndMessages.unknownType, (unknown.get(name) as NamedType).pos, { name, hint });
    for (const brought of best.names) unknown.delete(brought);
  }
  for (const [name, { pos }] of unknown)
    c.report(frontEndMessages.unknownType, pos, { name, hint: c.hints.forType(name) });
}

/** C needs a typedef before its use. */
function reportEarlyUse(c: Checker, { use, typedef }: EarlyUse): void {
  const { name } = use;
  const { type } = typedef;
  const hint =
    type.kind === 'tag' && !type.definition?.anonymous ? `here, write '${type.keyword} ${type.name}'` : undefined;
  // A type library has no order, and midl.exe accepts what tools print from one.
  if (use.home.library && !c.program.options.emit.has('header')) return;
  c.report(use.home.library ? messages.usedEarlyInLibrary : messages.usedBeforeDefinition, use.pos, {
    name,
    hint,
    related: { text: 'it is defined here', pos: typedef.pos },
  });
}

/** As in midl.exe, a file may define again what it imports. */
function checkRedefinitions(c: Checker, redefinitions: readonly Redefinition[]): void {
  const { path } = c.program.main;
  for (const { first, second } of redefinitions) {
    if (first.home.file !== path || second.home.file !== path) continue;
    const related = firstAt(first);
    if ((first.kind === 'variable' && !first.value) || mayShareName(c, first, second)) continue;
    if (first.kind === 'variable') c.report(messages.constantRedefined, second.pos, { name: second.name, related });
    else c.report(messages.redefinition, second.pos, { what: describe(second), related });
  }
}

/** In a type library the constants of a module or an enum are its members, and no type's name is in their way. */
function mayShareName({ program }: Checker, first: Redefinition['first'], second: Redefinition['second']): boolean {
  const owner = (item: Redefinition['first']): unknown =>
    item.kind === 'enumerator'
      ? item.parent
      : item.kind === 'variable'
        ? (item.home.container ?? item.home.library)
        : undefined;
  const pair = [first, second];
  if (!first.home.library || !second.home.library || owner(first) === owner(second)) return false;
  // midl.exe keeps C's one space for enumerators, typedefs and the constants outside modules.
  const isApart = ({ kind, home }: Redefinition['first']): boolean =>
    kind === 'coclass' || kind === 'module' || (kind === 'variable' && home.container?.kind === 'module');
  return program.options.mktyplib203 || pair.some(isApart);
}

/** The import's header defines the guard of the interface first, so the C compiler would not notice. */
function checkImportedInterfaces(c: Checker, redefinitions: readonly Redefinition[]): void {
  const { main, scope } = c.program;
  const imported = new Map(
    redefinitions.flatMap(({ first }) => (first.home.file === main.path ? [] : [[first.name, first]])),
  );
  const importsAnything = main.statements.some(({ kind }) => kind === 'import');
  for (const item of main.statements) {
    if (item.kind !== 'interface') continue;
    const first = imported.get(item.name) ?? (importsAnything ? scope.builtins.lookup(item.name) : undefined);
    if (first?.kind === 'interface')
      c.report(messages.importRedefined, item.pos, { name: item.name, related: firstAt(first) });
  }
}

/** The stubs define each remote procedure as a function of C, whatever its interface. */
function checkProcedureNames(c: Checker): void {
  const seen = new Map<string, Method>();
  for (const iface of c.program.main.statements) {
    if (iface.kind !== 'interface' || isObject(iface) || hasAttr(iface, 'local')) continue;
    for (const method of iface.methods) {
      const first = seen.get(method.name);
      if (!first) seen.set(method.name, method);
      else if (first.home.container !== iface) reportRedefinition(c, first, method);
    }
  }
}

function checkOutline(c: Checker, { outline }: ParsedFile): void {
  const imported = new Set<string>();
  for (let i = 0; i < outline.length; i++) {
    const item = outline[i];
    if ('name' in item) {
      const { name } = item;
      if (name.length > LONGEST_DCE_NAME && item.kind !== 'forward' && !('anonymous' in item && item.anonymous))
        c.report(name.length > LONGEST_NAME ? messages.overlongName : messages.longName, item.pos, { name });
    } else if (item.kind === 'import') {
      if (imported.has(item.path.toLowerCase())) c.report(messages.importedTwice, item.pos, { path: item.path });
      imported.add(item.path.toLowerCase());
    }
  }
}

/** Stubs include the header, and an `#include` has no escapes. */
function checkHeaderName(c: Checker): void {
  const { options, stem, main } = c.program;
  const path = headerName(options, stem);
  if (!c.marshalling || !/["\r\n]/.test(path)) return;
  c.report(messages.headerName, NO_POS, { path: JSON.stringify(path), file: main.path, hint: 'name another with /h' });
}

/** The parameters of a function, or the fields of a record. */
export function checkUnique(c: Checker, members: readonly Named[]): void {
  const seen = members.length > SHORT_LIST ? new Map<string, Named>() : undefined;
  for (let i = 0; i < members.length; i++) {
    const member = members[i];
    const { name } = member;
    if (!name) continue;
    let first = seen?.get(name);
    for (let j = 0; !seen && j < i; j++) if (members[j].name === name) first ??= members[j];
    if (first) reportRedefinition(c, first, member);
    else seen?.set(name, member);
  }
}

function reportRedefinition(c: Checker, first: Named, second: Named): void {
  c.report(messages.redefinition, second.pos, { what: describe(second), related: firstAt(first) });
}

/** The members of a block. Each accessor of a property has a name of its own in C, such as `get_Level`. */
export function checkUniqueMembers(c: Checker, members: readonly (Method | Field)[]): void {
  // Joining the names would cost more than all the rest, so a name has a bit for each of its prefixes.
  const taken = new Map<string, number>();
  for (let i = 0; i < members.length; i++) {
    const member = members[i];
    const accessor = accessorIndex(member);
    const prefix = accessor || prefixOf(member.name);
    const name = prefix === accessor ? member.name : member.name.slice(ACCESSOR_PREFIXES[prefix].length);
    const bits = taken.get(name) ?? 0;
    if (bits & (1 << prefix))
      reportRedefinition(c, members.find((it) => cName(it) === cName(member)) ?? member, member);
    else taken.set(name, bits | (1 << prefix));
  }
}

function prefixOf(name: string): number {
  if (!name.includes('_')) return 0;
  return ACCESSOR_PREFIXES.findLastIndex((prefix) => name.startsWith(prefix));
}
