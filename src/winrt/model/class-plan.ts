/**
 * Which interfaces a class of MIDL 3 stands for, and their names. It needs no member's type, so it is settled for all
 * classes before any name is looked up: a synthesized interface can be named like any other.
 */
import { declarationMessages } from '../../diagnostics/messages/rules-declarations';
import { findAttr, hasAttr } from '../../model/attributes';
import { NO_POS, type Pos } from '../../source/positions';
import type { Attribute, Attributed } from '../../syntax/tree';
import type { BlockNode, ClassNode, MemberNode } from '../syntax/tree';
import { badArguments, isVersioning } from './annotations';
import { type Binding, FIRST_VERSION, versioned } from './binding';
import { MEMBER_TARGETS, type Placed, unusedName } from './members';
import type { SourceEntry } from './names';
import { nameOfExpr } from './resolver';
import { Target } from './system-attributes';
import { hasMethods, sameVersion, type Version } from './types';

/** For each part of a class: the attribute that names its interface, and how the name ends otherwise. */
const PARTS = {
  instance: { attribute: 'interface_name', ending: '' },
  protected: { attribute: 'protected_name', ending: 'Protected' },
  overridable: { attribute: 'overridable_name', ending: 'Overrides' },
  static: { attribute: 'static_name', ending: 'Statics' },
  factory: { attribute: 'constructor_name', ending: 'Factory' },
} as const;

export type Part = keyof typeof PARTS;

const PART_NAMES = Object.keys(PARTS) as Part[];
const NAMING = new Set<string>(Object.values(PARTS).map((it) => it.attribute));

export interface PlannedInterface {
  /** In full. */
  name: string;
  readonly owner: ClassPlan;
  readonly part: Part;
  readonly guid: string | undefined;
  readonly version: Version;
  /** Whether a block or a member gives the version, even if it is the class's. */
  readonly statesVersion: boolean;
  readonly feature: string | undefined;
  /** Why midl.exe might give it another name, and so another IID. */
  doubt: string | undefined;
  /** Those of its blocks and members that are about the interface. */
  readonly attrs: Attribute[];
  readonly members: Placed[];
  isDefault: boolean;
  /** A factory whose constructors are protected. */
  readonly isProtected: boolean;
  /** It holds members that have no version or feature of their own. */
  readonly isFirst: boolean;
  readonly pos: Pos;
}

export interface ClassPlan extends Attributed {
  readonly entry: SourceEntry;
  readonly nodes: readonly ClassNode[];
  readonly isUnsealed: boolean;
  readonly version: Version;
  readonly interfaces: PlannedInterface[];
  /** The constructors without parameters of a sealed class, which need no interface. */
  readonly plainConstructors: { readonly version: Version; readonly pos: Pos }[];
}

/** What the class and the blocks around a member say about it. */
interface Surroundings {
  readonly version: Version;
  readonly statesVersion: boolean;
  readonly feature: string | undefined;
  readonly names: Partial<Record<Part, Attribute>>;
  readonly attrs: readonly Attribute[];
}

/** The older syntax lists interfaces in the body, and factories in attributes. */
export function isClassicClass(node: ClassNode): boolean {
  const hasFactory = hasAttr(node, 'activatable') || hasAttr(node, 'static') || hasAttr(node, 'composable');
  return node.bases.some((it) => it.isInBody) || (hasFactory && node.members.length === 0);
}

function isStaging({ name }: Attribute): boolean {
  return name === 'feature' || name === 'experimental';
}

export function planClass(b: Binding, entry: SourceEntry, nodes: readonly ClassNode[]): ClassPlan {
  return new Planner(b, entry, nodes).finish();
}

function partOf({ kind, modifiers }: MemberNode): Part {
  if (kind === 'constructor') return 'factory';
  return (['static', 'overridable', 'protected'] as const).find((it) => modifiers.includes(it)) ?? 'instance';
}

class Planner {
  private readonly plan: ClassPlan;
  private readonly outermost: Surroundings;
  private readonly byKey = new Map<string, PlannedInterface>();

  constructor(
    private readonly b: Binding,
    entry: SourceEntry,
    nodes: readonly ClassNode[],
  ) {
    const attrs = nodes.flatMap((it) => it.attrs);
    const version = this.versionIn(attrs, nodes[0]) ?? FIRST_VERSION;
    const isUnsealed = nodes.some((it) => it.modifiers.includes('unsealed'));
    this.plan = { entry, nodes, attrs, isUnsealed, version, interfaces: [], plainConstructors: [] };
    this.outermost = {
      ...this.enter({ version, statesVersion: false, feature: undefined, names: {}, attrs: [] }, attrs),
      statesVersion: false,
      attrs: [],
    };
  }

  finish(): ClassPlan {
    const { plan, outermost } = this;
    const { pos } = plan.entry;
    if (hasAttr(plan, 'default_interface')) this.interfaceFor('instance', outermost, pos);
    for (const node of plan.nodes) this.walk(node.members, outermost);
    this.addNamed(plan.attrs, outermost, pos);
    if (plan.isUnsealed && !this.hasDefault()) this.interfaceFor('instance', outermost, pos);
    const canDerive = plan.interfaces.some((it) => it.part === 'factory') || hasAttr(plan, 'composable');
    if (plan.isUnsealed && !canDerive) this.interfaceFor('factory', outermost, pos);
    this.sort();
    // The names that are given come first, so that no number is used twice.
    const unnamed = plan.interfaces.filter((it) => it.name === '');
    for (const it of plan.interfaces) if (it.name !== '') this.declare(it);
    for (const it of unnamed) {
      const { namespace, name } = plan.nodes[0];
      const ending = (it.isProtected ? PARTS.protected.ending : '') + PARTS[it.part].ending;
      it.name = unusedName(`${namespace}.I${name}${ending}`, (wanted) => this.isTaken(wanted));
      it.doubt = unnamed.some((other) => isTied(it, other))
        ? 'its name rests on an order of features or contracts that is not known'
        : undefined;
      this.declare(it);
    }
    return plan;
  }

  /** The order gives the numbers: the members that state nothing, then by version, and within one those of a feature last. */
  private sort(): void {
    const { interfaces } = this.plan;
    const contracts = interfaces.map((it) => it.version.contract);
    const rank = (it: PlannedInterface): number[] => [
      Number(!it.isFirst),
      contracts.indexOf(it.version.contract),
      it.version.number,
      Number(it.feature !== this.outermost.feature),
      PART_NAMES.indexOf(it.part),
    ];
    interfaces.sort(
      (x, y) =>
        rank(x)
          .map((it, i) => it - rank(y)[i])
          .find((difference) => difference !== 0) ?? 0,
    );
  }

  private hasDefault(): boolean {
    const { interfaces, nodes } = this.plan;
    return (
      interfaces.some(
        (it) =>
          it.part === 'instance' && (it.isDefault || (!it.statesVersion && it.feature === this.outermost.feature)),
      ) || nodes.some((node) => node.bases.some((it) => hasAttr(it, 'default')))
    );
  }

  private versionIn(attrs: readonly Attribute[], site: ClassNode): Version | undefined {
    const { annotations, diagnostics } = this.b;
    const versions = attrs
      .filter(isVersioning)
      .flatMap((it) => diagnostics.attempt(() => annotations.versionOf(it, site)) ?? []);
    return versions.length === 0 ? undefined : versioned({ pos: NO_POS, versions, attributes: [] }).versions[0];
  }

  /** A version, even the class's own, or a feature needs other interfaces, so the names from outside no longer hold. */
  private enter(outer: Surroundings, attrs: readonly Attribute[]): Surroundings {
    if (attrs.length === 0) return outer;
    const stated = this.versionIn(attrs, this.plan.nodes[0]);
    const feature = nameOfExpr(findAttr({ attrs }, 'feature')?.args[0])?.name ?? outer.feature;
    const names = !stated && feature === outer.feature ? { ...outer.names } : {};
    for (const part of PART_NAMES) names[part] = findAttr({ attrs }, PARTS[part].attribute) ?? names[part];
    return {
      version: stated ?? outer.version,
      statesVersion: outer.statesVersion || stated !== undefined,
      feature,
      names,
      attrs: [...outer.attrs.filter((it) => !hasAttr({ attrs }, it.name)), ...attrs],
    };
  }

  private walk(members: readonly (MemberNode | BlockNode)[], outer: Surroundings): void {
    for (const node of members) {
      const around = this.enter(outer, node.attrs);
      if (node.kind === 'block') {
        this.walk(node.members, around);
        this.addNamed(node.attrs, around, node.pos);
      } else if (node.kind === 'constructor' && node.params.length === 0 && !this.plan.isUnsealed) {
        this.plan.plainConstructors.push({ version: around.version, pos: node.pos });
      } else this.place(node, around);
    }
  }

  /** A name makes its interface, even an empty one. */
  private addNamed(attrs: readonly Attribute[], around: Surroundings, pos: Pos): void {
    for (const part of PART_NAMES) if (hasAttr({ attrs }, PARTS[part].attribute)) this.interfaceFor(part, around, pos);
  }

  private place(node: MemberNode, around: Surroundings): void {
    const isProtected = node.kind === 'constructor' && node.modifiers.includes('protected');
    const planned = this.interfaceFor(partOf(node), around, node.pos, isProtected);
    const attrs: Attribute[] = [];
    for (const attr of around.attrs) {
      if (isVersioning(attr) || NAMING.has(attr.name) || attr.name === 'default') continue;
      const targets = this.b.annotations.targetsOf(attr, this.plan.nodes[0]);
      const isForInterface = isStaging(attr) || (!(targets & MEMBER_TARGETS[node.kind]) && targets & Target.Interface);
      if (!isForInterface) attrs.push(attr);
      else if (!hasAttr(planned, attr.name)) planned.attrs.push(attr);
    }
    planned.members.push({ node, attrs });
  }

  private interfaceFor(part: Part, around: Surroundings, pos: Pos, isProtected = false): PlannedInterface {
    const { version, statesVersion, feature, names } = around;
    const { plan, outermost } = this;
    const naming = names[part];
    const given = this.b.annotations.identifier(naming, true);
    const name = given === undefined ? '' : given.includes('.') ? given : `${plan.nodes[0].namespace}.${given}`;
    const key = [part, name || [statesVersion, version.contract, version.number, feature, isProtected]].join();
    let planned = this.byKey.get(key);
    if (!planned) {
      const isFirst = !statesVersion && feature === outermost.feature && naming === outermost.names[part];
      const guid = naming && this.b.diagnostics.attempt(() => guidIn(naming));
      const grouping = { version, statesVersion, feature, isProtected, isFirst };
      planned = {
        name,
        owner: plan,
        part,
        guid,
        ...grouping,
        attrs: [],
        members: [],
        isDefault: false,
        doubt: undefined,
        pos: isFirst ? plan.entry.pos : pos,
      };
      this.byKey.set(key, planned);
      plan.interfaces.push(planned);
    }
    planned.isDefault ||= part === 'instance' && hasAttr(around, 'default');
    return planned;
  }

  /** Metadata from an earlier build of this class does not count. */
  private isTaken(name: string): boolean {
    const { entries, references } = this.b.resolver.names;
    const entry = entries.get(name);
    if (entry) return !entry.isForward;
    const found = references.findNear(name);
    return found !== undefined && !(hasMethods(found) && found.exclusiveTo === this.plan.entry.name);
  }

  private declare({ name, pos }: PlannedInterface): void {
    const { entries } = this.b.resolver.names;
    const known = entries.get(name);
    if (known && !known.isForward) {
      const related = { text: 'the first definition', pos: known.pos };
      this.b.diagnostics.report(declarationMessages.redefinition, pos, { what: `'${name}'`, related });
    } else
      entries.set(name, {
        kind: 'interface',
        name,
        assembly: this.plan.entry.assembly,
        file: this.plan.entry.file,
        pos,
        nodes: [],
        isForward: false,
      });
  }
}

function isTied(a: PlannedInterface, b: PlannedInterface): boolean {
  if (a === b || a.part !== b.part || a.isProtected !== b.isProtected || a.isFirst || b.isFirst) return false;
  return (
    a.version.contract !== b.version.contract || (sameVersion(a.version, b.version) && Boolean(a.feature && b.feature))
  );
}

function guidIn(attr: Attribute): string | undefined {
  const [, guid, more] = attr.args;
  if (!guid) return undefined;
  const text = guid.kind === 'guid' || guid.kind === 'string' ? guid.text.toLowerCase() : '';
  return !more && /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/.test(text) ? text : badArguments(attr);
}
