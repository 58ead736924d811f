/** The dispid of each member: its `id`, or else the one that a type library gives it. */
import { attempted } from '../diagnostics/diagnostic';
import type { Attributed, Dispinterface, Interface } from '../syntax/tree';
import { flagsOf, INVOKE_KINDS } from '../typelib/flags';
import { FuncIds, impliedVarId } from '../typelib/implied';
import { InvokeKind } from '../typelib/library';
import { findAttr } from './attributes';
import { baseChain, vtableMethods } from './interfaces';
import type { Program } from './program';

/** It lacks those whose `id` only a C compiler can evaluate. */
export function dispidsOf({ scope, constants }: Program, iface: Interface | Dispinterface): Map<Attributed, number> {
  const dispids = new Map<Attributed, number>();
  const assign = (member: Attributed, implied: number): number => {
    const stated = findAttr(member, 'id')?.args[0];
    const id = stated ? attempted(() => constants.int32(stated, iface.home)) : implied;
    if (id !== undefined) dispids.set(member, id);
    return id ?? implied;
  };
  const isDispatch = iface.kind === 'dispinterface';
  const ids = new FuncIds(isDispatch ? 0 : baseChain(scope, iface).length - 1);
  for (const method of isDispatch ? iface.methods : vtableMethods(iface)) {
    const { name, attrs } = method;
    const invoke: InvokeKind = flagsOf(attrs, INVOKE_KINDS) || InvokeKind.Func;
    ids.add({ name, invoke, id: assign(method, ids.implied(name, invoke)) });
  }
  for (const [i, property] of (isDispatch ? iface.properties : []).entries()) {
    assign(property, impliedVarId(iface.methods.length + i));
  }
  return dispids;
}
