/** What kind of interface a declaration is, what it derives from, and its vtable. */
import { fail } from '../diagnostics/diagnostic';
import { frontEndMessages } from '../diagnostics/messages/front-end';
import { limits } from '../limits';
import type { Attributed, Field, Interface, Method, NamedType, Statement, TypeDeclaration } from '../syntax/tree';
import { findAttr, hasAttr, nameArg } from './attributes';
import type { Program } from './program';

type Resolver = Pick<Program, 'scope' | 'types'>;

/** COM rather than RPC. A base implies `object`, as in midl.exe. */
export function isObject(iface: Interface): boolean {
  return iface.base !== undefined || hasAttr(iface, 'object') || hasAttr(iface, 'odl');
}

export const ACCESSOR_PREFIXES = ['', 'get_', 'put_', 'putref_'];

/** An index into `ACCESSOR_PREFIXES`. */
export function accessorIndex({ attrs }: Attributed): number {
  for (let i = 0; i < attrs.length; i++) {
    const { name } = attrs[i];
    if (name === 'propget') return 1;
    if (name === 'propput') return 2;
    if (name === 'propputref') return 3;
  }
  return 0;
}

/** The name in C: with `get_`, `put_` or `putref_` for a property accessor. */
export function cName(member: Method | Field): string {
  return ACCESSOR_PREFIXES[accessorIndex(member)] + member.name;
}

/** The `[local]` method that the `[call_as]` method `remote` stands in for. */
export function localOf(iface: Interface, remote: Method): Method | undefined {
  const name = nameArg(findAttr(remote, 'call_as'));
  if (name === undefined) return undefined;
  const accessor = cName(remote).slice(0, -remote.name.length);
  const candidates = (wanted: string): readonly Method[] =>
    iface.methods.length > SHORT_LIST ? (methodsByName(iface).get(wanted) ?? []) : iface.methods;
  const full = accessor + name;
  return (
    candidates(full).find((it) => it !== remote && full.endsWith(it.name) && cName(it) === full) ??
    candidates(name).find((it) => it !== remote && name.endsWith(it.name) && (it.name === name || cName(it) === name))
  );
}

/** Up to this length, searching is quicker than indexing. An index also keeps its interface's tree alive for long. */
const SHORT_LIST = 64;
const methodIndexes = new WeakMap<Interface, Map<string, Method[]>>();

/** A property's accessor is listed under both its names. */
function methodsByName(iface: Interface): ReadonlyMap<string, readonly Method[]> {
  let index = methodIndexes.get(iface);
  if (index) return index;
  index = new Map();
  methodIndexes.set(iface, index);
  for (const method of iface.methods) {
    for (const name of new Set([method.name, cName(method)])) {
      const methods = index.get(name) ?? [];
      index.set(name, methods);
      methods.push(method);
    }
  }
  return index;
}

/** The interface's own slots: a `[call_as]` method shares that of its local twin. */
export function vtableMethods(iface: Interface): Method[] {
  return iface.methods.filter((method) => !hasAttr(method, 'call_as'));
}

/** The interface that `type` names, through any typedefs. A dispinterface stands for `IDispatch`. */
export function resolveInterface({ scope, types }: Resolver, type: NamedType): Interface {
  let found: TypeDeclaration | undefined = types.of(type).block;
  if (found?.kind === 'dispinterface') found = scope.declarationOf({ ...type, name: 'IDispatch', library: undefined });
  if (found?.kind === 'forward') fail(frontEndMessages.incompleteType, type.pos, { name: type.name });
  return found?.kind === 'interface' ? found : fail(frontEndMessages.notAnInterface, type.pos, { name: type.name });
}

/** From the root (usually `IUnknown`) down to `iface` itself. */
export function baseChain(program: Resolver, iface: Interface): Interface[] {
  const chain = [iface];
  for (let base = iface.base; base; ) {
    const next = resolveInterface(program, base);
    if (chain.includes(next)) fail(frontEndMessages.circularInterface, next.pos, { name: next.name });
    if (chain.length > limits.chain) {
      fail(frontEndMessages.limitExceeded, iface.pos, { what: 'the depth of inheritance', limit: limits.chain });
    }
    chain.push(next);
    base = next.base;
  }
  return chain.reverse();
}

/** Every slot, inherited ones first. A method's `home.container` is the interface that declares it. */
export function vtable(program: Resolver, iface: Interface): Method[] {
  return baseChain(program, iface).flatMap(vtableMethods);
}

/** The slot of each method of a COM interface, or the opnum of each remote procedure. Callbacks are numbered apart. */
export function methodNumbers(program: Resolver, iface: Interface): Map<Method, number> {
  if (isObject(iface) || iface.home.library)
    return new Map(vtable(program, iface).map((method, slot) => [method, slot]));
  const remote = hasAttr(iface, 'local') ? [] : iface.methods.filter((method) => !hasAttr(method, 'local'));
  const counts = [0, 0];
  return new Map(remote.map((method) => [method, counts[Number(hasAttr(method, 'callback'))]++]));
}

/** The statements at every depth, in source order, each block before its contents. */
export function allStatements(statements: readonly Statement[], into: Statement[] = []): Statement[] {
  for (let i = 0; i < statements.length; i++) {
    const statement = statements[i];
    const { kind } = statement;
    into.push(statement);
    if (kind === 'interface' || kind === 'library' || kind === 'module') allStatements(statement.body, into);
  }
  return into;
}
