/** How an RPC procedure finds its server, and the parameters that this adds to its C signature. */
import { hasAttr, isIn, typeArg } from '../model/attributes';
import { isIntegral } from '../model/base-types';
import type { Program } from '../model/program';
import { pointerSize } from '../options';
import type { Interface, Method, Param, Type, Typedef } from '../syntax/tree';

export type Handle =
  | { readonly kind: 'primitive' | 'context'; readonly byPointer: boolean }
  | { readonly kind: 'generic'; readonly byPointer: boolean; readonly typedef: Typedef; readonly wide: boolean };

export type Binding =
  | { readonly kind: 'auto' | 'callback' }
  | { readonly kind: 'implicit'; readonly handle: Handle }
  | { readonly kind: 'explicit'; readonly handle: Handle; readonly param: Param };

export interface ImplicitHandle {
  readonly name: string;
  readonly type: Type;
  readonly handle: Handle;
}

/**
 * The run-time library hands a generic handle to its `bind` routine as an integer. It is given the address of one that
 * is anything else, and routines that follow that address.
 */
export function isWideHandle({ scope, layout, options }: Program, { type }: Typedef): boolean {
  const stripped = scope.strip(type);
  if (stripped.kind === 'array' || (stripped.kind === 'base' && !isIntegral(stripped.name))) return true;
  return (stripped.kind === 'tag' && stripped.keyword !== 'enum') || layout.of(type).size > pointerSize(options.target);
}

/** What kind of handle a type is, or points at. */
function handleOf(program: Program, type: Type, byPointer = false): Handle | undefined {
  for (const typedef of program.scope.typedefChain(type)) {
    if (hasAttr(typedef, 'context_handle')) return { kind: 'context', byPointer };
    if (hasAttr(typedef, 'handle'))
      return { kind: 'generic', byPointer, typedef, wide: isWideHandle(program, typedef) };
  }
  const stripped = program.scope.strip(type);
  if (stripped.kind === 'base' && stripped.name === 'handle_t') return { kind: 'primitive', byPointer };
  return stripped.kind === 'pointer' && !byPointer ? handleOf(program, stripped.target, true) : undefined;
}

function paramHandle(program: Program, param: Param): Handle | undefined {
  if (!hasAttr(param, 'context_handle')) return handleOf(program, param.type);
  const type = program.scope.strip(param.type);
  return { kind: 'context', byPointer: type.kind === 'pointer' && program.scope.strip(type.target).kind === 'pointer' };
}

/** The variable of `implicit_handle`. A type that the IDL does not know counts as `handle_t`, as in midl.exe. */
export function implicitHandle(program: Program, iface: Interface): ImplicitHandle | undefined {
  const attr = program.acf.attr(iface, 'implicit_handle');
  const type = typeArg(attr);
  const name = attr?.args[1];
  if (!type || name?.kind !== 'name') return undefined;
  const known = type.kind !== 'named' || program.scope.findType(type);
  const handle = (known && handleOf(program, type)) || { kind: 'primitive', byPointer: false };
  return { name: name.name, type, handle };
}

/**
 * The leftmost `[in]` handle binds. A procedure without one gets a first parameter `IDL_handle`, unless the interface
 * has an implicit or an auto handle.
 */
export function bindingOf(program: Program, iface: Interface, method: Method): Binding {
  if (hasAttr(method, 'callback')) return { kind: 'callback' };
  for (const param of method.type.params) {
    const handle = isIn(param) ? paramHandle(program, param) : undefined;
    if (handle) return { kind: 'explicit', handle, param };
  }
  const { acf } = program;
  if (!acf.attr(method, 'explicit_handle') && !acf.attr(iface, 'explicit_handle')) {
    const implicit = implicitHandle(program, iface);
    if (implicit) return { kind: 'implicit', handle: implicit.handle };
    if (acf.attr(iface, 'auto_handle')) return { kind: 'auto' };
  }
  const { pos } = method;
  const type: Type = { kind: 'base', name: 'handle_t', sign: undefined, qualifiers: 0 };
  const param: Param = { kind: 'param', name: 'IDL_handle', type, attrs: [{ name: 'in', args: [], pos }], pos };
  return { kind: 'explicit', handle: { kind: 'primitive', byPointer: false }, param };
}

/** The parameters that C sees, after the handle of an `[async]` procedure. */
export function boundParams(program: Program, method: Method, binding: Binding): readonly Param[] {
  const params = program.acf.params(method);
  return binding.kind === 'explicit' && !params.includes(binding.param) ? [binding.param, ...params] : params;
}
