/** The blocks of a type library: library, module, dispinterface and coclass. */
import { frontEndMessages } from '../diagnostics/messages/front-end';
import { attributeMessages } from '../diagnostics/messages/rules-attributes';
import { automationMessages as messages } from '../diagnostics/messages/rules-automation';
import { On } from '../model/attribute-table';
import { findAttr, hasAttr } from '../model/attributes';
import { resolveInterface } from '../model/interfaces';
import type { Coclass, CoclassMember, Dispinterface, Library, Module, Statement } from '../syntax/tree';
import { checkAttributes } from './attributes';
import { type Checker, describe, firstAt } from './checker';
import { checkField } from './declarations';
import { checkMethod, requireUuid } from './interfaces';
import { checkIds } from './members';
import { checkUniqueMembers } from './names';

/** A type library can hold these for a constant, though the language's reference does not allow them. */
const CONSTANT_FLAGS = new Set(['hidden', 'restricted', 'readonly']);
/** Those that only a stub heeds. */
const CALL_ATTRIBUTES = new Set([
  'idempotent',
  'broadcast',
  'maybe',
  'message',
  'callback',
  'input_sync',
  'call_as',
  'async',
]);

export function checkLibrary(c: Checker, library: Library): void {
  checkAttributes(c, library.attrs, On.Library, library.home);
  if (!c.typeLibrary) return;
  requireUuid(c, library);
  const lcid = findAttr(library, 'lcid')?.args[0];
  const given = c.program.options.lcid;
  const own = lcid && given !== undefined ? c.attempt(() => c.program.constants.int32(lcid)) : undefined;
  if (lcid && given !== undefined && own !== undefined && own !== given)
    c.report(messages.lcidDiffers, lcid, { own, given });
  for (const statement of library.body) {
    if (statement.kind === 'method') c.report(messages.functionInLibrary, statement.pos, { name: statement.name });
    else if (statement.kind === 'variable' && statement.value)
      c.report(messages.strayConstant, statement.pos, { name: statement.name });
  }
}

/** What may stand outside the library block, and what /mktyplib203 adds to that. */
export function checkLibraryBounds(c: Checker): void {
  const { main, statements, options } = c.program;
  const [first, ...others] = statements.filter((statement) => statement.kind === 'library');
  if (!c.typeLibrary) return;
  for (const library of others) c.report(messages.twoLibraries, library.pos, { related: firstAt(first) });
  for (const statement of main.statements) {
    if (statement.kind === 'importlib') c.report(messages.importlibOutside, statement.pos);
    else if (statement.kind === 'module') c.report(messages.moduleOutside, statement.pos, { name: statement.name });
    else if (options.mktyplib203 && isDefinition(statement)) {
      c.report(messages.outsideLibrary, statement.pos, { what: 'name' in statement ? describe(statement) : 'a type' });
    }
  }
  for (const statement of options.mktyplib203 && first ? first.body : []) {
    if (statement.kind === 'tagStatement' && statement.type.definition) {
      c.report(messages.needsTypedef, statement.pos, { keyword: statement.type.keyword });
    }
  }
}

function isDefinition({ kind }: Statement): boolean {
  return (
    kind === 'interface' ||
    kind === 'dispinterface' ||
    kind === 'coclass' ||
    kind === 'typedefs' ||
    kind === 'tagStatement'
  );
}

export function checkModule(c: Checker, module: Module): void {
  checkAttributes(c, module.attrs, On.Module, module.home);
  checkUniqueMembers(c, module.methods);
  for (const member of module.body) {
    if (member.kind !== 'method' && member.kind !== 'variable') continue;
    for (const { name, pos } of member.attrs) {
      if (member.kind === 'variable' && CONSTANT_FLAGS.has(name))
        c.report(attributeMessages.undocumentedOnConstant, pos, { name });
      else if (member.kind === 'method' && CALL_ATTRIBUTES.has(name)) {
        c.report(attributeMessages.ignoredAttribute, pos, { name, place: "a module's function" });
      }
    }
  }
  const exported =
    c.typeLibrary && !hasAttr(module, 'dllname') ? module.methods.find((it) => hasAttr(it, 'entry')) : undefined;
  if (exported) c.report(messages.entryWithoutDll, exported.pos, { name: exported.name, owner: module.name });
}

export function checkDispinterface(c: Checker, dispinterface: Dispinterface): void {
  const { name, properties, methods, wraps, home, pos } = dispinterface;
  checkAttributes(c, dispinterface.attrs, On.Dispinterface, home);
  if (!c.scope.lookup('IDispatch', home)) c.report(messages.noDispatch, pos, { name, hint: 'add import "oaidl.idl";' });
  if (wraps) c.attempt(() => resolveInterface(c.program, wraps));
  // Only a type library shows the members.
  if (!c.typeLibrary) return;
  requireUuid(c, dispinterface);
  for (const property of properties) {
    checkAttributes(c, property.attrs, On.Property, home);
    c.attempt(() => checkField(c, property, home));
  }
  for (const method of methods) checkMethod(c, method, checkAttributes(c, method.attrs, On.Method, method.home));
  const members = [...properties, ...methods];
  checkUniqueMembers(c, members);
  checkIds(c, dispinterface, members);
}

export function checkCoclass(c: Checker, coclass: Coclass): void {
  const { name, home } = coclass;
  checkAttributes(c, coclass.attrs, On.Coclass, home);
  requireUuid(c, coclass);
  const listed = new Set<string>();
  const defaults = new Map<string, CoclassMember>();
  for (const member of coclass.members) {
    checkAttributes(c, member.attrs, On.CoclassMember, home);
    const { type, pos } = member;
    const view = c.attempt(() => c.types.of(type));
    // A class that widl only registers may have the name of its interface.
    const isUnused = !c.typeLibrary && c.program.options.dialect === 'widl';
    if (view && (!view.block || view.block.kind === 'coclass') && !isUnused)
      c.report(messages.notAnInterface, pos, { name: type.name });
    if (!c.typeLibrary) continue;
    if (
      view?.block?.kind === 'forward' &&
      view.block.home.origin !== 'typelib' &&
      home.library &&
      !c.mayBeSkipped(type.name)
    ) {
      c.report(frontEndMessages.incompleteType, pos, { name: type.name, hint: c.hints.forForward(type.name) });
    }
    const role = hasAttr(member, 'source') ? 'source' : 'interface';
    const vtable = findAttr(member, 'defaultvtable');
    if (vtable && role !== 'source') c.report(messages.defaultVtableNotSource, vtable.pos);
    if (vtable) continue;
    if (listed.has(`${role} ${type.library} ${type.name}`))
      c.report(messages.listedTwice, pos, { name, member: type.name });
    listed.add(`${role} ${type.library} ${type.name}`);
    if (!hasAttr(member, 'default')) continue;
    const first = defaults.get(role);
    if (first) c.report(messages.twoDefaults, pos, { name, role, related: firstAt(first) });
    else defaults.set(role, member);
  }
}
