/** Arrays, strings and what sized pointers point at. */
import { ndrMessages } from '../diagnostics/messages/ndr';
import type { SequenceForm } from '../model/forms';
import { isConformant, isInteger, type WireArray, type WireType } from './graph';
import { type TypeBuilder, Windows } from './types';
import { refuse, type Use } from './use';

export function buildSequence(types: TypeBuilder, form: SequenceForm, use: Use): WireType {
  const { site, bounds, range, array: declared } = form;
  const { name, pos } = site;
  const { constants, layout } = types.program;
  const isFromZero = [declared?.lower, bounds.min].every(
    (it) => !it || constants.tryEvaluate(it, site.home)?.value === 0n,
  );
  if (!isFromZero) refuse(site, 'the lower bound of an array must be 0');
  const length = declared && layout.arrayLength(declared);
  const sizedPointer = !declared;
  if (length !== undefined && length <= 0) refuse(site, 'an array needs at least one element');
  if (length !== undefined && (bounds.size ?? bounds.max))
    refuse(site, 'an array of fixed size takes no [size_is] or [max_is]');
  const conformance = types.correlations.size(form, use);

  if (form.isString) {
    const unit = types.build(form.element, use);
    if (!isInteger(unit) || unit.size > 2) refuse(site, 'a [string] must be of 8-bit or 16-bit characters');
    if (bounds.length ?? bounds.first ?? bounds.last)
      refuse(site, 'a [string] ends at its terminator, and takes no other length');
    if (range) types.require(Windows.Nt60, '[range] on a string', pos);
    const extent = { size: unit.size * (length ?? 0), align: unit.align };
    const wide = unit.size === 2;
    return { kind: 'string', name, pos, wide, length, conformance, range: conformance ? undefined : range, ...extent };
  }

  if (length === undefined && !conformance) refuse(site, 'nothing gives the size of the array', 'add [size_is]');
  if (range) types.require(Windows.Nt60, '[range] on an array', pos);
  const variance = types.correlations.length(form, use, length, conformance);
  const element = types.embedded(form.element, use);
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
