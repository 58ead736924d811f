/** The discriminants and case labels of unions. */
import { marshallingMessages as messages } from '../diagnostics/messages/rules-marshalling';
import { bitsOf, Has } from '../model/attribute-table';
import { typeArg } from '../model/attributes';
import { baseSize } from '../model/base-types';
import { isInteger, isOpenUnion, type RecordDefinition, type View } from '../model/types';
import type { Attribute, Expr, UnionDefinition } from '../syntax/tree';
import { type Checker, describe, firstAt } from './checker';
import { fits } from './constants';

function labelsOf(union: UnionDefinition): Expr[] {
  return union.fields.flatMap((arm) => arm.attrs.flatMap((attr) => (attr.name === 'case' ? attr.args : [])));
}

export function checkArms(c: Checker, union: UnionDefinition): void {
  const { encapsulated, fields } = union;
  if (!encapsulated && !isOpenUnion(union)) return;
  let firstDefault: Attribute | undefined;
  for (const arm of fields) {
    if (!(bitsOf(arm.attrs) & Has.Label)) c.report(messages.unlabelledArm, arm.pos, { what: describe(arm) });
    for (const attr of arm.attrs) {
      if (attr.name === 'case' && attr.args.length === 0) c.report(messages.emptyCase, attr.pos);
      if (attr.name !== 'default') continue;
      if (firstDefault) c.report(messages.twoDefaultArms, attr.pos, { related: firstAt(firstDefault) });
      firstDefault ??= attr;
    }
  }
  if (!firstDefault) c.report(messages.noDefaultArm, union.pos);
  const seen = new Map<bigint, Expr>();
  for (const label of labelsOf(union)) {
    const value = c.attempt(() => labelValue(c, label, union));
    if (value === undefined) continue;
    // Format strings keep 32 bits of a label.
    const key = BigInt.asUintN(32, value);
    const first = seen.get(key);
    if (first) c.report(messages.duplicateCase, label, { value, related: firstAt(first) });
    else seen.set(key, label);
  }
  if (encapsulated)
    checkDiscriminant(c, union, c.types.of(encapsulated.discriminant.type), encapsulated.discriminant.pos);
}

function labelValue(c: Checker, label: Expr, { home }: UnionDefinition): bigint | undefined {
  const isData = label.kind === 'empty' || (label.kind === 'name' && c.scope.lookup(label.name, home));
  const value = isData ? c.program.constants.tryEvaluate(label, home) : c.program.constants.evaluate(label, home);
  if (value?.kind === 'int') return value.value;
  c.report(value ? messages.caseNotInteger : messages.caseNotConstant, label);
  return undefined;
}

export function checkSwitchType(c: Checker, attr: Attribute, record: RecordDefinition | undefined): void {
  const type = typeArg(attr);
  if (!type) return;
  if (isOpenUnion(record)) checkDiscriminant(c, record, c.types.of(type), attr.pos);
  else if (!c.isPartial) c.report(messages.switchOnPlainUnion, attr.pos, { attribute: attr.name });
}

function checkDiscriminant(c: Checker, union: UnionDefinition, view: View, pos: number): void {
  if (isInteger(view)) checkLabelRange(c, union, view);
  else c.report(messages.badSwitchType, pos);
}

export function checkLabelRange(c: Checker, union: UnionDefinition, { type }: View): void {
  const bits = 8 * baseSize(type.kind === 'base' ? type.name : 'int', c.program.options);
  for (const label of labelsOf(union)) {
    const value = c.program.constants.tryEvaluate(label, union.home);
    if (value?.kind === 'int' && !fits(value.value, bits))
      c.report(messages.caseOutOfRange, label, { value: value.value });
  }
}
