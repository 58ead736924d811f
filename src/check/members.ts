/** Methods as Automation sees them: properties, the order of special parameters, and dispids. */
import { automationMessages as messages } from '../diagnostics/messages/rules-automation';
import { Has } from '../model/attribute-table';
import { findAttr, hasAttr } from '../model/attributes';
import { baseSize } from '../model/base-types';
import { isBase, isIndirect, isInteger, isNamed, referentOf, type View } from '../model/types';
import type { Dispinterface, Expr, Field, Home, Interface, Method } from '../syntax/tree';
import { isAutomation } from './automation';
import { type Checker, firstAt } from './checker';
import type { Argument, Signature } from './declarations';

const SPECIAL = Has.Retval | Has.Lcid | Has.Optional | Has.DefaultValue;

export function checkMember(c: Checker, method: Method, has: number, { args, result }: Signature): void {
  const { name, pos } = method;
  if (has & Has.Put && args.length === 0) c.report(messages.putWithoutValue, pos, { name });
  else if (has & Has.Get && args.length === 0 && isBase(result, 'void'))
    c.report(messages.getWithoutResult, pos, { name });
  else if (!(has & (Has.Get | Has.Put)) && has & Has.Bindable) c.report(messages.bindableMethod, pos, { name });
  const isVararg = (has & Has.Vararg) !== 0;
  if (isVararg) checkVararg(c, method, has, args);
  let optional: Argument | undefined;
  for (let i = 0; i < args.length; i++) {
    const arg = args[i];
    if (arg.has & SPECIAL) {
      if (arg.has & Has.Retval) checkRetval(c, arg, i === args.length - 1);
      else if (arg.has & Has.Lcid)
        checkLcid(c, arg, args.length - i - 1 <= (has & Has.Put || (args.at(-1)?.has ?? 0) & Has.Retval ? 1 : 0));
      else {
        checkOptional(c, arg, method);
        optional ??= arg.has & Has.Optional ? arg : undefined;
      }
    } else if (optional && !isVararg && !(has & Has.Put && i === args.length - 1)) {
      const message = has & (Has.Get | Has.Put) ? messages.accessorOptionalOrder : messages.optionalOrder;
      c.report(message, arg.param.pos, { name: arg.param.name, other: optional.param.name });
      optional = undefined;
    }
  }
}

function isVariant(view: View | undefined): boolean {
  return (
    view !== undefined && (isNamed(view, 'VARIANT') || (view.type.kind === 'tag' && view.type.name === 'tagVARIANT'))
  );
}

function checkVararg(c: Checker, method: Method, has: number, args: readonly Argument[]): void {
  const given = args.filter((arg) => !(arg.has & (Has.Retval | Has.Lcid)));
  const isList = ({ view }: Argument): boolean =>
    referentOf(view).type.kind === 'safearray' && isVariant(referentOf(view).inner);
  // A property's new value comes after the list.
  if (!given.slice(has & Has.Put ? -2 : -1).some(isList))
    c.report(messages.badVararg, method.pos, { name: method.name });
}

function checkRetval(c: Checker, { param, has, view }: Argument, isLast: boolean): void {
  let problem: string | undefined;
  if (!(has & Has.Out)) problem = 'must be [out]';
  else if (!isLast) problem = 'must be the last';
  else if (!isIndirect(view) && view.type.kind !== 'safearray') problem = 'must be a pointer';
  if (problem) c.report(messages.badRetval, param.pos, { name: param.name, problem });
  else if (has & Has.Optional) c.report(messages.optionalRetval, param.pos, { name: param.name });
}

function checkLcid(c: Checker, { param, view }: Argument, isInPlace: boolean): void {
  const { name, pos } = param;
  if (!isInPlace) c.report(messages.misplacedLcid, pos, { name });
  if (view.type.kind !== 'base' || !isInteger(view) || baseSize(view.type.name, c.program.options) !== 4) {
    c.report(messages.lcidType, pos, { name });
  }
}

function checkOptional(c: Checker, { param, has, view }: Argument, { home }: Method): void {
  const { name, pos } = param;
  const value = has & Has.DefaultValue ? findAttr(param, 'defaultvalue')?.args[0] : undefined;
  if (value?.kind === 'name' && c.scope.lookup(value.name, home) && !c.program.constants.tryEvaluate(value, home)) {
    c.report(messages.defaultNotConstant, value, { name });
  } else if (value && value.kind !== 'empty') c.attempt(() => c.program.constants.evaluate(value, home));
  const isPlain = !home.library && home.container?.kind === 'interface' && !isAutomation(home.container);
  if (has & Has.Optional && isPlain) c.report(messages.optionalInProxy, pos, { name });
  if (!(has & Has.Optional) || isVariant(referentOf(view))) return;
  if (value) c.report(messages.optionalWithDefault, pos, { name, hint: 'remove [optional]' });
  else c.report(messages.optionalNotVariant, pos, { name, hint: 'make it a VARIANT, or give it a [defaultvalue]' });
}

function idOf(c: Checker, expr: Expr, home: Home): number | undefined {
  try {
    return c.program.constants.int32(expr, home);
  } catch (thrown) {
    return c.recover(thrown);
  }
}

/** The accessors of one property share an id. No other members may. */
export function checkIds(c: Checker, owner: Interface | Dispinterface, members: readonly (Method | Field)[]): void {
  const owners = new Map<number, Method | Field>();
  for (const member of members) {
    const { name } = member;
    const attr = findAttr(member, 'id');
    if (!attr && owner.kind === 'dispinterface') c.report(messages.missingId, member.pos, { name });
    if (!attr || attr.args.length === 0 || hasAttr(member, 'call_as')) continue;
    const id = idOf(c, attr.args[0], owner.home);
    if (id === undefined) continue;
    const first = owners.get(id);
    if (!first) owners.set(id, member);
    else if (first.name !== name && first.name.toLowerCase() !== name.toLowerCase()) {
      const message = owner.kind === 'dispinterface' ? messages.duplicateId : messages.duplicateIdUnused;
      c.report(message, attr.pos, { name, id, other: first.name, related: firstAt(first) });
    }
  }
}
