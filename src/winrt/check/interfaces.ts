/** Rules of interfaces and delegates, synthesized ones too. */
import { winRtMessages } from '../../diagnostics/messages/winrt';
import type { Model } from '../model/model';
import { findSystem } from '../model/system-attributes';
import {
  abiName,
  allParameters,
  EVENT_TOKEN,
  hasMethods,
  type InterfaceDefinition,
  type Method,
  memberName,
  type Parameter,
  shortName,
  typeText,
} from '../model/types';
import { checkCycle, checkUnique, checkUse } from './shared';

export function checkInterface(model: Model, definition: InterfaceDefinition): void {
  const { diagnostics } = model;
  const { name, methods, guidDoubt, pos } = definition;
  if (guidDoubt) {
    const how = definition.isSynthesized
      ? `[interface_name("${shortName(name)}", IID)], or static_name or constructor_name`
      : '[uuid(IID)]';
    diagnostics.report(winRtMessages.uncertainIid, pos, { name, reason: guidDoubt, hint: `state the IID with ${how}` });
  }
  checkUnique(model, methods, 'method', abiName);
  checkUnique(model, [...definition.properties, ...definition.events, ...firstOfEachName(methods)], 'member');
  for (const method of methods) checkMethod(model, method);
  checkOverloads(model, methods);
  checkAccessors(model, definition);
  for (const type of definition.requires) checkUse(model, type, pos);
  checkCycle(model, definition, (it) => (hasMethods(it) ? it.requires : []));
}

function firstOfEachName(methods: readonly Method[]): Method[] {
  return [...new Map(methods.filter((it) => !it.role).map((it) => [it.name, it])).values()];
}

function checkMethod(model: Model, method: Method): void {
  const { params, result, role } = method;
  if (/^op_[A-Z]/.test(method.name))
    model.diagnostics.report(winRtMessages.operatorName, method.pos, { name: method.name });
  checkUnique(model, params, 'parameter');
  const clash = role ? undefined : params.find((it) => it.name === result?.name);
  if (clash)
    model.diagnostics.report(winRtMessages.reservedParameter, clash.pos, {
      name: clash.name,
      hint: 'rename it, or the result with [return_name("...")]',
    });
  for (const it of allParameters(method)) checkUse(model, it.type, it.pos);
}

/** What a caller passes. An array that it is to have filled counts. */
export function inputCount({ params }: Pick<Method, 'params'>): number {
  return params.filter((it) => it.mode !== 'out').length;
}

function parameterText({ type, isArray, mode }: Parameter): string {
  return `${mode} ${typeText(type)}${isArray ? '[]' : ''}`;
}

/** Languages without types choose among overloads by the number of arguments alone. */
function checkOverloads(model: Model, methods: readonly Method[]): void {
  const overloads = methods.filter((it) => it.overload !== undefined);
  const errors = model.diagnostics.errorCount;
  checkUnique(model, overloads, 'overload', (it) => `${it.name}(${it.params.map(parameterText)})`);
  if (model.diagnostics.errorCount > errors) return;
  const groups = new Map<string, Method[]>();
  for (const it of overloads)
    groups.set(`${it.name} ${inputCount(it)}`, [...(groups.get(`${it.name} ${inputCount(it)}`) ?? []), it]);
  for (const group of groups.values()) {
    if (group.length === 1 || group.filter((it) => findSystem(it.attributes, 'DefaultOverload')).length === 1) continue;
    const [first, second] = group;
    model.diagnostics.report(winRtMessages.ambiguousOverload, second.pos, {
      name: first.name,
      count: inputCount(first),
      related: { text: 'another', pos: first.pos },
    });
  }
}

/** The parameter or result that carries the value, if the method has the form of its role. */
function carriedValue({ role, params, result }: Method): Parameter | undefined {
  const [first] = params;
  if (role === 'get') return params.length === 0 ? result : undefined;
  if (params.length !== 1 || first.mode === 'out' || first.mode === 'fill') return undefined;
  if (role === 'add') return result?.type.name === EVENT_TOKEN ? first : undefined;
  return !result && (role === 'put' || first.type.name === EVENT_TOKEN) ? first : undefined;
}

const FORMS = {
  get: 'must have only an [out, retval] parameter',
  put: 'must have only an [in] parameter',
  add: 'must take a delegate and return an EventRegistrationToken',
  remove: 'must take only an EventRegistrationToken',
} as const;

function checkAccessors(model: Model, definition: InterfaceDefinition): void {
  const byName = new Map(definition.methods.map((it) => [it.name, it]));
  for (const method of definition.methods) {
    const { role, pos } = method;
    if (!role || allParameters(method).some((it) => it.type.kind === 'invalid')) continue;
    const name = memberName(method);
    const report = (problem: string): void =>
      model.diagnostics.report(winRtMessages.badAccessor, pos, { name, problem });
    const value = carriedValue(method);
    if (!value || (role === 'add' && model.resolver.kindOf(value.type) !== 'delegate')) report(FORMS[role]);
    else if (role === 'add' || role === 'remove') {
      if (!byName.has(`${role === 'add' ? 'remove' : 'add'}_${name}`))
        report('needs both an [eventadd] and an [eventremove] method');
    } else if (role === 'put') {
      const getter = byName.get(`get_${name}`) ?? getterElsewhere(model, definition, name);
      const read = getter && carriedValue(getter);
      if (!getter) report('can be set but not read, which the Windows Runtime does not allow');
      else if (
        read &&
        read.type.kind !== 'invalid' &&
        (typeText(read.type) !== typeText(value.type) || read.isArray !== value.isArray)
      ) {
        report(`is set as ${typeText(value.type)}, but read as ${typeText(read.type)}`);
      }
    }
  }
}

/** A later interface may add the setter to a property of one that it requires, or of another of its class. */
function getterElsewhere(
  model: Model,
  { requires, exclusiveTo }: InterfaceDefinition,
  name: string,
): Method | undefined {
  const owner = exclusiveTo === undefined ? undefined : model.find(exclusiveTo);
  const others = new Set(
    [
      ...requires,
      ...(owner?.kind === 'class' ? [...owner.interfaces, ...owner.factories].flatMap((it) => it.type ?? []) : []),
    ].map((it) => it.name),
  );
  for (const other of others) {
    const definition = model.find(other);
    if (!hasMethods(definition)) continue;
    const getter = definition.methods.find((it) => it.name === `get_${name}`);
    if (getter) return getter;
    for (const it of definition.requires) others.add(it.name);
  }
  return undefined;
}
