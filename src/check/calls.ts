/** The parameters, result and binding of one remote call. */

import { interfaceMessages } from '../diagnostics/messages/rules-interfaces';
import { marshallingMessages as messages } from '../diagnostics/messages/rules-marshalling';
import { bitsOf, Has } from '../model/attribute-table';
import { findAttr, hasAttr } from '../model/attributes';
import { type Handle, handleOf, mayBind } from '../model/handles';
import { isObject } from '../model/interfaces';
import { isBase, isIndirect, isPointer, isStatus, leafOf, type RecordDefinition, type View } from '../model/types';
import type { Interface, Method } from '../syntax/tree';
import { type Checker, describe, describeData } from './checker';
import { contains } from './contents';
import type { Argument, Signature } from './declarations';
import { Wire } from './wire';

/** A call that may be repeated or lost cannot stream, and neither can a callback. */
const UNFIT_FOR_PIPES = ['idempotent', 'broadcast', 'maybe', 'message', 'callback'];

function isOutOnly(has: number): boolean {
  return (has & (Has.In | Has.Out)) === Has.Out;
}

export function hasBindingHandle({ program }: Checker, { args }: Signature): boolean {
  return args.some(({ has, view }, i) => !isOutOnly(has) && mayBind(handleOf(has, view), i, program.options.osf));
}

export function callsOf(c: Checker): Calls {
  c.calls ??= new Calls(c);
  return c.calls;
}

export class Calls {
  readonly wire: Wire;
  private readonly withoutConst = new Set<RecordDefinition>();

  constructor(private readonly c: Checker) {
    this.wire = new Wire(c);
  }

  check(iface: Interface, method: Method, has: number, signature: Signature): void {
    const { c } = this;
    const { name, pos } = method;
    if (method.type.variadic) c.report(messages.variadicRemote, pos, { name });
    for (const arg of signature.args) {
      const isSound = !(arg.has & Has.Out) || c.attempt(() => this.checkOut(arg));
      if (!isSound) continue;
      if (arg.view.type.kind === 'tag' && c.attempt(() => c.types.isConformant(arg.view))) {
        c.report(messages.conformantByValue, arg.param.pos, { what: describe(arg.param) });
      }
      c.attempt(() => this.checkNullable(method, arg.param));
      this.wire.check(arg.param, () => c.program.uses.param(method, arg.param));
    }
    if (!isObject(iface)) {
      c.attempt(() => this.checkResult(method, has, signature.result));
      this.checkBinding(iface, method, signature);
      this.checkPipes(iface, method, signature);
    } else {
      const hint = 'or mark it [local], with a [call_as] twin if it must cross apartments';
      if (!isStatus(signature.result)) c.report(interfaceMessages.mustReturnHresult, pos, { name, hint });
      this.refuseHandles(signature, messages.handleInObject, ['primitive', 'context']);
    }
    const oneWay = findAttr(method, 'maybe') ?? findAttr(method, 'message') ?? findAttr(iface, 'message');
    const { args, result } = signature;
    const hasResult = !isBase(result, 'void') && !isBase(result, 'error_status_t') && !isStatus(result);
    if (oneWay && (hasResult || args.some((arg) => arg.has & Has.Out)))
      c.report(messages.oneWayResult, pos, { name, attribute: oneWay.name });
  }

  /** False if it is too wrong to look into. */
  private checkOut({ param, has, view }: Argument): boolean {
    const { c } = this;
    const { pos } = param;
    const what = describe(param);
    const { inner } = view;
    const before = c.program.diagnostics.errorCount;
    const kind = has & Has.PointerKind || view.has & Has.PointerKind;
    // A SAFEARRAY(T) is a pointer, as a BSTR is, so midl.exe lets one be [in, out] by value.
    if (view.type.kind === 'pipe' || (view.type.kind === 'safearray' && !isOutOnly(has))) return true;
    if (isBase(leafOf(view), 'handle_t')) c.report(messages.outPrimitiveHandle, pos, { what });
    else if (view.has & Has.ContextHandle || (has & Has.ContextHandle && inner && !isPointer(inner))) {
      c.report(messages.outHandleByValue, pos, { what });
    } else if (!inner || !isIndirect(view))
      c.report(messages.outNotPointer, pos, { what, hint: `write '*' before '${param.name}'` });
    else if (inner.block || (has & Has.IidIs && isBase(inner, 'void'))) {
      c.report(isOutOnly(has) ? messages.outInterface : messages.inOutInterface, pos, {
        what,
        name: inner.block?.name ?? 'void',
      });
    } else if (isOutOnly(has) && !(view.has & Has.Converted)) {
      const isSized = (has | view.has) & Has.Size || (view.type.kind === 'array' && view.type.size);
      if (kind & (Has.Unique | Has.Ptr)) {
        c.report(messages.outNullable, pos, {
          what,
          kind: kind & Has.Ptr ? 'ptr' : 'unique',
          hint: 'make it [in, out], or [ref]',
        });
      } else if ((has | view.has) & Has.String && !isSized && !isIndirect(inner)) {
        c.report(messages.outUnsizedString, pos, {
          what,
          hint: 'add [size_is(...)], or return it through a pointer to the string',
        });
      } else if (inner.type.kind === 'tag' && !isSized && c.types.isConformant(inner)) {
        c.report(messages.outOpenStruct, pos, { what, hint: 'return it through a pointer to a pointer' });
      }
    }
    if (inner && contains(c, inner, (it) => (it.has & Has.Const) !== 0, this.withoutConst))
      c.report(messages.constOut, pos, { what });
    return c.program.diagnostics.errorCount === before;
  }

  /** The library follows a pointer to a pipe or a context handle without looking at it. */
  private checkNullable(method: Method, param: Argument['param']): void {
    const form = this.c.program.uses.param(method, param);
    if (form.kind !== 'pointer' || form.pointer === 'ref') return;
    const details = { what: describe(param), kind: form.pointer === 'full' ? 'ptr' : 'unique' };
    if (form.target.kind === 'pipe') this.c.report(messages.nullablePipe, param.pos, details);
    if (form.target.kind === 'contextHandle') this.c.report(messages.nullableContext, param.pos, details);
  }

  private checkPipes(iface: Interface, method: Method, signature: Signature): void {
    const { args } = signature;
    if (!args.some(({ view }) => leafOf(view).type.kind === 'pipe')) return;
    const { acf } = this.c.program;
    const isBound = hasBindingHandle(this.c, signature) || acf.attr(method, 'explicit_handle');
    const unfit =
      method.attrs.find(({ name }) => UNFIT_FOR_PIPES.includes(name)) ??
      findAttr(iface, 'message') ??
      (isBound ? undefined : acf.attr(iface, 'auto_handle'));
    if (unfit) this.c.report(messages.pipeInCall, method.pos, { name: method.name, attribute: unfit.name });
    const sent = args.filter(({ has }) => !isOutOnly(has));
    if (!sent.some(({ view }) => leafOf(view).type.kind === 'pipe')) return;
    const variable = sent.find(({ has, view }) => (has | view.has) & (Has.String | Has.Size | Has.Length | Has.Ptr));
    if (variable) this.c.report(messages.pipeBesideVariable, variable.param.pos, { what: describe(variable.param) });
  }

  private checkResult(method: Method, has: number, view: View): void {
    const { c } = this;
    const { pos } = method;
    const what = describeData(method);
    if (isBase(leafOf(view), 'handle_t')) c.report(messages.primitiveHandleResult, pos, { what });
    else if (view.inner && view.inner.has & Has.ContextHandle) c.report(messages.contextPointerResult, pos, { what });
    else if ((has & Has.PointerKind || view.has) & Has.Ref) c.report(messages.refResult, pos, { what });
    else if (c.types.isConformant(view)) c.report(messages.conformantResult, pos, { what });
    else if (view.has & Has.Const) c.report(messages.constResult, pos, { what });
    this.wire.check(method, () => c.program.uses.result(method));
  }

  private checkBinding(iface: Interface, method: Method, signature: Signature): void {
    const { c } = this;
    const { acf } = c.program;
    if (hasAttr(method, 'callback')) {
      this.refuseHandles(signature, messages.handleInCallback, ['primitive', 'context']);
      if (handleOf(bitsOf(method.attrs), signature.result)?.kind === 'context')
        c.report(messages.handleInCallback, method.pos, { what: describeData(method) });
      return;
    }
    let isBound = false;
    for (const [i, { param, has, view }] of signature.args.entries()) {
      const kind = handleOf(has, view)?.kind;
      const what = describe(param);
      if (kind === 'primitive' && isBound) c.report(messages.secondPrimitiveHandle, param.pos, { what });
      if (isBound || !kind || kind === 'context') continue;
      if (isOutOnly(has) && kind === 'generic' && i === 0) c.report(messages.outBindingHandle, param.pos, { what });
      const pointsToHandle = isPointer(view) && !(view.has & Has.Handle);
      if (pointsToHandle && has & (Has.Unique | Has.Ptr))
        c.report(messages.nullableHandle, param.pos, { what, kind: has & Has.Ptr ? 'ptr' : 'unique' });
      isBound = true;
    }
    const isConfigured = (name: string): boolean =>
      acf.attr(iface, name) !== undefined || acf.attr(method, name) !== undefined;
    if (
      hasBindingHandle(c, signature) ||
      ['auto_handle', 'implicit_handle', 'explicit_handle', 'encode', 'decode'].some(isConfigured)
    )
      return;
    c.report(messages.autoHandle, method.pos, { name: method.name });
  }

  private refuseHandles(
    { args }: Signature,
    message: typeof messages.handleInObject | typeof messages.handleInCallback,
    kinds: readonly Handle['kind'][],
  ): void {
    for (const { param, has, view } of args) {
      const kind = handleOf(has, view)?.kind;
      if (kind && kinds.includes(kind)) this.c.report(message, param.pos, { what: describe(param) });
    }
  }
}
