/** Interfaces and delegates that are written as such. */
import { winRtMessages } from '../../diagnostics/messages/winrt';
import { NULL_GUID } from '../../lexer/literals';
import { findAttr, guidOf, hasAttr } from '../../model/attributes';
import type { ParsedFile } from '../../syntax/tree';
import { type DelegateNode, flatMembers, type InterfaceNode, type MemberNode } from '../syntax/tree';
import { badArguments } from './annotations';
import { type Binding, versioned } from './binding';
import {
  bindClassicMember,
  bindClassicSignature,
  isClassicAttribute,
  isClassicParameter,
  returnsHresult,
} from './classic-members';
import { guidTagOf } from './guid-tag';
import { declaredIid, takesGuidByValue } from './iids';
import { associate, bindMembers, bindSignature, type Members, withTrueAsync } from './members';
import type { SourceEntry } from './names';
import { withRequired } from './required';
import { nameOfExpr } from './resolver';
import { findSystem, systemName, Target } from './system-attributes';
import { FUNDAMENTALS, type InterfaceDefinition, isObject, type Method } from './types';

/** Gives it the IID `guid`, or else the one that is made from its methods. */
export function completeInterface(
  b: Binding,
  file: ParsedFile,
  body: Omit<InterfaceDefinition, 'guid'>,
  guid: string | undefined,
  doubt?: string,
): InterfaceDefinition {
  if (guid !== undefined) return { ...body, guid };
  const tag = takesGuidByValue(body.methods) ? guidTagOf(b.resolver.program, file) : undefined;
  const tagDoubt = tag?.through && `it takes a Guid by value, and so depends on what ${tag.through} imports`;
  return { ...body, guid: declaredIid(body.name, body.methods, tag?.text), guidDoubt: doubt ?? tagDoubt, guidTag: tag };
}

function isClassicMember(node: MemberNode): boolean {
  return (
    node.kind === 'method' &&
    returnsHresult(node) &&
    (node.attrs.some(isClassicAttribute) || node.params.some(isClassicParameter))
  );
}

/** The older syntax and a generic type have no rule for making one. Nor has an empty interface. */
function statedGuid(b: Binding, node: InterfaceNode | DelegateNode, isClassic: boolean): string | undefined {
  const guid = guidOf(node);
  const isEmpty = node.kind === 'interface' && node.members.length === 0;
  const reason = isClassic
    ? 'it is written in the older syntax'
    : node.genericParams.length > 0
      ? 'it is generic'
      : isEmpty
        ? 'it has no members'
        : undefined;
  if (guid !== undefined || reason === undefined) return guid;
  b.diagnostics.report(winRtMessages.missingGuid, node.pos, { name: node.name, reason });
  return NULL_GUID;
}

/** As in the foundation, a generic interface lists only those that it names. */
function requiresOf(b: Binding, node: InterfaceNode): Pick<InterfaceDefinition, 'requires' | 'namedRequires'> {
  const listed = node.requires.flatMap((use) => {
    const type = b.resolver.typeOfKind(use, node, 'interface');
    return type ? { type, pos: use.pos } : [];
  });
  const all = node.genericParams.length > 0 ? listed : withRequired(b, listed, ({ pos }, type) => ({ type, pos }));
  return { requires: all.map((it) => it.type), namedRequires: listed.map((it) => it.type) };
}

export function bindInterface(
  b: Binding,
  node: InterfaceNode,
  { name, assembly, file }: SourceEntry,
): InterfaceDefinition {
  const flat = flatMembers(node.members);
  const isClassic =
    flat.some(({ member }) => isClassicMember(member)) ||
    (node.base !== undefined && flat.every(({ member }) => member.kind === 'method' && returnsHresult(member)));
  const isCom = node.base?.name === 'IUnknown';
  if (
    node.base &&
    node.base.name !== 'IInspectable' &&
    (isCom || b.resolver.type(node.base, node).kind !== 'invalid')
  ) {
    const hint = isCom ? 'declare a COM interface outside the namespaces' : `write 'requires ${node.base.name}'`;
    b.diagnostics.report(winRtMessages.wrongKind, node.base, {
      name: node.base.name,
      found: 'named as a base',
      expected: 'IInspectable',
      hint,
    });
  }
  for (const { member } of flat) {
    const [modifier] = member.kind === 'constructor' ? [member.name] : member.modifiers;
    if (modifier)
      b.diagnostics.report(winRtMessages.badModifier, member.pos, {
        modifier,
        reason: 'only a class has such members',
      });
  }
  const placed = flat.map(({ member, blocks }) => ({
    node: member,
    attrs: [...blocks.flatMap((it) => it.attrs).filter((it) => !hasAttr(member, it.name)), ...member.attrs],
  }));
  const members: Members = isClassic
    ? associate(
        flat.flatMap(({ member }) => {
          const method = bindClassicMember(b, member, node);
          return method ? withTrueAsync(b, method, member.attrs) : [];
        }),
      )
    : bindMembers(b, placed, node);
  const owner = findAttr(node, 'exclusiveto');
  const body = {
    kind: 'interface',
    name,
    assembly,
    ...versioned(b.annotations.read(node.attrs, Target.Interface, node, node.pos)),
    genericParams: node.genericParams,
    ...requiresOf(b, node),
    exclusiveTo:
      owner &&
      b.diagnostics.attempt(
        () => b.resolver.head(nameOfExpr(owner.args[0]) ?? badArguments(owner), node, 'class').name,
      ),
    ...members,
  } as const;
  return completeInterface(b, file, body, statedGuid(b, node, isClassic));
}

/** With the result `HRESULT` it is the older syntax, unless a parameter shows that it is not. */
function isClassicDelegate(b: Binding, node: DelegateNode): boolean {
  if (!returnsHresult(node)) return false;
  if (node.params.some(isClassicParameter)) return true;
  return !node.params.some(
    ({ keyword, type }) =>
      keyword || type.isArray || type.name in FUNDAMENTALS || isObject(b.resolver.type(type, node)),
  );
}

export function bindDelegate(
  b: Binding,
  node: DelegateNode,
  { name, assembly, file }: SourceEntry,
): InterfaceDefinition {
  const isClassic = isClassicDelegate(b, node);
  const signature = isClassic ? bindClassicSignature(b, node, node) : bindSignature(b, node, node.attrs, node);
  const annotated = versioned(b.annotations.read(node.attrs, Target.Delegate, node, node.pos));
  const remote = findSystem(annotated.attributes, 'RemoteAsync');
  const invoke: Method = {
    name: 'Invoke',
    role: undefined,
    overload: undefined,
    ...signature,
    pos: node.pos,
    versions: [],
    attributes: remote ? [remote] : [],
  };
  const body = {
    kind: 'delegate',
    name,
    assembly,
    ...annotated,
    attributes: annotated.attributes.filter((it) => systemName(it) !== 'RemoteAsync'),
    genericParams: node.genericParams,
    requires: [],
    exclusiveTo: undefined,
    methods: [withTrueAsync(b, invoke, node.attrs)],
    properties: [],
    events: [],
  } as const;
  return completeInterface(b, file, body, statedGuid(b, node, false));
}
