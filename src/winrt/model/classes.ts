/** A class with its interfaces and factories, and the interfaces that are synthesized for it. */
import { fail } from '../../diagnostics/diagnostic';
import { frontEndMessages } from '../../diagnostics/messages/front-end';
import { winRtMessages } from '../../diagnostics/messages/winrt';
import { limits } from '../../limits';
import { hasAttr } from '../../model/attributes';
import type { Attribute } from '../../syntax/tree';
import type { CustomAttribute } from '../../winmd/metadata';
import type { BaseNode } from '../syntax/tree';
import { badArguments, wordIndex } from './annotations';
import { type Binding, versioned } from './binding';
import { type ClassPlan, isClassicClass, type PlannedInterface } from './class-plan';
import { completeInterface } from './interfaces';
import { bindMembers } from './members';
import { nameOfExpr, type Site } from './resolver';
import { ENUM_WORDS, enumArgument, systemAttribute, Target } from './system-attributes';
import {
  type ClassDefinition,
  type Factory,
  hasMethods,
  type Implementation,
  type InterfaceDefinition,
  type NamedType,
  sameVersion,
  substitute,
  typeOf,
  typeText,
} from './types';

/** What MIDL 3 gives a class that says nothing else. A threading model is about its factory. */
export function defaultClassAttributes(hasFactory: boolean): CustomAttribute[] {
  const attributes = [
    systemAttribute('MarshalingBehavior', enumArgument('MarshalingType', ENUM_WORDS.MarshalingType.indexOf('agile'))),
    systemAttribute('Threading', enumArgument('ThreadingModel', ENUM_WORDS.ThreadingModel.indexOf('both'))),
  ];
  return hasFactory ? attributes : attributes.slice(0, 1);
}

export function bindClass(b: Binding, plan: ClassPlan): ClassDefinition {
  const { entry, nodes, attrs } = plan;
  const [site] = nodes;
  const annotated = versioned(b.annotations.read(attrs, Target.Class, site, entry.pos));
  const isClassic = nodes.some(isClassicClass);
  const { base, listed } = bindBases(
    b,
    nodes.flatMap((it) => it.bases),
    site,
  );
  const stated = attrs.flatMap((attr) => b.diagnostics.attempt(() => statedFactory(b, attr, plan)) ?? []);
  const factories = [...stated, ...plannedFactories(plan)];
  const defaults = isClassic
    ? []
    : defaultClassAttributes(factories.length > 0).filter(
        (it) => !annotated.attributes.some((own) => own.type.name === it.type.name),
      );
  const own = plan.interfaces.filter((it) => it.part !== 'static' && it.part !== 'factory').map(implementationOf);
  return {
    kind: 'class',
    name: entry.name,
    assembly: entry.assembly,
    ...annotated,
    attributes: [...annotated.attributes, ...defaults],
    isSealed: !plan.isUnsealed && !factories.some((it) => it.kind === 'composable'),
    base,
    interfaces: withRequired(b, isClassic ? [...own, ...listed] : withDefault([...own, ...listed])),
    factories,
  };
}

function bindBases(
  b: Binding,
  nodes: readonly BaseNode[],
  site: Site,
): { base: NamedType | undefined; listed: Implementation[] } {
  let base: NamedType | undefined;
  const listed: Implementation[] = [];
  for (const node of nodes) {
    if (!node.isInBody && /^(?:Object|IInspectable)$/.test(node.type.name)) continue;
    const type = b.resolver.typeOfKind(
      node.type,
      site,
      ...(node.isInBody ? (['interface'] as const) : (['class', 'interface'] as const)),
    );
    if (!type) continue;
    const annotated = b.annotations.read(node.attrs, Target.Implementation, site, node.type.pos);
    if (b.resolver.kindOf(type) === 'interface') {
      const [isDefault, isProtected, isOverridable] = ['default', 'protected', 'overridable'].map((it) =>
        hasAttr(node, it),
      );
      listed.push({ type, isDefault, isProtected, isOverridable, ...annotated });
    } else if (!base || base.name === type.name) base = type;
    else
      b.diagnostics.report(winRtMessages.wrongKind, node.type, {
        name: node.type.name,
        found: 'a second base class',
        expected: 'an interface',
      });
  }
  return { base, listed };
}

function typeOfPlanned({ name, owner }: PlannedInterface): NamedType {
  return typeOf({ kind: 'interface', name, assembly: owner.entry.assembly });
}

function implementationOf(planned: PlannedInterface): Implementation {
  const { part, isDefault, version, owner, pos } = planned;
  return {
    type: typeOfPlanned(planned),
    isDefault,
    isProtected: part === 'protected',
    isOverridable: part === 'overridable',
    pos,
    versions: sameVersion(version, owner.version) ? [] : [version],
    attributes: [],
  };
}

/** Where none is marked, the first public interface is the default. */
function withDefault(interfaces: readonly Implementation[]): readonly Implementation[] {
  const chosen = interfaces.find((it) => it.isDefault) ?? interfaces.find((it) => !it.isProtected && !it.isOverridable);
  return interfaces.map((it) => (it === chosen ? { ...it, isDefault: true } : it));
}

/** A class also implements all that its interfaces require. */
function withRequired(b: Binding, listed: readonly Implementation[]): Implementation[] {
  const seen = new Set(listed.map((it) => typeText(it.type)));
  const all: Implementation[] = [];
  const add = (it: Implementation, depth: number): void => {
    if (depth > MOST_REQUIRED_DEPTH || all.push(it) > limits.chain) {
      fail(frontEndMessages.limitExceeded, it.pos, { what: 'the number of required interfaces', limit: limits.chain });
    }
    const definition = b.find(it.type.name);
    for (const required of hasMethods(definition) ? definition.requires : []) {
      const type = substitute(required, it.type.args) as NamedType;
      if (seen.has(typeText(type))) continue;
      seen.add(typeText(type));
      add({ ...it, type, isDefault: false, attributes: [] }, depth + 1);
    }
  };
  for (const it of listed) b.diagnostics.attempt(() => add(it, 0));
  return all;
}

/** A generic interface can require an ever larger instance of itself. */
const MOST_REQUIRED_DEPTH = 16;

function plannedFactories({ interfaces, plainConstructors, isUnsealed }: ClassPlan): Factory[] {
  const factories = interfaces
    .filter((it) => it.part === 'static' || it.part === 'factory')
    .map((it): Factory => {
      const kind = it.part === 'static' ? 'static' : isUnsealed ? 'composable' : 'activatable';
      return { kind, type: typeOfPlanned(it), isProtected: it.isProtected, version: it.version, pos: it.pos };
    });
  return [
    ...factories,
    ...plainConstructors.map((it): Factory => ({ kind: 'activatable', type: undefined, isProtected: false, ...it })),
  ];
}

/** `activatable`, `static` or `composable`. */
function statedFactory(b: Binding, attr: Attribute, plan: ClassPlan): Factory | undefined {
  const { name: kind, pos } = attr;
  if (kind !== 'activatable' && kind !== 'static' && kind !== 'composable') return undefined;
  const [site] = plan.nodes;
  const args = [...attr.args];
  const name = nameOfExpr(args[0]);
  const isVersion =
    kind === 'activatable' &&
    (!name || b.resolver.program.scope.lookup(name.name) || b.resolver.head(name, site).kind === 'contract');
  const type = isVersion
    ? undefined
    : typeOf(b.resolver.head(nameOfExpr(args.shift()) ?? badArguments(attr), site, 'interface'));
  const isProtected =
    kind === 'composable' &&
    wordIndex(attr, args.shift(), 'CompositionType') === ENUM_WORDS.CompositionType.indexOf('protected');
  return {
    kind,
    type,
    isProtected,
    version: args.length === 0 ? plan.version : b.annotations.version(attr, args, site, false),
    pos,
  };
}

export function bindPlanned(b: Binding, planned: PlannedInterface): InterfaceDefinition {
  const { name, owner, part, pos } = planned;
  const [site] = owner.nodes;
  const { annotations } = b;
  // What a class says that an interface can say too, it says for its interfaces.
  const inherited = owner.attrs.filter(
    (it) => it.name !== 'uuid' && !hasAttr(planned, it.name) && annotations.targetsOf(it, site) & Target.Interface,
  );
  const { attributes } = annotations.read([...inherited, ...planned.attrs], Target.Interface, site, pos);
  const construction = part === 'factory' ? { type: typeOf(owner.entry), isComposable: owner.isUnsealed } : undefined;
  const isMixed = owner.interfaces.some(
    (it) => it.part === 'factory' && it.isProtected !== planned.isProtected && sameVersion(it.version, planned.version),
  );
  return completeInterface(
    {
      kind: 'interface',
      name,
      assembly: owner.entry.assembly,
      pos,
      versions: [planned.version],
      attributes,
      genericParams: [],
      requires: [],
      exclusiveTo: owner.entry.name,
      isSynthesized: true,
      ...bindMembers(b, planned.members, site, construction),
    },
    planned.guid,
    construction && isMixed ? 'the class has both public and protected constructors' : undefined,
  );
}
