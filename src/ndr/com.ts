/** Which COM interfaces get proxies, and what fills each slot of their vtables. */
import { fail } from '../diagnostics/diagnostic';
import { ndrMessages } from '../diagnostics/messages/ndr';
import { asyncInterface } from '../model/async';
import { guidOf, hasAttr } from '../model/attributes';
import { baseChain, isObject, localOf, vtableMethods } from '../model/interfaces';
import type { Program } from '../model/program';
import type { Interface, Method } from '../syntax/tree';
import { buildProcedure, type Procedure } from './procedures';
import type { TypeBuilder } from './types';
import { refuse } from './use';

export const IUNKNOWN_SLOTS = 3;
/** The stubless thunks that the run-time library has. */
const MAX_SLOTS = 1024;

export interface ProxiedInterface {
  readonly iface: Interface;
  readonly iid: string;
  /** The bases below `IUnknown`, then the interface itself. */
  readonly chain: readonly Interface[];
  /** The nearest base from another file. That file's proxy serves its methods. */
  readonly delegate: Interface | undefined;
  /** It is the `AsyncIFoo` of an `async_uuid`. */
  readonly isAsync: boolean;
}

export interface ProxySlot {
  readonly owner: Interface;
  readonly method: Method;
  readonly delegated: boolean;
  /** Of the method or of its `call_as` twin. Missing if it is delegated or local. */
  readonly procedure: Procedure | undefined;
}

export function proxiesOf(program: Program): ProxiedInterface[] {
  const proxies: ProxiedInterface[] = [];
  for (const statement of program.statements) {
    if (statement.kind !== 'interface' || !isObject(statement) || !statement.base) continue;
    if (hasAttr(statement, 'local') || statement.home.library) continue;
    for (const iface of [statement, asyncInterface(statement)]) {
      const proxy = iface && program.diagnostics.attempt(() => proxyOf(program, iface, iface !== statement));
      if (proxy) proxies.push(proxy);
    }
  }
  return proxies;
}

/**
 * midl.exe writes a proxy file without interfaces where all that stand outside a library are `[local]`. A build that
 * names the file expects it.
 */
export function expectsProxyFile({ options, statements }: Program): boolean {
  const isNamed = options.dialect === 'midl' && options.outputNames.proxy !== undefined;
  return isNamed && statements.some((it) => it.kind === 'interface' && isObject(it) && !it.home.library);
}

function proxyOf(program: Program, iface: Interface, isAsync: boolean): ProxiedInterface {
  const [root, ...chain] = baseChain(program, iface);
  if (root.name !== 'IUnknown') refuse(iface, 'it does not derive from IUnknown');
  const iid = guidOf(iface) ?? refuse(iface, 'it has no uuid');
  const delegate = chain.filter((base) => base.home.file !== iface.home.file).at(-1);
  return { iface, iid, chain, delegate, isAsync };
}

/** Builds the procedures of each interface once, however many derive from it. */
export class SlotBuilder {
  /** In the order in which they were built. */
  readonly procedures: Procedure[] = [];
  private readonly own = new Map<Interface, ProxySlot[]>();

  constructor(private readonly types: TypeBuilder) {}

  /** The slots after those of `IUnknown`. */
  slotsOf({ iface, chain, delegate, isAsync }: ProxiedInterface): ProxySlot[] {
    const slots: ProxySlot[] = [];
    const delegated = delegate ? chain.indexOf(delegate) : -1;
    chain.forEach((owner, depth) => {
      const first = IUNKNOWN_SLOTS + slots.length;
      const own = depth <= delegated ? emptySlots(owner, true) : this.ownSlots(owner, first, isAsync);
      for (const slot of own) slots.push(slot);
    });
    if (IUNKNOWN_SLOTS + slots.length > MAX_SLOTS) {
      fail(ndrMessages.tooManyForStubs, iface.pos, { name: iface.name, limit: MAX_SLOTS, what: 'methods' });
    }
    return slots;
  }

  private ownSlots(owner: Interface, first: number, isAsync: boolean): ProxySlot[] {
    const known = this.own.get(owner);
    if (known) return known;
    const slots = emptySlots(owner, false);
    this.own.set(owner, slots);
    if (hasAttr(owner, 'local')) return slots;
    const indexes = new Map(slots.map((slot, index) => [slot.method, index]));
    let previous: Procedure | undefined;
    for (const method of owner.methods) {
      if (hasAttr(method, 'local')) continue;
      const half = isAsync ? { begin: method.name.startsWith('Finish_') ? previous : undefined } : undefined;
      previous = this.types.program.diagnostics.attempt(() => {
        const index = indexes.get(localOf(owner, method) ?? method) ?? refuse(method, '[call_as] names no method');
        const procedure = buildProcedure(this.types, owner, method, first + index, half);
        slots[index] = { ...slots[index], procedure };
        this.procedures.push(procedure);
        return procedure;
      });
    }
    return slots;
  }
}

function emptySlots(owner: Interface, delegated: boolean): ProxySlot[] {
  return vtableMethods(owner).map((method) => ({ owner, method, delegated, procedure: undefined }));
}
