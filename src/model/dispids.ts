/** The dispid of each member: its `id`, or else the one that a type library gives it. */
import { attempted } from '../diagnostics/diagnostic';
import type { Attributed, Dispinterface, Interface } from '../syntax/tree';
import { findAttr } from './attributes';
import { accessorIndex, baseChain, vtableMethods } from './interfaces';
import type { Program } from './program';

const FIRST_FUNC_ID = 0x60000000;
const FIRST_VAR_ID = 0x40000000;

interface Numbered {
  readonly name: string;
  readonly id: number;
}

/** Numbers a type's functions. Accessors of one property share the id of the first. */
export class FuncIds {
  private readonly properties = new Map<string, number>();
  /** Most types give every id, so the accessors are indexed only when one does not. */
  private readonly unindexed: Numbered[] = [];
  private count = 0;

  constructor(private readonly depth: number) {}

  /** The id of the next function, if it has none of its own. */
  implied(name: string, isAccessor: boolean): number {
    for (const func of this.unindexed.splice(0))
      if (!this.properties.has(func.name)) this.properties.set(func.name, func.id);
    return (
      (isAccessor ? this.properties.get(name) : undefined) ?? (FIRST_FUNC_ID + (this.depth << 16) + this.count) | 0
    );
  }

  /** Whether the next function's id is one that no source would have written. */
  isAutomatic({ name, id }: Numbered, isAccessor: boolean): boolean {
    return id >> 16 === (FIRST_FUNC_ID >> 16) + this.depth && id === this.implied(name, isAccessor);
  }

  add(func: Numbered, isAccessor: boolean): void {
    this.count++;
    if (isAccessor) this.unindexed.push(func);
  }
}

/** `index` counts the functions too. */
export function impliedVarId(index: number): number {
  return FIRST_VAR_ID + index;
}

/** It lacks those whose `id` only a C compiler can evaluate. */
export function dispidsOf(program: Program, iface: Interface | Dispinterface): Map<Attributed, number> {
  const dispids = new Map<Attributed, number>();
  const assign = (member: Attributed, implied: number): number => {
    const stated = findAttr(member, 'id')?.args[0];
    const id = stated ? attempted(() => program.constants.int32(stated, iface.home)) : implied;
    if (id !== undefined) dispids.set(member, id);
    return id ?? implied;
  };
  const isDispatch = iface.kind === 'dispinterface';
  const ids = new FuncIds(isDispatch ? 0 : baseChain(program, iface).length - 1);
  for (const method of isDispatch ? iface.methods : vtableMethods(iface)) {
    const { name } = method;
    const isAccessor = accessorIndex(method) > 0;
    ids.add({ name, id: assign(method, ids.implied(name, isAccessor)) }, isAccessor);
  }
  for (const [i, property] of (isDispatch ? iface.properties : []).entries()) {
    assign(property, impliedVarId(iface.methods.length + i));
  }
  return dispids;
}
