/** The members of MIDL 3, to the methods of a vtable. */
import { winRtMessages } from '../../diagnostics/messages/winrt';
import { findAttr, hasAttr } from '../../model/attributes';
import type { Attribute } from '../../syntax/tree';
import type {
  EventNode,
  MemberNode,
  MethodNode,
  ParameterNode,
  PropertyNode,
  SignatureNode,
  TypeUse,
} from '../syntax/tree';
import type { Binding } from './binding';
import { isClassicAttribute, isStruct } from './classic-members';
import { isVoid, type Site } from './resolver';
import { findSystem, systemAttribute, systemName, Target } from './system-attributes';
import {
  type Annotated,
  FOUNDATION,
  type InterfaceDefinition,
  type Method,
  memberName,
  type Parameter,
  type Role,
  type Type,
  type TypedMember,
} from './types';

export type Members = Pick<InterfaceDefinition, 'methods' | 'properties' | 'events'>;

/** A member with all attributes that hold for it, those of its blocks too. */
export interface Placed {
  readonly node: MemberNode;
  readonly attrs: readonly Attribute[];
}

/** What turns a constructor into a method of a factory. */
export interface Construction {
  readonly type: Type;
  readonly isComposable: boolean;
}

export const MEMBER_TARGETS = {
  method: Target.Method,
  constructor: Target.Method,
  property: Target.Property | Target.Method,
  event: Target.Event | Target.Method,
} as const;

function isAsynchronous({ name }: Type): boolean {
  return name.startsWith(`${FOUNDATION}.IAsyncAction`) || name.startsWith(`${FOUNDATION}.IAsyncOperation`);
}

export function defaultResultName(type: Type): string {
  return isAsynchronous(type) ? 'operation' : 'result';
}

/** Applies `/enable_true_async`. */
export function withTrueAsync(b: Binding, method: Method, attrs: readonly Attribute[]): Method {
  const { result, role, attributes } = method;
  if (!b.resolver.program.options.trueAsync || role || !result || !isAsynchronous(result.type)) return method;
  const isStated = hasAttr({ attrs }, 'remote_sync') || findSystem(attributes, 'RemoteAsync');
  return isStated ? method : { ...method, attributes: [...attributes, systemAttribute('RemoteAsync')] };
}

function implied(
  name: string,
  type: Type,
  mode: Parameter['mode'],
  { pos }: { pos: number },
  isArray = false,
): Parameter {
  return { name, type, isArray, mode, pos, versions: [], attributes: [] };
}

function modernType(b: Binding, use: TypeUse, site: Site): Type {
  if (use.pointers > 0)
    b.diagnostics.report(winRtMessages.classicInModern, use, {
      what: "a '*'",
      hint: "leave it out; an output is written 'out T name'",
    });
  return b.resolver.type(use, site);
}

function refuseClassic(b: Binding, attrs: readonly Attribute[]): void {
  const attr = attrs.find(isClassicAttribute);
  if (attr) b.diagnostics.report(winRtMessages.classicInModern, attr, { what: `[${attr.name}]` });
}

function bindParameter(b: Binding, node: ParameterNode, site: Site): Parameter {
  const { name, keyword, pos, attrs } = node;
  const { isArray } = node.type;
  refuseClassic(b, attrs);
  const type = modernType(b, node.type, site);
  const isConst = keyword === 'ref const';
  if (type.kind !== 'invalid' && (keyword === 'ref' ? !isArray : isConst && (isArray || !isStruct(b, type)))) {
    const hint = "'ref' is for an array that the callee fills, 'ref const' for a struct, and 'out' for any output";
    b.diagnostics.report(winRtMessages.badPointer, pos, { name, hint });
  }
  const mode = keyword === 'ref' ? 'fill' : isConst ? 'const' : (keyword ?? 'in');
  return { name, type, isArray, mode, ...b.annotations.read(attrs, Target.Parameter, site, pos) };
}

export function bindSignature(
  b: Binding,
  node: SignatureNode,
  attrs: readonly Attribute[],
  site: Site,
): Pick<Method, 'params' | 'result'> {
  const params = node.params.map((it) => bindParameter(b, it, site));
  if (!node.returns || isVoid(node.returns)) return { params, result: undefined };
  const type = modernType(b, node.returns, site);
  const name = resultName(b, attrs) ?? defaultResultName(type);
  return { params, result: implied(name, type, 'out', node.returns, node.returns.isArray) };
}

function resultName(b: Binding, attrs: readonly Attribute[]): string | undefined {
  return b.annotations.identifier(findAttr({ attrs }, 'return_name'));
}

export function bindMembers(b: Binding, placed: readonly Placed[], site: Site, construction?: Construction): Members {
  const methods: Method[] = [];
  const [properties, events]: [TypedMember[], TypedMember[]] = [[], []];
  for (const { node, attrs } of placed) {
    refuseClassic(b, attrs);
    const annotated = b.annotations.read(attrs, MEMBER_TARGETS[node.kind], site, node.pos);
    if (node.kind === 'property' || node.kind === 'event') {
      const type =
        node.kind === 'event'
          ? (b.resolver.typeOfKind(node.type, site, 'delegate') ?? { kind: 'invalid', name: node.type.name })
          : modernType(b, node.type, site);
      const member: TypedMember = { name: node.name, type, isArray: node.type.isArray, ...ofAssociation(annotated) };
      const list = node.kind === 'event' ? events : properties;
      // A later declaration may add the setter.
      if (!list.some((it) => it.name === node.name)) list.push(member);
      methods.push(
        ...(node.kind === 'event'
          ? eventMethods(b, node, type, annotated)
          : propertyMethods(b, { node, attrs }, type, annotated, site)),
      );
    } else methods.push(withTrueAsync(b, { ...bindMethod(b, node, attrs, site, construction), ...annotated }, attrs));
  }
  return { methods: construction ? nameConstructors(methods) : nameOverloads(methods), properties, events };
}

/** A property or event has the attributes of its accessors, but for their deprecation. */
function ofAssociation(annotated: Annotated): Annotated {
  return { ...annotated, attributes: annotated.attributes.filter((it) => systemName(it) !== 'Deprecated') };
}

/** The properties and events that the accessors of the older syntax make up. */
export function associate(methods: readonly Method[]): Members {
  const [properties, events] = [new Map<string, TypedMember>(), new Map<string, TypedMember>()];
  for (const method of methods) {
    const value = method.role === 'get' ? method.result : method.params[0];
    const list =
      method.role === 'add' ? events : method.role === 'get' || method.role === 'put' ? properties : undefined;
    const name = memberName(method);
    if (value && list && !list.has(name)) {
      const { pos, versions, attributes } = ofAssociation(method);
      list.set(name, { name, type: value.type, isArray: value.isArray, pos, versions, attributes });
    }
  }
  return { methods, properties: [...properties.values()], events: [...events.values()] };
}

function accessor(
  role: Role,
  node: MemberNode,
  params: Parameter[],
  result: Parameter | undefined,
  annotated: Annotated,
): Method {
  return { name: `${role}_${node.name}`, role, overload: undefined, params, result, ...annotated };
}

function propertyMethods(
  b: Binding,
  { node, attrs }: Placed & { node: PropertyNode },
  type: Type,
  annotated: Annotated,
  site: Site,
): Method[] {
  return node.accessors.map((it) => {
    // What can stand on a parameter is about the accessor's value.
    const forValue = it.attrs.filter((attr) => b.annotations.targetsOf(attr, site) & Target.Parameter);
    const { attributes } = b.annotations.read(forValue, Target.Parameter, site, node.pos);
    const value = (name: string, mode: Parameter['mode']): Parameter => ({
      ...implied(name, type, mode, node.type, node.type.isArray),
      attributes,
    });
    const own = b.annotations.read(
      it.attrs.filter((attr) => !forValue.includes(attr)),
      MEMBER_TARGETS.property,
      site,
      node.pos,
    );
    const all = { ...annotated, attributes: [...annotated.attributes, ...own.attributes] };
    if (it.name === 'set') return accessor('put', node, [value('value', 'in')], undefined, all);
    const name = resultName(b, [...it.attrs, ...attrs]) ?? 'value';
    return accessor('get', node, [], value(name, 'out'), all);
  });
}

function eventMethods(b: Binding, node: EventNode, type: Type, annotated: Annotated): Method[] {
  const token = b.resolver.eventToken();
  const name = resultName(b, node.attrs) ?? 'token';
  return [
    accessor('add', node, [implied('handler', type, 'in', node.type)], implied(name, token, 'out', node), annotated),
    accessor('remove', node, [implied(name, token, 'in', node)], undefined, annotated),
  ];
}

function bindMethod(
  b: Binding,
  node: MethodNode,
  attrs: readonly Attribute[],
  site: Site,
  construction: Construction | undefined,
): Omit<Method, keyof Annotated> {
  const signature = bindSignature(b, node, attrs, site);
  const own = b.annotations.identifier(findAttr({ attrs }, 'method_name'));
  if (!construction) {
    const shared = b.annotations.identifier(findAttr({ attrs }, 'overload'));
    return { name: shared ?? node.name, role: undefined, overload: own ?? (shared && node.name), ...signature };
  }
  const object: Type = { kind: 'fundamental', name: 'Object' };
  const composition = construction.isComposable
    ? [implied('baseInterface', object, 'in', node), implied('innerInterface', object, 'out', node)]
    : [];
  const result = implied(resultName(b, attrs) ?? 'value', construction.type, 'out', node);
  return {
    name: own ?? '',
    role: undefined,
    overload: undefined,
    params: [...signature.params, ...composition],
    result,
  };
}

/** `name`, or with the least number from 2 up that makes it new. */
export function unusedName(name: string, isTaken: (name: string) => boolean): string {
  let unused = name;
  for (let number = 2; isTaken(unused); number++) unused = `${name}${number}`;
  return unused;
}

function nameConstructors(methods: readonly Method[]): Method[] {
  const taken = new Set(methods.map((it) => it.name));
  return methods.map((method) => {
    const name = method.name || unusedName('CreateInstance', (it) => taken.has(it));
    taken.add(name);
    return { ...method, name };
  });
}

/** The first overload keeps the name in the vtable, and the others get numbers. */
function nameOverloads(methods: readonly Method[]): Method[] {
  const counts = new Map<string, number>();
  for (const { name } of methods) counts.set(name, (counts.get(name) ?? 0) + 1);
  const given = new Set(methods.flatMap((it) => it.overload ?? []));
  return methods.map((method) => {
    const { name, role, overload } = method;
    if (role || overload !== undefined) return method;
    // midl.exe passes over a [default_overload] where there is no other.
    if (counts.get(name) === 1)
      return { ...method, attributes: method.attributes.filter((it) => systemName(it) !== 'DefaultOverload') };
    const unused = unusedName(name, (it) => given.has(it) || (it !== name && counts.has(it)));
    given.add(unused);
    return { ...method, overload: unused };
  });
}
