/** Rules of classes. */
import { winRtMessages } from '../../diagnostics/messages/winrt';
import type { Pos } from '../../source/positions';
import { isWidlHeader } from '../model/binding';
import type { Model } from '../model/model';
import { type ClassDefinition, type Factory, hasMethods, type Method, type NamedType, typeText } from '../model/types';
import { type ClassNode, flatMembers, type MemberNode } from '../syntax/tree';
import { checkCycle, checkUnique, checkUse, checkVersions, DEFAULT_INTERFACE_HINT } from './shared';

export function checkClassSyntax(model: Model, node: ClassNode): void {
  const { diagnostics } = model;
  const parts = (model.names.entries.get(node.fullName)?.nodes ?? []).filter((it) => it.kind === 'class');
  const modifiers = [node, ...parts].flatMap((it) => it.modifiers);
  if (modifiers.includes('static') && (modifiers.includes('unsealed') || node.bases.length > 0)) {
    diagnostics.report(winRtMessages.badModifier, node.pos, {
      modifier: 'static',
      reason: 'a static class has no base, interfaces or derived classes',
    });
  }
  const members = flatMembers(node.members);
  for (const { member } of members) {
    const fault = modifierFault(member, modifiers);
    if (fault) diagnostics.report(winRtMessages.badModifier, member.pos, { modifier: fault[0], reason: fault[1] });
  }
  const listed = node.bases.find((it) => it.isInBody);
  if (listed && members.length > 0) {
    diagnostics.report(winRtMessages.classicInModern, listed.type, {
      what: "'interface' in the body of a class",
      hint: 'list it after a colon',
    });
  }
}

function modifierFault(
  { kind, modifiers }: MemberNode,
  ofClass: readonly string[],
): [modifier: string, reason: string] | undefined {
  const hidden = modifiers.find((it) => it !== 'static');
  const isStatic = modifiers.includes('static');
  if (kind === 'constructor' && (isStatic || modifiers.includes('overridable')))
    return [modifiers[0], 'a constructor can only be protected'];
  if (isStatic && hidden) return [hidden, 'a static member is public'];
  if (!isStatic && ofClass.includes('static')) return ['static', 'the class has a member that is not static'];
  if (hidden && !ofClass.includes('unsealed') && kind === 'constructor')
    return [hidden, "the class is sealed; write 'unsealed runtimeclass'"];
  return undefined;
}

export function checkClass(model: Model, definition: ClassDefinition): void {
  const { diagnostics } = model;
  const { name, base, interfaces, factories, pos } = definition;
  const parent = base && model.find(base.name);
  if (parent?.kind === 'class' && parent.isSealed) {
    diagnostics.report(winRtMessages.sealedBase, pos, {
      name: parent.name,
      hint: parent.pos ? "declare it as an 'unsealed runtimeclass'" : undefined,
    });
  }
  if (!checkCycle(model, definition, (it) => (it.kind === 'class' && it.base ? [it.base] : []))) return;
  checkUnique(
    model,
    interfaces.map((it) => ({ ...it, name: typeText(it.type) })),
    'interface',
  );
  const [, second] = interfaces.filter((it) => it.isDefault);
  if (second) diagnostics.report(winRtMessages.severalDefaults, second.pos, { name });
  const isEmpty = interfaces.length === 0 && factories.length > 0 && factories.every((it) => it.kind !== 'static');
  if (isEmpty && diagnostics.errorCount === 0 && !isWidlHeader(model))
    diagnostics.report(winRtMessages.emptyClass, pos, { name, hint: DEFAULT_INTERFACE_HINT });
  for (const it of interfaces) {
    checkUse(model, it.type, it.pos);
    checkExclusive(model, definition, it.type, it.pos);
  }
  for (const it of factories) {
    checkVersions(model, { versions: [it.version], attributes: [], pos: it.pos });
    if (it.type) checkExclusive(model, definition, it.type, it.pos);
  }
  checkConstructors(model, definition);
}

/** A class may implement the overridable interfaces of its bases. */
function checkExclusive(model: Model, definition: ClassDefinition, type: NamedType, pos: Pos): void {
  const found = model.find(type.name);
  const owner = hasMethods(found) ? found.exclusiveTo : undefined;
  const seen = new Set<string>();
  for (
    let at = model.find(definition.name);
    at?.kind === 'class' && !seen.has(at.name);
    at = at.base && model.find(at.base.name)
  ) {
    if (owner === undefined || at.name === owner) return;
    seen.add(at.name);
  }
  model.diagnostics.report(winRtMessages.exclusiveInterface, pos, { name: type.name, owner: owner ?? '' });
}

function factoryFault({ params, result, role }: Method, { kind }: Factory, owner: string): string | undefined {
  if (role) return 'it is an accessor';
  if (result?.type.kind !== 'invalid' && (result?.type.name !== owner || result.isArray))
    return 'it must return that class';
  const own = kind === 'composable' ? params.slice(0, -2) : params;
  const [outer, inner] = params.slice(-2).map((it) => `${it.mode} ${it.type.name}`);
  if (kind === 'composable' && (outer !== 'in Object' || inner !== 'out Object')) {
    return 'its last parameters must be the outer object, in, and the inner one, out';
  }
  return own.some((it) => it.mode === 'out' && it.type.kind !== 'invalid') ? 'it has an output' : undefined;
}

function checkConstructors(model: Model, { name, factories }: ClassDefinition): void {
  const signatures = new Map<string, Pos>();
  const add = (params: Method['params'], pos: Pos): void => {
    const key = params.map((it) => `${typeText(it.type)} ${it.isArray}`).join();
    const first = signatures.get(key);
    if (first === undefined) signatures.set(key, pos);
    else
      model.diagnostics.report(winRtMessages.sameConstructor, pos, {
        name,
        related: { text: 'the other', pos: first },
      });
  };
  for (const factory of factories) {
    if (!factory.type) add([], factory.pos);
    const definition = factory.type && factory.kind !== 'static' ? model.find(factory.type.name) : undefined;
    for (const method of hasMethods(definition) ? definition.methods : []) {
      const [reason, pos] = [factoryFault(method, factory, name), method.pos || factory.pos];
      if (reason) model.diagnostics.report(winRtMessages.badFactory, pos, { name: method.name, owner: name, reason });
      else if (hasMethods(definition) && definition.isSynthesized) add(method.params, pos);
    }
  }
}
