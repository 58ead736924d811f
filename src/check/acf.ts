/** The attributes of an ACF, against the declarations that they configure. */

import { acfMessages as messages } from '../diagnostics/messages/rules-acf';
import { marshallingMessages } from '../diagnostics/messages/rules-marshalling';
import { didYouMean } from '../diagnostics/spelling';
import { Has, On } from '../model/attribute-table';
import { hasAttr, nameArg, typeArg } from '../model/attributes';
import { handleOf } from '../model/handles';
import { isBase, isInteger, isNamed, isPointer, leafOf, type View } from '../model/types';
import type { Attribute, Attributed, Interface, Method, ParsedAcf, Typedef } from '../syntax/tree';
import { checkAttributes } from './attributes';
import { callsOf, hasBindingHandle } from './calls';
import type { Checker } from './checker';
import { contains } from './contents';
import type { Argument, Signature } from './declarations';

export function checkAcfFile(c: Checker, file: ParsedAcf): void {
  const interfaces = c.program.statements.filter((statement) => statement.kind === 'interface');
  const local = new Set(
    interfaces.flatMap((iface) =>
      iface.methods.filter((it) => hasAttr(it, 'local') && c.program.acf.attrs(it) !== it.attrs).map((it) => it.name),
    ),
  );
  for (const iface of file.interfaces) {
    checkAttributes(c, iface.attrs, On.AcfInterface, undefined);
    for (const { name, attrs, pos } of iface.typedefs) {
      checkAttributes(c, attrs, On.AcfType, undefined);
      if (attrs.length === 0) c.report(messages.emptyAcfTypedef, pos, { name });
    }
    for (const { name, attrs, params, pos } of iface.methods) {
      checkAttributes(c, attrs, On.AcfMethod, undefined);
      for (const param of params) checkAttributes(c, param.attrs, On.AcfParam, undefined);
      if (local.has(name)) c.report(messages.localInAcf, pos, { name });
    }
  }
}

function pickling(c: Checker, node: Attributed): Attribute | undefined {
  return c.program.acf.attr(node, 'encode') ?? c.program.acf.attr(node, 'decode');
}

function serialization(c: Checker, node: Attributed): Attribute | undefined {
  return c.program.acf.attr(node, 'context_handle_serialize') ?? c.program.acf.attr(node, 'context_handle_noserialize');
}

export function checkAcfInterface(c: Checker, iface: Interface): void {
  const { acf, options } = c.program;
  const auto = acf.attr(iface, 'auto_handle');
  if (auto && (pickling(c, iface) || iface.methods.some((method) => pickling(c, method))))
    c.report(messages.picklingAutoHandle, auto.pos);
  const noCode = [iface, ...iface.methods].map((node) => acf.attr(node, 'nocode')).find((attr) => attr);
  if (noCode && options.emit.has('server')) c.report(messages.noCodeOnServer, noCode.pos);
  const implicit = acf.attr(iface, 'implicit_handle');
  const type = typeArg(implicit);
  if (!implicit || !type) return;
  if (type.kind === 'named' && !c.scope.findType(type)) {
    c.report(messages.implicitUndefined, type.pos, { name: type.name });
    return;
  }
  const kind = handleOf(Has.None, c.types.of(type))?.kind;
  if (kind === 'context') c.report(messages.implicitContext, implicit.pos);
  else if (!kind) c.report(messages.implicitNotHandle, implicit.pos);
}

export function checkAcfTypedef(c: Checker, typedef: Typedef): void {
  const { name } = typedef;
  const view = c.types.ofTypedef(typedef);
  const allocate = c.program.acf.attr(typedef, 'allocate');
  if (allocate) {
    if (handleOf(Has.None, view)?.kind) c.report(messages.allocateHandle, allocate.pos, { name });
    else if (view.has & Has.Converted) c.report(messages.allocateConverted, allocate.pos, { name });
    else if (!isPointer(view) || isBase(view.inner ?? view, 'void') || view.inner?.block)
      c.report(messages.allocateNotPointer, allocate.pos, { name });
    else if (contains(c, view, (it) => c.types.attr(it, 'wire_marshal') !== undefined))
      c.report(messages.allocateReachesUser, allocate.pos, { name });
  }
  checkSerialization(c, typedef, Has.None, view);
  const pickled = pickling(c, typedef);
  if (!pickled) return;
  if (view.type.kind === 'pipe') c.report(messages.picklingPipe, pickled.pos, { name });
  else if (c.types.isConformant(view))
    c.report(view.type.kind === 'tag' ? messages.picklingOpenStruct : messages.picklingConformant, pickled.pos, {
      name,
      hint: 'serialize a pointer to it',
    });
  else callsOf(c).wire.check(typedef, () => c.program.uses.typedef(typedef));
}

function checkSerialization(c: Checker, node: Attributed & { readonly name: string }, has: number, view: View): void {
  const attr = serialization(c, node);
  if (attr && handleOf(has, view)?.kind !== 'context')
    c.report(messages.serializeNotContext, attr.pos, { attribute: attr.name, name: node.name });
}

export function checkAcfMethod(c: Checker, iface: Interface, method: Method, signature: Signature): void {
  const { acf, acfFile, options } = c.program;
  if (!acfFile && !options.appConfig) return;
  const { name } = method;
  const inherited = (attribute: string): Attribute | undefined =>
    acf.attr(method, attribute) ?? acf.attr(iface, attribute);
  const async = inherited('async');
  const isBound = hasBindingHandle(c, signature) || inherited('explicit_handle') || inherited('implicit_handle');
  if (async && !isBound) c.report(messages.asyncAutoHandle, async.pos, { name });
  for (const attribute of ['comm_status', 'fault_status']) checkStatus(c, method, attribute);
  const isOneWay = hasAttr(method, 'maybe') || hasAttr(method, 'message');
  if (isOneWay && !acf.attr(method, 'comm_status') !== !acf.attr(method, 'fault_status'))
    c.report(messages.oneWayStatus, method.pos, { name });
  for (const arg of signature.args) {
    const { param, has, view } = arg;
    const details = { name: param.name };
    checkSerialization(c, param, has, view);
    const byteCount = acf.attr(param, 'byte_count');
    if (byteCount) checkByteCount(c, arg, byteCount, signature);
    if (leafOf(view).type.kind === 'pipe' && (pickling(c, method) || pickling(c, iface)))
      c.report(messages.picklingPipe, param.pos, details);
    else if (view.type.kind === 'pipe' && async) c.report(messages.asyncPipeByValue, param.pos, details);
    const modes = has & Has.In && has & Has.Out && view.inner ? c.types.attr(view.inner, 'allocate')?.args : undefined;
    if (modes?.some((mode) => mode.kind === 'name' && mode.name === 'all_nodes'))
      c.report(messages.allNodesInOut, param.pos, details);
  }
}

function isErrorStatus(view: View): boolean {
  return isBase(view, 'error_status_t') || isNamed(view, 'error_status_t');
}

function checkStatus(c: Checker, method: Method, attribute: string): void {
  const { acf } = c.program;
  const own = acf.attr(method, attribute);
  if (own && !isErrorStatus(c.types.of(method.type.returns)))
    c.report(messages.statusResult, own.pos, { name: method.name, attribute });
  let count = 0;
  for (const param of acf.params(method)) {
    const attr = acf.attr(param, attribute);
    if (!attr) continue;
    const { pos } = attr;
    const view = c.types.of(param.type);
    const target = isPointer(view) ? view.inner : undefined;
    if (++count > 1) c.report(messages.statusTwice, pos, { name: method.name, attribute });
    else if (acf.attr(method, attribute)) {
      c.report(attribute === 'comm_status' ? messages.commStatusBoth : messages.faultStatusBoth, pos, {
        name: method.name,
      });
    } else if (!target || hasAttr(param, 'in') || !hasAttr(param, 'out'))
      c.report(messages.statusNotOut, pos, { name: param.name, attribute });
    else if (!isErrorStatus(target)) c.report(messages.statusType, pos, { name: param.name, attribute });
  }
}

function checkByteCount(c: Checker, { param, has, view }: Argument, attr: Attribute, { args }: Signature): void {
  const { name } = param;
  const { pos } = attr;
  const countName = nameArg(attr);
  const count = args.find((arg) => arg.param.name === countName);
  if (countName === undefined) return;
  if (!(has & Has.Out) || !view.inner) c.report(messages.byteCountNotOut, pos, { name });
  else if (has & Has.In) c.report(messages.byteCountDirection, pos, { name });
  else if (has & (Has.Size | Has.Length)) c.report(messages.byteCountSized, pos, { name });
  else if (c.types.isConformant(view.inner)) c.report(messages.byteCountConformant, pos, { name });
  else if (!count) {
    const hint = didYouMean(
      countName,
      args.map((arg) => arg.param.name),
    );
    c.report(marshallingMessages.unresolvedName, attr.args[0], {
      attribute: attr.name,
      name: countName,
      sibling: 'a parameter',
      hint,
    });
  } else if (count.has & Has.Out) c.report(messages.byteCountDirection, attr.args[0], { name: countName });
  else if (!isInteger(count.view)) c.report(messages.byteCountType, attr.args[0], { name: countName });
}
