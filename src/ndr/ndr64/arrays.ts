/** Descriptions of arrays and strings. */
import type { WireArray, WireString } from '../graph';
import { zeroOffset } from './correlation';
import { bare, bits, type Fc64, fc, type Group, group, struct, u8, u16, u32, unrecorded, type Value } from './format';
import { Form, flatMembers, hasPointers } from './shape';
import { pointerInstances } from './structs';
import type { TypeWriter } from './types';

const ARRAY_FLAGS = { pointerInfo: 0x1, elementInfo: 0x2 } as const;
const STRING_SIZED = 0x1;

export function stringFormat(writer: TypeWriter, type: WireString, shift: number): Group {
  const { wide, length, conformance, range, size, align } = type;
  if (range) unrecorded('[range] on a string without a size');
  const code = `${length === undefined ? 'CONF_' : ''}${wide ? 'WCHAR' : 'CHAR'}_STRING` as const;
  const header = group([fc(code), group(bits(conformance ? STRING_SIZED : 0)), u16(align)]);
  if (length !== undefined) return struct('NON_CONFORMANT_STRING_FORMAT', [header, u32(size)]);
  if (!conformance) return struct('CONFORMANT_STRING_FORMAT', [header]);
  const fields = [header, writer.correlation(conformance, shift)];
  return group(fields, undefined, 'struct NDR64_SIZED_CONFORMANT_STRING_FORMAT');
}

export function arrayFormat(writer: TypeWriter, type: WireArray, shift: number): Group {
  const { element, conformance, variance, name } = type;
  const form = writer.shapes.formOf(element);
  const pointers = hasPointers(element);
  if (element.kind === 'pointer' && element.pointer === 'ref') unrecorded('an array of [ref] pointers');
  const flags = pointers ? ARRAY_FLAGS.pointerInfo : 0;
  const layout = (): Group[] => (pointers ? [repeatFormat(writer, type, shift)] : []);
  const header = (code: Fc64, own: number, dimensions = 0): Value[] => [
    fc(code),
    u8(writer.shapes.wireAlign(element) - 1),
    group(bits(own)),
    u8(dimensions),
  ];
  if (!conformance) {
    if (variance) unrecorded('a varying array of fixed size');
    if (form !== Form.Block) unrecorded('complex elements in an array of fixed size');
    return group(
      [struct('FIX_ARRAY_HEADER_FORMAT', [...header('FIX_ARRAY', flags), u32(type.size)]), ...layout()],
      name,
    );
  }
  if (element.kind === 'array') unrecorded('a conformant array of several dimensions');
  if (element.kind === 'string') unrecorded('an array of strings of fixed size');
  const size = writer.correlation(conformance, shift);
  const length = variance && writer.correlation(variance, shift);

  if (form !== Form.Block) {
    const code = form === Form.Forced ? 'FORCED_BOGUS_ARRAY' : 'BOGUS_ARRAY';
    const fixed = group([...header(code, ARRAY_FLAGS.elementInfo, 1), u32(0), writer.describe(element, shift)]);
    const varying = length ? [length, writer.fragments.share(zeroOffset())] : [bare(0), bare(0)];
    return group([struct('CONF_VAR_BOGUS_ARRAY_HEADER_FORMAT', [fixed, size, ...varying])], name);
  }
  if (length) {
    const fields = [...header('CONFVAR_ARRAY', flags), u32(element.size), size, length];
    return group([struct('CONF_VAR_ARRAY_HEADER_FORMAT', fields), ...layout()], name);
  }
  const head = struct('CONF_ARRAY_HEADER_FORMAT', [...header('CONF_ARRAY', flags), u32(element.size), size]);
  const info = struct('ARRAY_ELEMENT_INFO', [u32(element.size), writer.describe(element, shift)]);
  return group([head, ...layout(), info], name);
}

/** The pointers of each element. Those of a struct take their sizes from the element that they are in. */
function repeatFormat(writer: TypeWriter, { element, length }: WireArray, shift: number): Group {
  const ofStructs = element.kind === 'struct';
  const instances = pointerInstances(writer, ofStructs ? flatMembers(element) : [{ type: element, offset: 0, shift }]);
  const fields = [group([u8(Number(ofStructs)), u8(0)]), u16(0), u32(element.size), u32(0), u32(instances.length)];
  const repeat =
    length === undefined
      ? struct('REPEAT_FORMAT', [fc('VARIABLE_REPEAT'), ...fields])
      : struct('FIXED_REPEAT_FORMAT', [group([fc('FIXED_REPEAT'), ...fields]), u32(length)]);
  return group([repeat, group(instances.flat()), fc('END')]);
}
