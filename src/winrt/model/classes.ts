/** A class with its interfaces and factories, and the interfaces that are synthesized for it. */
import { winRtMessages } from '../../diagnostics/messages/winrt';
import { hasAttr } from '../../model/attributes';
import type { Attribute } from '../../syntax/tree';
import type { CustomAttribute } from '../../winmd/metadata';
import type { BaseNode } from '../syntax/tree';
import { badArguments, wordIndex } from './annotations';
import { type Binding, isWidlHeader, versioned } from './binding';
import { type ClassPlan, isClassicClass, type PlannedInterface } from './class-plan';
import { completeInterface } from './interfaces';
import { bindMembers } from './members';
import { withRequired } from './required';
import { nameOfExpr, type Site } from './resolver';
import { ENUM_WORDS, enumArgument, systemAttribute, Target } from './system-attributes';
import {
  type ClassDefinition,
  type Factory,
  type Implementation,
  type InterfaceDefinition,
  type NamedType,
  typeOf,
} from './types';

/** What MIDL 3 gives a class that says nothing else. Only one with a factory or a base has a threading model. */
export function defaultClassAttributes({
  factories,
  base,
}: Pick<ClassDefinition, 'factories' | 'base'>): CustomAttribute[] {
  const attributes = [
    systemAttribute('MarshalingBehavior', enumArgument('MarshalingType', ENUM_WORDS.MarshalingType.indexOf('agile'))),
    systemAttribute('Threading', enumArgument('ThreadingModel', ENUM_WORDS.ThreadingModel.indexOf('both'))),
  ];
  return factories.length > 0 || base ? attributes : attributes.slice(0, 1);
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
    : defaultClassAttributes({ factories, base }).filter(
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
    interfaces: withRequired(b, isClassic ? [...own, ...listed] : withDefault([...own, ...listed]), (it, type) => ({
      ...it,
      type,
      isDefault: false,
      isImplied: true,
      attributes: [],
    })),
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
    if (isOnlyNamed(b, node, site)) continue;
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

/** widl lets a class list an interface that nothing declares, since a header needs only the default one. */
function isOnlyNamed(b: Binding, node: BaseNode, { namespace }: Site): boolean {
  if (!isWidlHeader(b) || !node.isInBody || hasAttr(node, 'default')) return false;
  return !b.resolver.names.resolve(node.type.name, node.type.args.length, namespace);
}

function typeOfPlanned({ name, owner }: PlannedInterface): NamedType {
  return typeOf({ kind: 'interface', name, assembly: owner.entry.assembly });
}

function implementationOf(planned: PlannedInterface): Implementation {
  const { part, isDefault, version, statesVersion, pos } = planned;
  return {
    type: typeOfPlanned(planned),
    isDefault,
    isProtected: part === 'protected',
    isOverridable: part === 'overridable',
    pos,
    versions: statesVersion ? [version] : [],
    attributes: [],
  };
}

/** Where none is marked, the first public interface is the default. */
function withDefault(interfaces: readonly Implementation[]): readonly Implementation[] {
  const chosen = interfaces.find((it) => it.isDefault) ?? interfaces.find((it) => !it.isProtected && !it.isOverridable);
  return interfaces.map((it) => (it === chosen ? { ...it, isDefault: true } : it));
}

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
  const odd =
    construction && planned.members.find(({ node }) => node.modifiers.includes('protected') !== planned.isProtected);
  if (odd) {
    const reason = 'public and protected constructors cannot share a [constructor_name]';
    b.diagnostics.report(winRtMessages.badModifier, odd.node.pos, { modifier: 'protected', reason });
  }
  return completeInterface(
    b,
    owner.entry.file,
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
    planned.doubt,
  );
}
