/** Whether the pointer, array and union attributes of a declaration suit its type. */

import { marshallingMessages as messages } from '../diagnostics/messages/rules-marshalling';
import { bitsOf, Has } from '../model/attribute-table';
import { findAttr, isIn, isOut, typeArg } from '../model/attributes';
import { baseSize } from '../model/base-types';
import { Correlation, isIntegerOperand, type Operand, type Sibling, type Siblings } from '../model/correlations';
import { namesAny } from '../model/expressions';
import {
  isBase,
  isIndirect,
  isInteger,
  isOpenUnion,
  isPlainUnion,
  isPointer,
  leafOf,
  levelsOf,
  type View,
} from '../model/types';
import type { Attribute, Method, Typedef } from '../syntax/tree';
import { type Checker, describeData } from './checker';
import { checkLabelRange, checkSwitchType } from './unions';

type Shaped = Sibling | Typedef | Method;

const GUID_SIZE = 16;
const PARTIAL_IGNORE_NEEDS = Has.In | Has.Out | Has.Unique;

/** `view` is the declared type, without the node's own attributes. */
export function checkShape(c: Checker, node: Shaped, has: number, view: View, siblings: Siblings | undefined): void {
  const what = describeData(node);
  const operands = new Map<string, Operand>();
  for (const attr of node.attrs) {
    const bit = bitsOf([attr]);
    const { name: attribute, pos } = attr;
    const needed = bit & Has.Shape ? neededType(bit, view) : undefined;
    if (needed) c.report(messages.wrongType, pos, { attribute, needed, what });
    else if (bit & Has.PointerKind) checkPointerKind(c, node, attr, view);
    else if (bit & Has.String) checkString(c, node, attr, view);
    else if (bit & Has.ContextHandle) checkContextHandle(c, node, attr, view);
    else if (bit & Has.SwitchType) checkSwitchType(c, attr, c.types.record(leafOf(view)));
    else if (bit & Has.PartialIgnore) {
      if ((has & PARTIAL_IGNORE_NEEDS) !== PARTIAL_IGNORE_NEEDS) c.report(messages.partialIgnore, pos);
    } else if (bit & Has.Correlated && siblings && (node.kind === 'param' || node.kind === 'field')) {
      const correlation = new Correlation(c.program, attribute, siblings);
      const types = attr.args.map((arg) => (arg.kind === 'empty' ? 'integer' : correlation.typeOf(arg)));
      if (types.length === 0) continue;
      for (const { sibling, pos, isFollowed } of correlation.uses) {
        if (isFollowed && (bitsOf(sibling.attrs) | c.types.of(sibling.type).has) & (Has.Unique | Has.Ptr))
          c.report(messages.nullableCorrelation, pos, { attribute, name: sibling.name });
      }
      operands.set(attribute, types[0]);
      if (bit & Has.SwitchIs) checkSwitchIs(c, node, attr, view, types[0], correlation);
      else if (bit & Has.IidIs) checkIidIs(c, node, attr, view, types[0]);
      else checkBounds(c, node, attr, has, view, types);
      checkDirections(c, node, attr, view, correlation);
    }
  }
  const [size, length] = [operands.get('size_is'), operands.get('length_is')].map((it) => sizeOf(c, it));
  if (size && length && size !== length) c.report(messages.sizeLengthMismatch, node.pos, { what });
}

function sizeOf(c: Checker, operand: Operand | undefined): number | undefined {
  return typeof operand === 'object' && operand.type.kind === 'base'
    ? baseSize(operand.type.name, c.program.options)
    : undefined;
}

/** The kind of type that the attribute needs, if `view` is not of it. */
function neededType(bit: number, view: View): string | undefined {
  if (bit & (Has.PointerKind | Has.String | Has.Size | Has.Length | Has.Ignore | Has.PartialIgnore)) {
    return isIndirect(view) || view.has & Has.Converted || view.type.kind === 'safearray'
      ? undefined
      : 'a pointer or an array';
  }
  if (bit & Has.Range) return isInteger(view) || isIndirect(view) ? undefined : 'an integer or an array';
  if (bit & Has.SystemHandle) return isIndirect(view) ? undefined : 'a HANDLE';
  return undefined;
}

function checkPointerKind(c: Checker, node: Shaped, { name, pos }: Attribute, view: View): void {
  const what = describeData(node);
  if (node.kind === 'field' && view.type.kind === 'array' && !isPointer(view.inner ?? view)) {
    c.report(messages.pointerKindOnArray, pos, { what, attribute: name });
  } else if (name !== 'unique' && view.inner?.block) c.report(messages.pointerKindOnInterface, pos, { what });
}

function checkString(c: Checker, node: Shaped, { pos }: Attribute, view: View): void {
  const leaf = leafOf(view, Has.Converted);
  const { type } = leaf;
  if (leaf.has & Has.Converted) return;
  if (c.types.record(leaf)) c.report(messages.stringStruct, pos, { what: describeData(node) });
  else if (type.kind !== 'base' || !isInteger(leaf) || baseSize(type.name, c.program.options) > 2) {
    c.report(messages.stringElement, pos, { what: describeData(node) });
  }
}

function checkContextHandle(c: Checker, node: Shaped, { pos }: Attribute, view: View): void {
  const leaf = leafOf(view, Has.ContextHandle | Has.Converted);
  if (isBase(leaf, 'handle_t')) c.report(messages.contextOfPrimitive, pos);
  else if (!isPointer(view)) c.report(messages.contextNotPointer, pos);
  else if (view.has & Has.Converted) c.report(messages.contextOfConverted, pos);
  else if (leaf.has & Has.ContextHandle && node.kind === 'param')
    c.report(messages.contextTwice, pos, { what: describeData(node) });
}

function checkBounds(
  c: Checker,
  node: Sibling,
  attr: Attribute,
  has: number,
  view: View,
  types: readonly Operand[],
): void {
  const { name: attribute, args, pos } = attr;
  const what = describeData(node);
  const levels = levelsOf(view);
  const count = args.findLastIndex((arg) => arg.kind !== 'empty') + 1;
  if (count > levels) c.report(messages.tooManyDimensions, pos, { attribute, count, what, levels });
  let level: View | undefined = view;
  for (let i = 0; i < count && level?.inner; i++, level = level.inner) {
    if (args[i].kind === 'empty') continue;
    const type = types[i];
    if (!isIntegerOperand(type)) {
      const pointsToInteger = typeof type === 'object' && type.inner && isInteger(type.inner);
      c.report(messages.notIntegral, args[i], {
        attribute,
        hint: pointsToInteger ? "write '*' before a pointer to the count" : undefined,
      });
    }
    if (attribute === 'size_is' || attribute === 'max_is') {
      if (level.type.kind === 'array' && level.type.size) c.report(messages.sizeOnFixedArray, pos, { what, attribute });
    } else if ((has | level.has) & Has.String && !isIndirect(level.inner))
      c.report(messages.lengthOnString, pos, { attribute });
  }
}

function checkSwitchIs(
  c: Checker,
  node: Sibling,
  attr: Attribute,
  view: View,
  type: Operand,
  { uses }: Correlation,
): void {
  const what = describeData(node);
  const leaf = leafOf(view);
  const union = c.types.record(leaf);
  if (isPlainUnion(union)) c.report(messages.switchOnPlainUnion, attr.pos, { attribute: attr.name });
  else if (!isOpenUnion(union)) c.report(messages.switchIsOnOther, attr.pos, { what });
  else if (!isIntegerOperand(type)) c.report(messages.badSwitchIs, attr.args[0]);
  else {
    const declared = typeArg(
      findAttr(node, 'switch_type') ?? c.types.attr(leaf, 'switch_type') ?? findAttr(union, 'switch_type'),
    );
    const [given, wanted] = [sizeOf(c, type), declared && sizeOf(c, c.types.of(declared))];
    if (given && wanted && given !== wanted) c.report(messages.switchMismatch, attr.pos, { what });
    if (!declared) c.report(messages.noSwitchType, attr.pos, { what });
    if (!declared && typeof type === 'object') checkLabelRange(c, union, type);
  }
  for (const { sibling, pos } of uses) {
    if (bitsOf(sibling.attrs) & Has.Ignore) c.report(messages.ignoredDiscriminant, pos, { name: sibling.name });
  }
}

function checkIidIs(c: Checker, node: Sibling, attr: Attribute, view: View, type: Operand): void {
  const leaf = leafOf(view);
  if (leaf === view || (!leaf.block && !isBase(leaf, 'void')))
    c.report(messages.iidIsOnOther, attr.pos, { what: describeData(node) });
  const target = typeof type === 'object' && isPointer(type) ? type.inner : undefined;
  const record = target && c.types.record(target);
  if (record && c.program.layout.record(record).size === GUID_SIZE) return;
  const hint =
    typeof type === 'object' && c.types.record(type) ? "write '&' before an IID that is passed by value" : undefined;
  c.report(messages.iidIsArgument, attr.args[0], { hint });
}

/** The server needs to know a size before the call, and whatever describes the data that it is sent. */
function checkDirections(c: Checker, node: Sibling, attr: Attribute, view: View, { uses }: Correlation): void {
  if (node.kind !== 'param') return;
  const isSize = attr.name === 'size_is' || attr.name === 'max_is';
  for (const { sibling, pos } of uses) {
    if (isIn(sibling)) continue;
    const details = { what: describeData(node), name: sibling.name, attribute: attr.name };
    const hint = levelsOf(view) > 1 ? `to size what the callee allocates, write ${attr.name}(, ...)` : undefined;
    const sizesTopLevel = attr.args[0].kind !== 'empty' && namesAny(attr.args[0], [sibling]);
    if (isSize && (sizesTopLevel || isIn(node))) c.report(messages.sizeFromOut, pos, { ...details, hint });
    else if (isIn(node)) c.report(isOut(node) ? messages.inOutLengthFromOut : messages.lengthFromOut, pos, details);
  }
}
