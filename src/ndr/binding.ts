/** How an RPC procedure finds its server, and the parameters that this adds to its C signature. */
import { bitsOf, Has } from '../model/attribute-table';
import { hasAttr, isIn, typeArg } from '../model/attributes';
import { isIntegral } from '../model/base-types';
import { handleOf, mayBind } from '../model/handles';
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
export function isWideHandle({ types, layout, options }: Program, { type }: Typedef): boolean {
  const stripped = types.of(type).type;
  if (stripped.kind === 'array' || (stripped.kind === 'base' && !isIntegral(stripped.name))) return true;
  return (stripped.kind === 'tag' && stripped.keyword !== 'enum') || layout.of(type).size > pointerSize(options.target);
}

function boundHandle(program: Program, has: number, type: Type): Handle | undefined {
  const handle = handleOf(has, program.types.of(type));
  return handle?.kind === 'generic' ? { ...handle, wide: isWideHandle(program, handle.typedef) } : handle;
}

/** The variable of `implicit_handle`. A type that the IDL does not know counts as `handle_t`, as in midl.exe. */
export function implicitHandle(program: Program, iface: Interface): ImplicitHandle | undefined {
  const attr = program.acf.attr(iface, 'implicit_handle');
  const type = typeArg(attr);
  const name = attr?.args[1];
  if (!type || name?.kind !== 'name') return undefined;
  const known = type.kind !== 'named' || program.scope.findType(type);
  const handle = (known && boundHandle(program, Has.None, type)) || { kind: 'primitive', byPointer: false };
  return { name: name.name, type, handle };
}

/**
 * The leftmost `[in]` handle binds. A procedure without one gets a first parameter `IDL_handle`, unless the interface
 * has an implicit or an auto handle. In widl the latter is the default.
 */
export function bindingOf(program: Program, iface: Interface, method: Method): Binding {
  if (hasAttr(method, 'callback')) return { kind: 'callback' };
  for (const [index, param] of method.type.params.entries()) {
    const handle = isIn(param) ? boundHandle(program, bitsOf(param.attrs), param.type) : undefined;
    if (handle && mayBind(handle, index, program.options.osf)) return { kind: 'explicit', handle, param };
  }
  const { acf } = program;
  if (!acf.attr(method, 'explicit_handle') && !acf.attr(iface, 'explicit_handle')) {
    const implicit = implicitHandle(program, iface);
    if (implicit) return { kind: 'implicit', handle: implicit.handle };
    if (acf.attr(iface, 'auto_handle') || program.options.dialect === 'widl') return { kind: 'auto' };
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
