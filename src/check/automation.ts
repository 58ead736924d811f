/** `oleautomation` and `dual`: what the type library marshaller and IDispatch can carry. */
import { automationMessages as messages } from '../diagnostics/messages/rules-automation';
import { Has } from '../model/attribute-table';
import { hasAttr } from '../model/attributes';
import { baseChain } from '../model/interfaces';
import { isBase, isNamed, isStatus, typedefsOf, type View } from '../model/types';
import type { BaseName, Interface, Method } from '../syntax/tree';
import { type Checker, describe } from './checker';
import type { Signature } from './declarations';

/** Typedefs that have a VARTYPE of their own, whatever they are made of. */
const VARIANT_TYPES = new Set(['BSTR', 'VARIANT', 'CY', 'CURRENCY', 'DECIMAL', 'LPSAFEARRAY']);
const STANDARD_INTERFACES = new Set(['IUnknown', 'IDispatch', 'IEnumVARIANT', 'IFont', 'IPicture']);
/** Records nested deeper than this are taken on trust. */
const DEEPEST_RECORD = 32;

/** Why a type is not compatible, and what to write instead. */
export type Objection = readonly [reason: string, hint?: string];

/** Only IDispatch cannot pass a C string. The marshaller can, and Chromium's interfaces count on that. */
const FOR_STRINGS = 'use BSTR';

export function isAutomation(iface: Interface): boolean {
  return hasAttr(iface, 'oleautomation') || hasAttr(iface, 'dual');
}

function isRoot({ name }: Interface): boolean {
  return name === 'IUnknown' || name === 'IDispatch';
}

export function checkAutomationBase(c: Checker, iface: Interface, chain: readonly Interface[]): void {
  const base = chain.at(-2);
  let reason: string | undefined;
  if (hasAttr(iface, 'dual') && !chain.some((it) => it.name === 'IDispatch'))
    c.report(messages.dualWithoutDispatch, iface.pos, { name: iface.name });
  if (!base) reason = isRoot(iface) ? undefined : 'it must derive from IUnknown or IDispatch';
  else if (!isRoot(base) && !isAutomation(base))
    reason = `its base '${base.name}' is neither [oleautomation] nor [dual]`;
  if (reason) c.report(messages.notAutomation, iface.pos, { what: describe(iface), reason });
}

export function checkAutomationMethod(c: Checker, method: Method, { args, result }: Signature): void {
  const { convention } = method.type;
  if (!isStatus(result)) {
    c.report(messages.notAutomation, method.pos, { what: describe(method), reason: 'it must return HRESULT or SCODE' });
  }
  if (convention && convention !== 'stdcall') {
    c.report(messages.notAutomation, method.pos, {
      what: describe(method),
      reason: `it is ${convention}, not stdcall`,
    });
  }
  for (let i = 0; i < args.length; i++) {
    const { param, has, view } = args[i];
    if (isBase(view.inner ?? view, '__int3264')) c.report(messages.pointerSized, param.pos, { name: param.name });
    const objection = objectionToParam(c, has, view);
    if (!objection) continue;
    const [reason, hint] = objection;
    const message = hint === FOR_STRINGS ? messages.notForDispatch : messages.notAutomation;
    c.report(message, param.pos, { what: `${describe(param)} of '${method.name}'`, reason, hint });
  }
}

function objectionToParam(c: Checker, has: number, view: View): Objection | undefined {
  if (has & (Has.Size | Has.Length))
    return ['a type library cannot hold its size, so only one element would travel', 'use a SAFEARRAY'];
  if (has & Has.String) return ['it is a C string', FOR_STRINGS];
  try {
    return objectionTo(c, view, true, 0);
  } catch (thrown) {
    return c.recover(thrown);
  }
}

/** A parameter may be one pointer away from its value: `byReference`. */
function objectionTo(c: Checker, view: View, byReference: boolean, depth: number): Objection | undefined {
  const { type, inner } = view;
  if (view.typedef && typedefsOf(view).some(({ name }) => VARIANT_TYPES.has(name))) return undefined;
  if (type.kind === 'base') return baseObjection(c, type.name);
  if (type.kind === 'tag') return type.keyword === 'enum' ? undefined : recordObjection(c, view, depth);
  if (!inner) return view.block ? undefined : ['it is a function'];
  if (type.kind === 'pipe') return ['it is a pipe'];
  if (type.kind === 'safearray') return objectionTo(c, inner, false, depth);
  if (type.kind === 'array')
    return depth > 0 && type.size ? objectionTo(c, inner, false, depth) : ['it is a C array', 'use a SAFEARRAY'];
  const { block } = inner;
  if (block) {
    if (block.kind !== 'interface' || isCompatible(c, block)) return undefined;
    return [`interface '${block.name}' is neither [oleautomation] nor [dual]`, 'pass it as IUnknown *'];
  }
  if (view.has & Has.String) return [`'${view.typedef?.name}' is a C string`, FOR_STRINGS];
  if (isBase(inner, 'void')) return [view.typedef ? `'${view.typedef.name}' has no VARIANT type` : 'it points to void'];
  return byReference
    ? objectionTo(c, inner, false, depth)
    : [depth > 0 ? 'it is a pointer' : 'it is a pointer to a pointer'];
}

/** Any kind of IDispatch travels as VT_DISPATCH, and the standard type library describes a few more. */
function isCompatible(c: Checker, iface: Interface): boolean {
  if (isAutomation(iface) || iface.home.origin === 'typelib' || STANDARD_INTERFACES.has(iface.name)) return true;
  return baseChain(c.program, iface).some(({ name }) => name === 'IDispatch');
}

function baseObjection(c: Checker, name: BaseName): Objection | undefined {
  if (name === 'handle_t') return ["'handle_t' has no VARIANT type"];
  // To MkTypLib, `boolean` is VARIANT_BOOL.
  return name === 'boolean' && !c.program.options.mktyplib203
    ? ["'boolean' has no VARIANT type", 'use VARIANT_BOOL']
    : undefined;
}

function recordObjection(c: Checker, view: View, depth: number): Objection | undefined {
  const record = c.types.record(view);
  if (!record || isNamed(view, 'GUID') || record.name === 'tagVARIANT' || depth > DEEPEST_RECORD) return undefined;
  if (record.kind === 'union') return ['it is a union', 'use a VARIANT'];
  const { objections } = c;
  if (objections.has(record)) return objections.get(record);
  objections.set(record, undefined);
  for (const field of record.fields) {
    const found = objectionTo(c, c.types.of(field.type), false, depth + 1);
    if (!found) continue;
    objections.set(record, [`in ${describe(field)} of '${record.typedefName ?? record.name}', ${found[0]}`, found[1]]);
    if (found[1] !== FOR_STRINGS) break;
  }
  return objections.get(record);
}
