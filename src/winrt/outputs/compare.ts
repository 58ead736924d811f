/**
 * The Windows Runtime's rules of versioning. What has shipped never changes: an interface is fixed with its IID, and a
 * class or an enum only grows, in a new version of its contract.
 */
import type { Finding, Place } from '../../api';
import { type RuleId, rules } from '../../diff/rules';
import type { Pos } from '../../source/positions';
import { declaredIid } from '../model/iids';
import { findSystem } from '../model/system-attributes';
import {
  abiName,
  type ClassDefinition,
  type Definition,
  type EnumDefinition,
  type Factory,
  hasMethods,
  type InterfaceDefinition,
  KIND_NAMES,
  type Member,
  type Method,
  type Parameter,
  sameVersion,
  type TypedMember,
  typeText,
  type Version,
  versionText,
} from '../model/types';

export interface Side {
  readonly definitions: readonly Definition[];
  /** Also the types that it only uses. */
  find(name: string): Definition | undefined;
  placeOf(pos: Pos): Place;
}

/** One thing on both sides. On a side that lacks it, the place is that of what would hold it. */
interface Site {
  readonly subject: string;
  readonly old: Pos;
  readonly new: Pos;
}

const NEW_INTERFACE =
  'undo the change; new members go in a new interface, or in a block with a later [contract] or [version]';

export function compareDefinitions(before: Side, after: Side, accepted: readonly string[]): Finding[] {
  return new Comparer(before, after, accepted).compare();
}

function within(outer: Site, name: string, before: Member | undefined, after: Member | undefined): Site {
  return { subject: `${outer.subject}.${name}`, old: before?.pos ?? outer.old, new: after?.pos ?? outer.new };
}

function valueText({ type, isArray }: Pick<Parameter, 'type' | 'isArray'>): string {
  return typeText(type) + (isArray ? '[]' : '');
}

function byKey<T>(items: readonly T[], keyOf: (item: T) => string): Map<string, T> {
  return new Map(items.map((it) => [keyOf(it), it]));
}

function factoryKey({ kind, type }: Factory): string {
  return type ? `${kind} interface ${type.name}` : 'constructor without parameters';
}

class Comparer {
  private readonly findings: Finding[] = [];

  constructor(
    private readonly before: Side,
    private readonly after: Side,
    private readonly accepted: readonly string[],
  ) {}

  compare(): Finding[] {
    const [old, now] = [this.before, this.after].map((side) => byKey(side.definitions, (it) => it.name));
    for (const [subject, before] of old) {
      const after = now.get(subject);
      const site = { subject, old: before.pos, new: after?.pos ?? 0 };
      if (!after) this.add('type-removed', site, 'is gone', before);
      else if (after.kind !== before.kind)
        this.add('type-changed', site, `changed from ${KIND_NAMES[before.kind]} to ${KIND_NAMES[after.kind]}`, before);
      else this.definition(site, before, after);
    }
    for (const [subject, after] of now) {
      if (!old.has(subject))
        this.added('type-added', { subject, old: 0, new: after.pos }, 'is new', after.versions[0], after);
    }
    return this.findings;
  }

  /** What is experimental promises nothing. */
  private add(rule: RuleId, site: Site, text: string, owner: Member, hint?: string): void {
    const { subject } = site;
    const { effect } = rules[rule];
    const isExperimental = findSystem(owner.attributes, 'Experimental') !== undefined;
    const isAccepted = this.accepted.includes(subject);
    const blocking = effect === 'breaks' && !isAccepted && !isExperimental;
    this.findings.push({
      rule,
      class: effect === 'respells' ? 'source' : 'binary',
      blocking,
      subject,
      message: `${subject} ${text}${isAccepted ? ' (accepted)' : isExperimental ? ' (experimental)' : ''}`,
      ...(blocking && hint ? { hint } : {}),
      old: this.before.placeOf(site.old),
      new: this.after.placeOf(site.new),
    });
  }

  /** Programs ask for a contract's version to learn what is there, so a version that OLD had cannot grow. */
  private added(rule: RuleId, site: Site, text: string, version: Version | undefined, owner: Member): void {
    const shipped = this.before.definitions.find((it) => it.name === version?.contract)?.versions[0];
    if (!version || !shipped || version.number > shipped.number) this.add(rule, site, text, owner);
    else {
      const hint = `give it a [contract] version above ${versionText(shipped.number)}, and raise the [contractversion]`;
      this.add(
        'shipped-version-changed',
        site,
        `${text} in version ${versionText(version.number)} of ${version.contract}, which has shipped`,
        owner,
        hint,
      );
    }
  }

  private definition(site: Site, before: Definition, after: Definition): void {
    const [old, now] = [before.versions[0], after.versions[0]];
    const hasMoved =
      findSystem(after.attributes, 'PreviousContractVersion') !== undefined && old?.contract !== now?.contract;
    if (before.kind === 'contract') {
      if (old && now && now.number < old.number)
        this.add(
          'version-lowered',
          site,
          `went from version ${versionText(old.number)} back to ${versionText(now.number)}`,
          before,
        );
    } else if (old?.contract !== undefined && !hasMoved && !sameVersion(old, now)) {
      const hint = 'undo the change, or name the old contract in [from_contract]';
      this.add(
        'shipped-version-changed',
        site,
        `is no longer in version ${versionText(old.number)} of ${old.contract}`,
        before,
        hint,
      );
    }
    this.deprecation(site, before, after);
    if (before.kind === 'enum' && after.kind === 'enum') this.enumeration(site, before, after);
    else if (before.kind === 'class' && after.kind === 'class') this.runtimeClass(site, before, after);
    else if (hasMethods(before) && hasMethods(after)) this.interface(site, before, after);
    else if ('fields' in before && 'fields' in after) this.fields(site, before.fields, after.fields, before);
  }

  private deprecation(site: Site, before: Member, after: Member): void {
    if (!findSystem(before.attributes, 'Deprecated') && findSystem(after.attributes, 'Deprecated'))
      this.add('declaration-changed', site, 'is now deprecated', before);
  }

  /** Pairs two lists by name, or else by place, and reports what came, went, moved or was renamed. */
  private match<T extends Member>(
    site: Site,
    kind: 'method' | 'field' | 'parameter',
    before: readonly T[],
    after: readonly T[],
    keyOf: (it: T) => string,
    owner: Member,
    compare: (site: Site, before: T, after: T) => void,
  ): void {
    const [old, now] = [byKey(before, keyOf), byKey(after, keyOf)];
    const at = (name: string, a: T | undefined, b: T | undefined): Site =>
      kind === 'parameter'
        ? { ...within(site, name, a, b), subject: `${site.subject}(${name})` }
        : within(site, name, a, b);
    const hint = kind === 'field' ? 'undo the change; a struct cannot change, so declare another' : NEW_INTERFACE;
    const renamed = new Set<T>();
    const [keptOld, keptNew] = [before.filter((it) => now.has(keyOf(it))), after.filter((it) => old.has(keyOf(it)))];
    before.forEach((it, i) => {
      const heir = after.at(i);
      const same =
        now.get(keyOf(it)) ?? (heir && before.length === after.length && !old.has(keyOf(heir)) ? heir : undefined);
      const here = at(keyOf(it), it, same);
      if (!same) this.add(`${kind}-removed`, here, 'is gone', owner, hint);
      else {
        if (keyOf(same) !== keyOf(it)) {
          renamed.add(same);
          // Languages that bind late, and XAML, find a member by its name.
          this.add(
            kind === 'parameter' ? 'renamed' : 'late-bound-name-changed',
            here,
            `is now called ${keyOf(same)}`,
            owner,
            'undo the change',
          );
        } else if (keptNew[keptOld.indexOf(it)] !== same)
          this.add(`${kind}-moved`, here, `moved from place ${i + 1} to ${after.indexOf(same) + 1}`, owner, hint);
        compare(here, it, same);
      }
    });
    for (const it of after)
      if (!old.has(keyOf(it)) && !renamed.has(it))
        this.add(`${kind}-added`, at(keyOf(it), undefined, it), 'is new', owner, hint);
  }

  private retyped(site: Site, before: string, after: string, owner: Member): void {
    if (before !== after)
      this.add('type-changed', site, `changed from ${before} to ${after}`, owner, 'undo the change');
  }

  private fields(site: Site, before: readonly TypedMember[], after: readonly TypedMember[], owner: Member): void {
    this.match(
      site,
      'field',
      before,
      after,
      (it) => it.name,
      owner,
      (here, a, b) => this.retyped(here, valueText(a), valueText(b), owner),
    );
  }

  private interface(site: Site, before: InterfaceDefinition, after: InterfaceDefinition): void {
    const [oldTag, newTag] = [before.guidTag, after.guidTag];
    // Two versions of one file are often compared under different names.
    if (
      oldTag &&
      newTag &&
      oldTag.file !== newTag.file &&
      declaredIid(after.name, after.methods, oldTag.text) === before.guid
    ) {
      const text = `takes a Guid by value, so it gets another IID if ${oldTag.file} is really renamed to ${newTag.file}`;
      this.add('declaration-changed', site, text, before);
    } else if (before.guid !== after.guid) {
      const from = newTag ? "the members, and the file's name and imports" : 'the members';
      const hint = `without [uuid] the IID is made from ${from}; undo the change to them, or to the [uuid]`;
      this.add('guid-changed', site, `changed its IID from ${before.guid} to ${after.guid}`, before, hint);
    }
    const [old, now] = [before, after].map(
      (it) =>
        it.requires
          .map((type) => typeText(type))
          .sort()
          .join(', ') || 'nothing',
    );
    if (old !== now) this.add('base-changed', site, `required ${old}, and now requires ${now}`, before, NEW_INTERFACE);
    if (before.exclusiveTo !== after.exclusiveTo && after.exclusiveTo !== undefined) {
      this.add('attribute-changed', site, `is now exclusive to ${after.exclusiveTo}`, before, 'undo the change');
    }
    this.match(site, 'method', before.methods, after.methods, abiName, before, (here, a, b) =>
      this.method(here, a, b, before),
    );
  }

  private method(site: Site, before: Method, after: Method, owner: InterfaceDefinition): void {
    if (abiName(before) === abiName(after) && before.name !== after.name) {
      this.add(
        'late-bound-name-changed',
        site,
        `is now an overload of ${after.name}, not of ${before.name}`,
        owner,
        'undo the change',
      );
    }
    if (findSystem(before.attributes, 'NoException') && !findSystem(after.attributes, 'NoException')) {
      this.add(
        'attribute-changed',
        site,
        'is no longer [noexcept]',
        owner,
        'undo the change; callers do not check its result',
      );
    }
    if (!findSystem(owner.attributes, 'Deprecated')) this.deprecation(site, before, after);
    const [old, now] = [before, after].map(({ result }) => `returning ${result ? valueText(result) : 'void'}`);
    this.retyped(site, old, now, owner);
    this.match(
      site,
      'parameter',
      before.params,
      after.params,
      (it) => it.name,
      owner,
      (here, a, b) => {
        if (a.mode !== b.mode)
          this.add('direction-changed', here, `changed from ${a.mode} to ${b.mode}`, owner, 'undo the change');
        this.retyped(here, valueText(a), valueText(b), owner);
      },
    );
  }

  private enumeration(site: Site, before: EnumDefinition, after: EnumDefinition): void {
    this.retyped(site, before.isFlags ? 'UInt32 flags' : 'Int32', after.isFlags ? 'UInt32 flags' : 'Int32', before);
    const [old, now] = [before, after].map((it) => byKey(it.members, (member) => member.name));
    for (const [name, member] of old) {
      const same = now.get(name);
      const here = within(site, name, member, same);
      if (!same) this.add('enumerator-removed', here, 'is gone', before, 'keep it, and mark it [deprecated]');
      else if ((same.value | 0) !== (member.value | 0))
        this.add(
          'value-changed',
          here,
          `changed from ${member.value} to ${same.value}`,
          before,
          'add new enumerators at the end',
        );
      else this.deprecation(here, member, same);
    }
    for (const [name, member] of now) {
      if (!old.has(name))
        this.added(
          'enumerator-added',
          within(site, name, undefined, member),
          'is new',
          member.versions[0] ?? after.versions[0],
          after,
        );
    }
  }

  private runtimeClass(site: Site, before: ClassDefinition, after: ClassDefinition): void {
    if (before.base && !this.derives(after, before.base.name))
      this.add(
        'base-changed',
        site,
        `no longer derives from ${before.base.name}`,
        before,
        'a class may only be put between it and its old base',
      );
    if (after.isSealed && !before.isSealed)
      this.add('attribute-changed', site, 'is now sealed', before, "keep it 'unsealed'");
    for (const [name, what] of [
      ['Threading', 'threading model'],
      ['MarshalingBehavior', 'marshaling behaviour'],
    ]) {
      const [old, now] = [before, after].map((it) => findSystem(it.attributes, name)?.args[0]?.value);
      if (old !== undefined && old !== now)
        this.add('attribute-changed', site, `has another ${what}`, before, 'undo the change');
    }
    const [oldDefault, newDefault] = [before, after].map(
      (it) => it.interfaces.filter((own) => own.isDefault).map((own) => typeText(own.type))[0],
    );
    if (oldDefault && oldDefault !== newDefault)
      this.add(
        'default-interface-changed',
        site,
        `changed its default interface from ${oldDefault} to ${newDefault ?? 'none'}`,
        before,
        `mark ${oldDefault} [default]`,
      );
    const [old, now] = [before, after].map(
      (it) =>
        new Map([
          ...it.interfaces.map(
            (own) =>
              [
                `${own.isProtected ? 'protected ' : own.isOverridable ? 'overridable ' : ''}interface ${typeText(own.type)}`,
                own.versions[0] ?? it.versions[0],
              ] as const,
          ),
          ...it.factories.map(
            (own) => [`${own.isProtected ? 'protected ' : ''}${factoryKey(own)}`, own.version] as const,
          ),
        ]),
    );
    for (const key of old.keys())
      if (!now.has(key))
        this.add(
          'class-interface-removed',
          site,
          `no longer has the ${key}`,
          before,
          'keep its members, and mark them [deprecated]',
        );
    for (const [key, version] of now)
      if (!old.has(key)) this.added('class-interface-added', site, `has a new ${key}`, version, after);
  }

  private derives(start: ClassDefinition, base: string): boolean {
    const seen = new Set<string>();
    for (
      let at: Definition | undefined = start;
      at?.kind === 'class' && at.base && !seen.has(at.name);
      at = this.after.find(at.base.name)
    ) {
      if (at.base.name === base) return true;
      seen.add(at.name);
    }
    return false;
  }
}
