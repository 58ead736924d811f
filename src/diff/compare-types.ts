/** Compares signatures, and every type that they reach, under one contract. */
import { limits } from '../limits';
import { type Contract, type Findings, type Site, within } from './findings';
import { align, match } from './matching';
import type { RuleId } from './rules';
import {
  type ComInterface,
  type Constant,
  cached,
  type Field,
  type Named,
  type Parameter,
  type Range,
  type RecordType,
  type Shape,
  type Signature,
  sameIdentity,
  type Typed,
} from './surface';

/** Only its author knows whether such a name is a value that callers pass. */
const END_MARKER = /(?:max|last|count|end)(?:$|_)/i;

export class TypeComparer {
  /** Interfaces that both sides reached in the same place under the same IID. */
  readonly reached: [ComInterface, ComInterface][] = [];
  /** For each pair met so far, whether it differs in itself, rather than behind a pointer. */
  private readonly results = new Map<object, Map<object, boolean>>();
  private readonly waiting: (() => void)[] = [];
  private depth = 0;

  constructor(
    readonly findings: Findings,
    readonly contract: Contract,
  ) {}

  /** Always true, for the caller's own answer to whether something differs. */
  report(rule: RuleId, site: Site, text: string): true {
    this.findings.add(this.contract, rule, site, text);
    return true;
  }

  /** Follows the pointers met so far. They wait for this so that a long chain needs no deep stack. */
  finish(): void {
    for (let i = 0; i < this.waiting.length; i++) this.waiting[i]();
    this.waiting.length = 0;
  }

  /** Late binding ignores letter case. */
  names(before: Named, after: Named, site: Site, isLookedUp: boolean): void {
    if (before.name === after.name || before.name === '') return;
    const onlyCase = before.name.toLowerCase() === after.name.toLowerCase();
    const text = after.name ? `was renamed to ${after.name}` : 'has lost its name';
    if (isLookedUp && !onlyCase)
      this.report('late-bound-name-changed', site, `${text}, and late binding uses the name`);
    else if (!onlyCase || !this.findings.foldsCase) this.report('renamed', site, text);
  }

  /** `named` is how many parameters a late-bound caller may pass by name; nothing where there is no such caller. */
  signatures(before: Signature, after: Signature, site: Site, named?: number): void {
    const at = (a: Parameter | undefined, b: Parameter | undefined): Site => {
      const label = a
        ? a.name || `#${before.params.indexOf(a) + 1}`
        : b && (b.name || `#${after.params.indexOf(b) + 1}`);
      return within(site, `${site.subject}(${label})`, a, b);
    };
    if (before.manner !== after.manner)
      this.report('call-changed', site, `changed from ${before.manner} to ${after.manner}`);
    if (before.bound !== after.bound) {
      this.report('declaration-changed', site, `${after.bound ? 'now takes' : 'no longer takes'} a binding handle`);
    }
    const { pairs, removed, added, moved } = align(before.params, after.params, (param) => param.name);
    for (const param of removed) this.report('parameter-removed', at(param, undefined), 'was removed');
    for (const param of added) this.report('parameter-added', at(undefined, param), 'was added');
    for (const [a, b] of moved) {
      const [from, to] = [before.params.indexOf(a) + 1, after.params.indexOf(b) + 1];
      this.report('parameter-moved', at(a, b), `moved from place ${from} to place ${to}`);
    }
    for (const [a, b] of pairs) {
      const here = at(a, b);
      this.names(a, b, here, !a.role && before.params.indexOf(a) < (named ?? 0));
      if (a.direction !== b.direction)
        this.report('direction-changed', here, `changed from [${a.direction}] to [${b.direction}]`);
      this.passing(a, b, here, named === undefined ? 'declaration-changed' : 'late-bound-call-changed');
      this.typed(a, b, here);
    }
    this.typed(before.result, after.result, { ...site, subject: `${site.subject}(return)` });
  }

  /** Whether they differ in what lies in place. */
  typed(before: Typed, after: Typed, site: Site): boolean {
    const isRespelled = this.findings.foldsCase
      ? before.text.toLowerCase() !== after.text.toLowerCase()
      : before.text !== after.text;
    let indirect = false;
    let differs = false;
    for (let [a, b]: (Shape | undefined)[] = [before.shape, after.shape]; a && b; a = a.element, b = b.element) {
      if (!isSameForm(a, b)) {
        const [from, to] = [before, after].map(({ text, shape }) => explain(shape, isRespelled ? text : undefined));
        const where = this.contract.class === 'wire' ? ' on the wire' : '';
        return this.report('type-changed', site, `changed${where} from ${from} to ${to}`);
      }
      this.formulas(a, b, site);
      this.ranges(a.range, b.range, site);
      const [x, y] = [a, b];
      const reaching = { ...site, via: site.via ?? site.subject };
      if (indirect || this.depth > limits.nesting) this.waiting.push(() => this.contents(x, y, reaching));
      else differs = this.contents(x, y, reaching);
      indirect ||= a.indirect === true;
    }
    if (isRespelled && !differs)
      this.report('declaration-changed', site, `was ${before.text} and is now ${after.text}`);
    return differs;
  }

  /** `comparerOf` gives the contract that each constant falls under. */
  static constants<T extends Constant>(
    before: readonly T[],
    after: readonly T[],
    outer: Site,
    comparerOf: (constant: T) => TypeComparer | undefined,
  ): void {
    const { pairs, removed, added } = match(
      before,
      after,
      ({ group, name }) => `${group}.${name}`,
      ({ name }) => name,
      ({ name }) => name.toLowerCase(),
      ({ group, value, isEnumerator }) => (isEnumerator ? `${group}=${value}` : undefined),
    );
    for (const [a, b] of pairs) {
      if (a.value === b.value && a.name === b.name) continue;
      const site = within(outer, a.name, a, b);
      if (a.value === b.value) comparerOf(a)?.names(a, b, site, false);
      else {
        const hint = END_MARKER.test(a.name)
          ? `if it only marks the end of a list, pass --accept ${a.name}`
          : site.hint;
        comparerOf(a)?.report('value-changed', { ...site, hint }, `changed from ${a.value} to ${b.value}`);
      }
    }
    const kept = new Set(removed.length > 0 ? after.map(({ group, value }) => `${group}=${value}`) : []);
    for (const a of removed) {
      const rule = a.isEnumerator && !kept.has(`${a.group}=${a.value}`) ? 'enumerator-removed' : 'declaration-removed';
      comparerOf(a)?.report(rule, within(outer, a.name, a, undefined), 'was removed');
    }
    for (const b of added) comparerOf(b)?.report('declaration-added', within(outer, b.name, undefined, b), 'was added');
  }

  private passing(a: Parameter, b: Parameter, site: Site, rule: RuleId): void {
    if (a.role !== b.role) this.report(rule, site, b.role ? `is now [${b.role}]` : `is no longer [${a.role}]`);
    if (a.optional && !b.optional) this.report(rule, site, 'is no longer optional');
    else if (!a.optional && b.optional) this.report('declaration-changed', site, 'is now optional');
    else if (a.defaultValue !== b.defaultValue) {
      const text = `changed its default from ${a.defaultValue ?? 'none'} to ${b.defaultValue ?? 'none'}`;
      this.report(a.defaultValue === undefined ? 'declaration-changed' : rule, site, text);
    }
  }

  private formulas(a: Shape, b: Shape, site: Site): void {
    if (!a.formulas && !b.formulas) return;
    for (const name of Object.keys({ ...a.formulas, ...b.formulas })) {
      const [x, y] = [a.formulas?.[name], b.formulas?.[name]];
      if (x?.byName === y?.byName || x?.byPosition === y?.byPosition) continue;
      this.report(
        'correlation-changed',
        site,
        `changed its [${name}] from ${x?.byName ?? 'none'} to ${y?.byName ?? 'none'}`,
      );
    }
  }

  private ranges(a: Range | undefined, b: Range | undefined, site: Site): void {
    if (a?.low === b?.low && a?.high === b?.high) return;
    const [from, to] = [a, b].map((range) => (range ? `${range.low} to ${range.high}` : 'any value'));
    const isNarrower = b !== undefined && (!a || b.low > a.low || b.high < a.high);
    this.report(isNarrower ? 'range-narrowed' : 'range-widened', site, `accepted ${from}, and now accepts ${to}`);
  }

  private contents(a: Shape, b: Shape, site: Site): boolean {
    if (a.iface && b.iface) this.reached.push([a.iface(), b.iface()]);
    if (a.signature && b.signature) {
      const [x, y] = [a.signature(), b.signature()];
      this.firstTime(x, y, () => {
        this.signatures(x, y, { ...site, via: site.via === site.subject ? undefined : site.via });
        return false;
      });
    }
    const [e, f] = [a.enumeration, b.enumeration];
    if (e && f && !isStandard(e, f)) {
      this.firstTime(e, f, () => {
        // Whatever the enums are called, they stand in the same place.
        const [x, y] = [e, f].map((it) => it.members().map((member) => ({ ...member, group: '' })));
        TypeComparer.constants(x, y, within(site, e.name, e, f), () => this);
        return false;
      });
    }
    const [r, s] = [a.record, b.record];
    return (
      r !== undefined && s !== undefined && !isStandard(r, s) && this.firstTime(r, s, () => this.records(r, s, site))
    );
  }

  private firstTime(a: object, b: object, compare: () => boolean): boolean {
    const results = cached(this.results, a, () => new Map());
    if (!results.has(b)) {
      results.set(b, false);
      this.depth++;
      results.set(b, compare());
      this.depth--;
    }
    return results.get(b) === true;
  }

  private records(a: RecordType, b: RecordType, use: Site): boolean {
    const subject = a.name || use.subject;
    const site = { ...within(use, subject, a, b), via: use.via === subject ? undefined : use.via };
    const [before, after] = [a.fields(), b.fields()];
    if (a.guid && a.guid !== b.guid)
      this.report('guid-changed', site, `changed its uuid from ${a.guid} to ${b.guid ?? 'none'}`);
    if (a.isUnion && [...before, ...after].some((arm) => arm.labels.length > 0)) {
      if (this.cases(before, after, site)) return true;
    } else if (this.fields(a, before, after, site)) return true;
    const [from, to] = [a.layout(), b.layout()];
    return (
      from !== undefined &&
      to !== undefined &&
      from !== to &&
      this.report('layout-changed', site, `had ${from}, and now has ${to}`)
    );
  }

  private fields(
    { isUnion, guid }: RecordType,
    before: readonly Field[],
    after: readonly Field[],
    site: Site,
  ): boolean {
    const at = (a: Field | undefined, b: Field | undefined): Site => {
      const label = a ? a.name || `#${before.indexOf(a) + 1}` : b && (b.name || `#${after.indexOf(b) + 1}`);
      return within(site, `${site.subject}.${label}`, a, b);
    };
    // Arms have no order, so one with a new name is known by its type.
    const { pairs, removed, added, moved } = isUnion
      ? {
          ...match(
            before,
            after,
            ({ name }) => name,
            ({ shape }) => explain(shape, undefined),
          ),
          moved: [],
        }
      : align(before, after, ({ name }) => name);
    for (const field of removed)
      this.report(isUnion ? 'arm-changed' : 'field-removed', at(field, undefined), 'was removed');
    for (const field of added)
      this.report(isUnion ? 'declaration-added' : 'field-added', at(undefined, field), 'was added');
    for (const [a, b] of moved) {
      this.report(
        'field-moved',
        at(a, b),
        `moved from place ${before.indexOf(a) + 1} to place ${after.indexOf(b) + 1}`,
      );
    }
    let differs = removed.length > 0 || moved.length > 0 || (!isUnion && added.length > 0);
    for (const [a, b] of pairs) {
      const here = at(a, b);
      this.names(a, b, here, guid !== undefined);
      if (this.typed(a, b, here)) differs = true;
      else if (a.bits !== b.bits) {
        differs = this.report('type-changed', here, `changed from ${a.bits ?? 'all'} bits to ${b.bits ?? 'all'}`);
      }
    }
    // An offset is news only where nothing else explains it.
    const shifted = pairs.find(([a, b]) => a.offset !== undefined && b.offset !== undefined && a.offset !== b.offset);
    if (differs || !shifted) return differs;
    return this.report(
      'layout-changed',
      at(...shifted),
      `moved from offset ${shifted[0].offset} to ${shifted[1].offset}`,
    );
  }

  private cases(before: readonly Field[], after: readonly Field[], site: Site): boolean {
    const [x, y] = [before, after].map((arms) => arms.flatMap((arm) => arm.labels.map((label) => ({ arm, label }))));
    const { pairs, removed, added } = match(x, y, ({ label }) => label);
    const at = (a: Field | undefined, b: Field | undefined): Site => {
      const arm = a ?? b;
      return within(site, `${site.subject}.${arm?.name || `(${arm?.labels[0]})`}`, a, b);
    };
    for (const { arm, label } of removed) this.report('arm-changed', at(arm, undefined), `has lost its ${label}`);
    for (const { arm, label } of added) this.report('arm-changed', at(undefined, arm), `has a new ${label}`);
    let differs = removed.length + added.length > 0;
    const newNames = new Set(after.map((arm) => arm.name));
    const oldNames = new Set(before.map((arm) => arm.name));
    for (const [{ arm: a, label }, { arm: b }] of pairs) {
      if (a.name && b.name && a.name !== b.name && newNames.has(a.name) && oldNames.has(b.name)) {
        differs = this.report('arm-changed', at(a, b), `has lost its ${label} to ${b.name}`);
      } else if (label === a.labels[0] || !b.labels.includes(a.labels[0])) {
        this.names(a, b, at(a, b), false);
        if (this.typed(a, b, at(a, b))) differs = true;
      }
    }
    return differs;
  }
}

/** The built-in definitions are the same on both sides. */
function isStandard(a: Named & { standard: boolean }, b: Named & { standard: boolean }): boolean {
  return a.standard && b.standard && a.name === b.name;
}

function isSameForm(a: Shape, b: Shape): boolean {
  if (a.meaning !== b.meaning) return false;
  if (a.iface && b.iface && !sameIdentity(a.iface(), b.iface())) return false;
  if (a.form === b.form) return true;
  return a.wireBits !== undefined && a.wireBits === b.wireBits && (a.enumeration ?? b.enumeration) !== undefined;
}

function explain(shape: Shape, text: string | undefined): string {
  const words: string[] = [];
  for (let at: Shape | undefined = shape; at; at = at.meaning ? undefined : at.element) {
    const iface = at.iface?.();
    words.push(at.meaning ?? (iface ? `${iface.name}${iface.guid ? ` {${iface.guid}}` : ''}` : at.form));
  }
  const meaning = words.join(' ');
  return text === undefined || text === meaning ? meaning : `${text} (${meaning})`;
}
