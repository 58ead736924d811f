/** COM and RPC interfaces: their identity, their bases, and which of their methods are remote. */

import { attributeMessages } from '../diagnostics/messages/rules-attributes';
import { interfaceMessages as messages } from '../diagnostics/messages/rules-interfaces';
import { NULL_GUID } from '../lexer/literals';
import { Has, On } from '../model/attribute-table';
import { findAttr, guidOf, hasAttr, isIn, isOut, nameArg, versionOf } from '../model/attributes';
import { Correlation, Siblings } from '../model/correlations';
import { baseChain, isObject, localOf } from '../model/interfaces';
import { isStatus } from '../model/types';
import type {
  Attribute,
  Attributed,
  Declaration,
  Home,
  Interface,
  Library,
  Method,
  TagDefinition,
} from '../syntax/tree';
import { checkAcfMethod } from './acf';
import { checkAttributes } from './attributes';
import { checkAutomationBase, checkAutomationMethod, isAutomation } from './automation';
import { callsOf } from './calls';
import { type Checker, describe, firstAt, type Named } from './checker';
import { checkFunction, type Signature } from './declarations';
import { checkIds, checkMember } from './members';
import { checkUniqueMembers } from './names';
import { checkShape } from './shapes';

const RPC_ONLY_ON_INTERFACE = new Set(['endpoint', 'auto_handle', 'implicit_handle', 'explicit_handle', 'message']);
const RPC_ONLY_ON_METHOD = new Set(['callback', 'idempotent', 'broadcast', 'message', 'explicit_handle']);
const ADVISE_SINK = /^IAdviseSink(?:2|Ex)?$/;

export function checkInterface(c: Checker, iface: Interface): void {
  const { name, methods, home, pos } = iface;
  checkAttributes(c, iface.attrs, On.Interface, home);
  checkUniqueMembers(c, methods);
  const object = isObject(iface);
  const isLocal = hasAttr(iface, 'local');
  // midl.exe makes no proxy for what is defined inside a library block.
  // Nor for `IUnknown`, whose methods are the runtime's.
  const isRemote = !isLocal && !home.library && name !== 'IUnknown' && (object ? c.proxy : c.rpcStubs);
  const chain = c.attempt(() => baseChain(c.program, iface));
  if (object) checkObject(c, iface, chain, isRemote);
  else if (isLocal && hasAttr(iface, 'uuid')) c.report(messages.uuidOnLocal, pos, { name });
  else if (isRemote) checkRpc(c, iface);

  const automation = c.beyondHeader && isAutomation(iface);
  if (automation && chain) checkAutomationBase(c, iface, chain);
  const wantsStatus = c.beyondHeader && !isLocal && !automation && home.library && hasAttr(iface, 'object');
  const twins = checkCallAs(c, iface);
  for (let i = 0; i < methods.length; i++) {
    const method = methods[i];
    const has = checkAttributes(c, method.attrs, On.Method, method.home);
    const signature = checkMethod(c, method, has);
    if (!signature || !c.beyondHeader) continue;
    if (has & Has.Local) {
      if (isRemote && object && !twins.has(method))
        c.report(messages.localWithoutCallAs, method.pos, { name: method.name });
      continue;
    }
    if (automation) checkAutomationMethod(c, method, signature);
    if (wantsStatus && !isStatus(signature.result))
      c.report(messages.shouldReturnHresult, method.pos, { name: method.name });
    if (!isRemote) continue;
    checkCallModes(c, iface, method, signature);
    callsOf(c).check(iface, method, has, signature);
    c.attempt(() => checkAcfMethod(c, iface, method, signature));
  }
  if (c.typeLibrary) checkIds(c, iface, methods);
}

/** The rules for any function, in an interface or not. Its attributes have been checked, and gave `has`. */
export function checkMethod(c: Checker, method: Method, has: number): Signature | undefined {
  const signature = checkFunction(c, method, method.type, method.home);
  if (!signature || !c.beyondHeader) return signature;
  if (has & Has.Shape && c.marshalling) c.attempt(() => checkShape(c, method, has, signature.result, undefined));
  checkMember(c, method, has, signature);
  return signature;
}

export function requireUuid(c: Checker, node: Named & Attributed): void {
  const hint = 'make one with uuidgen, and write [uuid(...)] before it';
  if (!hasAttr(node, 'uuid')) c.report(messages.missingUuid, node.pos, { what: describe(node), hint });
}

function checkObject(c: Checker, iface: Interface, chain: readonly Interface[] | undefined, isRemote: boolean): void {
  const { name, pos } = iface;
  const isDescribed = c.typeLibrary && iface.home.library !== undefined;
  if (isRemote || (isDescribed && !hasAttr(iface, 'local'))) requireUuid(c, iface);
  else if (!hasAttr(iface, 'uuid') && hasAttr(iface, 'object') && iface.base)
    c.report(messages.objectWithoutUuid, pos, { name });
  for (const attr of c.program.acf.attrs(iface)) {
    if (attr.name === 'version' && (hasAttr(iface, 'object') || !iface.home.library) && !hasAttr(iface, 'odl'))
      c.report(messages.versionOnObject, attr.pos, { name });
    else if (RPC_ONLY_ON_INTERFACE.has(attr.name)) c.report(messages.rpcOnlyOnInterface, attr.pos, { name: attr.name });
    else refusePickling(c, attr);
  }
  const base = chain?.at(-2);
  if (!iface.base) {
    const hint = `write 'interface ${name} : IUnknown'`;
    if (name !== 'IUnknown')
      c.report(isRemote ? messages.missingBase : messages.objectWithoutBase, pos, { name, hint });
  } else if (base && base.name !== 'IUnknown') {
    const details = { name, base: base.name };
    if (isRemote && ADVISE_SINK.test(base.name) && !ADVISE_SINK.test(name))
      c.report(messages.adviseSinkBase, iface.base.pos, details);
    if (!isObject(base) && !hasAttr(base, 'local') && !base.home.library)
      c.report(messages.baseNotObject, iface.base.pos, details);
    else if (hasAttr(iface, 'async_uuid') && !hasAttr(base, 'async_uuid'))
      c.report(messages.baseNotAsync, iface.base.pos, details);
    else if (isRemote && chain && chain[0].name !== 'IUnknown' && hasAttr(base, 'local')) {
      c.report(messages.wrongRoot, iface.base.pos, { name, root: chain[0].name });
    }
  }
}

function refusePickling(c: Checker, { name, pos }: Attribute): void {
  if (name === 'encode' || name === 'decode') c.report(messages.picklingInObject, pos, { name });
}

function checkRpc(c: Checker, iface: Interface): void {
  const { name, pos } = iface;
  const { acf } = c.program;
  const remote = iface.methods.filter((method) => !hasAttr(method, 'local'));
  const isPickled = (node: Attributed): boolean =>
    acf.attr(node, 'encode') !== undefined || acf.attr(node, 'decode') !== undefined;
  if (remote.length === 0) {
    if (iface.methods.length > 0) c.report(messages.noRemoteProcedures, pos, { name });
    return;
  }
  if (!isPickled(iface) && !remote.every(isPickled)) requireUuid(c, iface);
  if (remote.every((method) => hasAttr(method, 'callback')) && !c.isPartial)
    c.report(messages.onlyCallbacks, pos, { name });
}

/** Returns the local methods that have a remote twin. */
function checkCallAs(c: Checker, iface: Interface): ReadonlyMap<Method, Method> {
  const twins = new Map<Method, Method>();
  const { methods } = iface;
  for (let i = 0; i < methods.length; i++) {
    const remote = methods[i];
    const attr = findAttr(remote, 'call_as');
    const name = nameArg(attr);
    if (!attr || name === undefined) continue;
    const { pos } = attr.args[0];
    const local = localOf(iface, remote);
    const first = local && twins.get(local);
    if (!local) {
      if (isObject(iface) && !c.mayBeSkipped(name))
        c.report(messages.callAsUndefined, pos, { name, owner: iface.name });
    } else if (first) c.report(messages.callAsTwice, pos, { name, related: firstAt(first) });
    else if (!hasAttr(local, 'local') && !hasAttr(iface, 'local')) {
      c.report(isObject(iface) ? messages.callAsNotLocalMethod : messages.callAsNotLocal, pos, { name });
    } else twins.set(local, remote);
  }
  return twins;
}

function checkCallModes(c: Checker, iface: Interface, method: Method, signature: Signature): void {
  const attrs = c.program.acf.attrs(method);
  if (!isObject(iface)) {
    const exclusive = attrs.find(({ name }) => name === 'callback' || name === 'message');
    const other = attrs.find(
      (attr) =>
        attr.name !== exclusive?.name && /^(?:callback|message|maybe|broadcast|idempotent|async)$/.test(attr.name),
    );
    if (exclusive && other)
      c.report(attributeMessages.callModes, other.pos, { first: exclusive.name, second: other.name });
    return;
  }
  for (const attr of attrs) {
    if (RPC_ONLY_ON_METHOD.has(attr.name)) c.report(messages.rpcOnlyOnMethod, attr.pos, { name: attr.name });
    else refusePickling(c, attr);
  }
  if (hasAttr(iface, 'async_uuid')) c.attempt(() => checkAsyncHalves(c, method, signature));
}

/** `Finish_` has only the [out] parameters. The stubs keep a size from `Begin_`, but nothing else. */
function checkAsyncHalves(c: Checker, method: Method, { args }: Signature): void {
  const siblings = new Siblings(method.type.params, method.home);
  for (const { param } of args) {
    const attr = isOut(param) ? findAttr(param, 'switch_is') : undefined;
    if (!attr?.args[0]) continue;
    const correlation = new Correlation(c.program, attr.name, siblings);
    correlation.typeOf(attr.args[0]);
    for (const { sibling, pos } of correlation.uses) {
      if (isIn(sibling) && !isOut(sibling))
        c.report(messages.asyncCorrelation, pos, { name: param.name, other: sibling.name });
    }
  }
}

type Published = Named & Attributed & { readonly home: Home };

/** No proxy or type library looks it up by its uuid. Variants of one private interface share theirs in real files. */
function isUnpublished(item: Published): boolean {
  return item.kind === 'interface' && hasAttr(item, 'local') && !item.home.library;
}

/** An RPC interface is known by its uuid and its major version together. */
function areVersions(one: Published, other: Published): boolean {
  const isRpc = (item: Published): boolean => item.kind === 'interface' && !isObject(item as Interface);
  return isRpc(one) && isRpc(other) && versionOf(one).major !== versionOf(other).major;
}

/** CLSIDs and IIDs meet only in a type library. By convention, a proxy DLL's class has the uuid of its first interface. */
function isClassBesideInterface(one: Published, other: Published): boolean {
  return one.kind === 'coclass' && !one.home.library && other.kind === 'interface';
}

/** The uuid of a typedef counts only in a type library. Its tag and its other declarators share it. */
function hasIdentity({ kind, home }: Declaration | TagDefinition | Library): boolean {
  if (kind === 'typedef') return home.library !== undefined;
  return (
    kind === 'interface' || kind === 'dispinterface' || kind === 'coclass' || kind === 'library' || kind === 'module'
  );
}

/** Among the main file's own declarations, and against those that it imports. */
export function checkUuids(c: Checker): void {
  const { files, main } = c.program;
  const owners = new Map<string, Published>();
  const own = main.outline.flatMap((item) => ('attrs' in item ? [guidOf(item), guidOf(item, 'async_uuid')] : []));
  const starts = new Set(own.map((guid) => Number.parseInt(guid?.slice(0, 8) ?? '', 16) | 0));
  for (const file of files) {
    for (const item of file.deferred?.withGuids(starts) ?? file.outline) {
      if (!('attrs' in item) || !hasIdentity(item)) continue;
      for (const name of ['uuid', 'async_uuid'] as const) {
        const guid = guidOf(item, name);
        if (guid === undefined || guid === NULL_GUID) continue;
        const first = owners.get(guid);
        if (!first) owners.set(guid, item);
        else if (
          file === main &&
          (first === item || (first.name !== item.name && first.attrs !== item.attrs)) &&
          !(isUnpublished(first) && isUnpublished(item)) &&
          !areVersions(first, item) &&
          !isClassBesideInterface(first, item) &&
          !isClassBesideInterface(item, first)
        ) {
          const pos = findAttr(item, name)?.pos ?? item.pos;
          c.report(messages.duplicateUuid, pos, {
            what: describe(item),
            other: describe(first),
            related: firstAt(first),
          });
        }
      }
    }
  }
}
