/** Arrays, strings and what sized pointers point at. */
import { ndrMessages } from '../diagnostics/messages/ndr';
import { hasAttr } from '../model/attributes';
import type { ArrayType, Type } from '../syntax/tree';
import { isConformant, isInteger, type WireArray, type WireType } from './graph';
import { type TypeBuilder, Windows } from './types';
import { behind, boundOf, nextLevel, refuse, statedPointerKind, type Use, useOf, without } from './use';

/** An array parameter is a pointer in C, and takes a pointer's attributes. Elsewhere they are its elements'. */
export function buildArray(types: TypeBuilder, type: ArrayType, use: Use): WireType {
  if (type.lower && types.program.constants.integer(type.lower, use.site.home) !== 0n) {
    refuse(use.site, 'the lower bound of an array must be 0');
  }
  const length = types.program.layout.arrayLength(type);
  if (length !== undefined && length <= 0) refuse(use.site, 'an array needs at least one element');
  if (!use.topLevel) return sequence(types, type.element, length, use, false);
  const kind = statedPointerKind(use) ?? 'ref';
  const build = (): WireType => sequence(types, type.element, length, behind(use), false);
  return kind === 'ref' ? build() : types.pointerTo(kind, use, build);
}

export function buildPointee(types: TypeBuilder, target: Type, use: Use): WireType {
  if (hasSize(use) || hasLength(use) || isString(types, target, use))
    return sequence(types, target, undefined, use, true);
  return types.build(target, nextLevel(use));
}

function hasSize(use: Use): boolean {
  return (boundOf(use, 'size_is') ?? boundOf(use, 'max_is')) !== undefined;
}

function hasLength(use: Use): boolean {
  return (boundOf(use, 'length_is') ?? boundOf(use, 'first_is') ?? boundOf(use, 'last_is')) !== undefined;
}

/** `[string]` belongs to the innermost pointer or dimension. */
function isString(types: TypeBuilder, element: Type, use: Use): boolean {
  if (!hasAttr(use, 'string')) return false;
  const { kind } = types.program.scope.strip(element);
  return kind !== 'pointer' && kind !== 'array' && kind !== 'safearray';
}

function sequence(
  types: TypeBuilder,
  type: Type,
  length: number | undefined,
  use: Use,
  sizedPointer: boolean,
): WireType {
  const { site } = use;
  const { name, pos } = site;
  if (length !== undefined && hasSize(use)) refuse(site, 'an array of fixed size takes no [size_is] or [max_is]');
  const range = length === undefined ? types.rangeOf(use) : undefined;
  const conformance = types.correlations.size(use, range);

  if (isString(types, type, use)) {
    const unit = types.build(type, useOf(site, [], false));
    if (!isInteger(unit) || unit.size > 2) refuse(site, 'a [string] must be of 8-bit or 16-bit characters');
    if (hasLength(use)) refuse(site, 'a [string] ends at its terminator, and takes no other length');
    if (range) types.require(Windows.Nt60, '[range] on a string', pos);
    const extent = { size: unit.size * (length ?? 0), align: unit.align };
    const wide = unit.size === 2;
    return { kind: 'string', name, pos, wide, length, conformance, range: conformance ? undefined : range, ...extent };
  }

  if (length === undefined && !conformance) refuse(site, 'nothing gives the size of the array', 'add [size_is]');
  if (range) types.require(Windows.Nt60, '[range] on an array', pos);
  const variance = types.correlations.length(use, length);
  const inner = nextLevel(use);
  const element = types.embedded(type, range ? without(inner, (attr) => attr === 'range') : inner);
  if (element.kind === 'union' && element.selector) refuse(site, 'the unions of an array must be encapsulated');
  if (isConformant(element)) refuse(site, 'its elements have no fixed size');
  const extent = { size: element.size * (length ?? 0), align: element.align };
  const array: WireArray = {
    kind: 'array',
    name,
    pos,
    element,
    length,
    conformance,
    variance,
    sizedPointer,
    ...extent,
  };
  if (element.kind !== 'array') return array;
  if (element.variance) {
    if (sizedPointer) refuse(site, 'the arrays that a sized pointer points at must be of fixed size and length');
    return withAllBounds(types, array, use, conformance !== undefined);
  }
  if (!sizedPointer && (conformance || variance))
    types.program.diagnostics.report(ndrMessages.outerBoundOnly, pos, { name });
  return array;
}

/** NDR sends a length for every dimension if any has one, and likewise a size. */
function withAllBounds(types: TypeBuilder, array: WireArray, use: Use, sized: boolean): WireArray {
  const { length, element } = array;
  const { correlations } = types;
  const conformance = array.conformance ?? (sized ? correlations.whole(use, 'size', length ?? 0) : undefined);
  const whole = array.conformance
    ? correlations.asLength(array.conformance)
    : correlations.whole(use, 'length', length ?? 0);
  return {
    ...array,
    element: element.kind === 'array' ? withAllBounds(types, element, use, sized) : element,
    length: sized ? undefined : length,
    size: sized ? 0 : array.size,
    conformance,
    variance: array.variance ?? whole,
  };
}
