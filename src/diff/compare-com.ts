/** COM interfaces under an unchanged IID, which no version excuses. */
import { IID_IDISPATCH } from '../typelib/library';
import { TypeComparer } from './compare-types';
import { type Contract, type Findings, type Site, topSite, within } from './findings';
import { align, match } from './matching';
import { ancestry, type ComInterface, cached, type Method, sameIdentity } from './surface';

/** Without one of these, callers lose late binding or the marshaller that they had. */
const NEEDED_ATTRIBUTES = ['dual', 'oleautomation'];

export class InterfaceComparer {
  private readonly memory: TypeComparer;
  private readonly wire: TypeComparer;
  private readonly done = new Map<ComInterface, Set<ComInterface>>();
  /** These wait until memory has been compared, so that a change that shows in both is reported as binary. */
  private readonly remoteCalls: (() => void)[] = [];

  constructor(findings: Findings, tally: Contract['tally']) {
    this.memory = new TypeComparer(findings, { class: 'binary', declared: 'none', isRpc: false, tally });
    this.wire = new TypeComparer(findings, { class: 'wire', declared: 'none', isRpc: false, tally });
  }

  /** Compares the pairs, and all the interfaces that they reach. */
  compare(pairs: readonly (readonly [ComInterface, ComInterface])[]): void {
    const { memory, wire } = this;
    for (let next = pairs; next.length > 0; next = [...memory.reached.splice(0), ...wire.reached.splice(0)]) {
      for (const [a, b] of next) {
        const partners = cached(this.done, a, () => new Set());
        if (!partners.has(b) && !a.opaque && !b.opaque) this.interfaces(a, b);
        partners.add(b);
      }
      memory.finish();
      for (const call of this.remoteCalls.splice(0)) call();
      wire.finish();
    }
  }

  private interfaces(a: ComInterface, b: ComInterface): void {
    const { memory } = this;
    const next = a.name.replace(/\d*$/, (digits) => String(Number(digits || 1) + 1));
    const site = topSite(a, b, `keep ${a.name} as it was, and add a derived interface ${next} with a new IID`);
    memory.names(a, b, site, false);
    if (a.kind !== b.kind) {
      memory.report('base-changed', site, `changed from ${a.kind} to ${b.kind}`);
      return;
    }
    const [x, y] = [a.base(), b.base()];
    if (x && y && sameIdentity(x, y)) memory.reached.push([x, y]);
    else if (x || y) {
      const [from, to] = [x, y].map((it) => (it ? it.name + (x?.name === y?.name ? ` {${it.guid}}` : '') : 'none'));
      memory.report('base-changed', site, `changed its base from ${from} to ${to}`);
    }
    const lost = NEEDED_ATTRIBUTES.find((name) => a.attributes.includes(name) && !b.attributes.includes(name));
    if (lost) memory.report('attribute-changed', { ...site, hint: undefined }, `is no longer [${lost}]`);
    if (a.asyncGuid && a.asyncGuid !== b.asyncGuid) {
      memory.report('guid-changed', site, `changed its async_uuid from ${a.asyncGuid} to ${b.asyncGuid ?? 'none'}`);
    }
    const isLocal = b.attributes.includes('local');
    if (isLocal && !a.attributes.includes('local')) {
      this.wire.report('attribute-changed', { ...site, hint: undefined }, 'is now [local], and has no proxy');
    }
    if (a.kind === 'dispinterface') this.dispatchMembers(a, b, site);
    else this.vtables(a, b, site, isLocal);
  }

  private vtables(a: ComInterface, b: ComInterface, site: Site, isLocal: boolean): void {
    const { memory } = this;
    const isLateBound = a.attributes.includes('dual') || ancestry(a).some(({ guid }) => guid === IID_IDISPATCH);
    const [before, after] = [a.methods(), b.methods()];
    const { pairs, removed, added, moved } = align(before, after, labelOf);
    const last = pairs.reduce((most, [, y]) => Math.max(most, y.slot), -1);
    for (const x of removed) memory.report('method-removed', siteOf(site, x, undefined), 'was removed');
    for (const y of added) {
      const text =
        y.slot > last ? 'was appended under the same IID' : 'was inserted under the same IID, and shifts later slots';
      memory.report('method-added', siteOf(site, undefined, y), text);
    }
    const isExplained = removed.length + added.length + moved.length > 0;
    for (const [x, y] of isExplained ? moved : pairs.filter(([p, q]) => p.slot !== q.slot)) {
      memory.report('method-moved', siteOf(site, x, y), `moved from place ${x.slot + 1} to place ${y.slot + 1}`);
    }
    for (const [x, y] of pairs) {
      const here = siteOf(site, x, y);
      // An implied dispid follows the slot, whose change has been reported.
      this.methods(x, y, here, isLateBound, x.slot === y.slot);
      const [sent, received] = [x.remote, y.remote];
      if (sent && received) this.remoteCalls.push(() => this.wire.signatures(sent(), received(), here));
      else if (sent && !isLocal)
        this.wire.report('attribute-changed', here, 'is now [local], and cannot be called through a proxy');
    }
  }

  /** Only dispids and names lead to these, so their order does not matter. */
  private dispatchMembers(a: ComInterface, b: ComInterface, site: Site): void {
    const { pairs, removed, added } = match(
      a.methods(),
      b.methods(),
      (method) => labelOf(method).toLowerCase(),
      ({ accessor, dispid }) => `${accessor} ${dispid}`,
    );
    const own = { ...site, hint: 'keep the member as it was, and add another with a new name and dispid' };
    for (const x of removed) this.memory.report('method-removed', siteOf(own, x, undefined), 'was removed');
    for (const y of added) this.memory.report('dispatch-member-added', siteOf(own, undefined, y), 'was added');
    for (const [x, y] of pairs) this.methods(x, y, siteOf(own, x, y), true, true);
  }

  private methods(a: Method, b: Method, site: Site, isLateBound: boolean, checksDispid: boolean): void {
    const { memory } = this;
    memory.names(a, b, site, isLateBound);
    const callRule = isLateBound ? 'late-bound-call-changed' : 'declaration-changed';
    if (a.accessor !== b.accessor) {
      memory.report(callRule, site, `changed from ${a.accessor || 'a method'} to ${b.accessor || 'a method'}`);
    }
    if (a.vararg !== b.vararg) memory.report(callRule, site, b.vararg ? 'is now [vararg]' : 'is no longer [vararg]');
    if (isLateBound && checksDispid && a.dispid !== b.dispid) {
      memory.report('dispid-changed', site, `changed its dispid from ${dispidText(a)} to ${dispidText(b)}`);
    }
    if (isLateBound && b.restricted && !a.restricted) {
      memory.report('attribute-changed', site, 'is now [restricted], which bars late-bound callers');
    }
    const signature = a.signature();
    // The value of a property put has no name in a type library.
    const named = signature.params.length - (a.accessor.startsWith('propput') ? 1 : 0);
    memory.signatures(signature, b.signature(), site, isLateBound ? named : undefined);
  }
}

/** As C names it. */
function labelOf({ accessor, name }: Method): string {
  return accessor ? `${accessor.slice('prop'.length)}_${name}` : name;
}

function siteOf(outer: Site, a: Method | undefined, b: Method | undefined): Site {
  const method = a ?? b;
  return within(outer, method ? `${a ? a.owner : outer.subject}.${labelOf(method)}` : outer.subject, a, b);
}

function dispidText({ dispid }: Method): string {
  return typeof dispid === 'number' && dispid > 0xffff ? `0x${dispid.toString(16)}` : String(dispid);
}
