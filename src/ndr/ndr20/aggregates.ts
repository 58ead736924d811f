/** Descriptions of structs and arrays, with the pointer layouts of those that are copied as a block. */
import { fail } from '../../diagnostics/diagnostic';
import { ndrMessages } from '../../diagnostics/messages/ndr';
import type { WireArray, WirePointer, WireStruct, WireType } from '../graph';
import { FC, type Fc, Fragment, type Label, MAX_SHORT } from './format';
import { Pointers, scalarFc } from './shape';
import type { TypeWriter } from './types';
import { checkRecordSize } from './unions';

const MAX_PAD = 7;
const MAX_ARRAY_SIZE = 0x7fffffff;

/** A member as the description lists it. `shift` is the offset of the struct that declares it. */
interface Member {
  readonly type: WireType;
  readonly offset: number;
  readonly shift: number;
}

interface PointerAt {
  readonly type: WirePointer;
  readonly offset: number;
  readonly target: Label | undefined;
}

/** An entry of a pointer layout: one pointer, or those of each element of `array`. */
interface Instance {
  readonly array: WireArray | undefined;
  readonly offset: number;
  readonly pointers: readonly PointerAt[];
}

/** In a block, an inner struct with sized pointers is written out, since their offsets now count from the outer one. */
function blockMembers(writer: TypeWriter, struct: WireStruct, shift: number): Member[] {
  return struct.members.flatMap(({ type, offset }) =>
    type.kind === 'struct' && writer.shapes.pointersIn(type) & Pointers.Correlated
      ? blockMembers(writer, type, shift + offset)
      : { type, offset: shift + offset, shift },
  );
}

/**
 * Describes the targets of a block's pointers, and lists the pointers. `base` is where the run-time library counts
 * correlations from: the start of the block, or of the array element that it is at.
 */
function instancesOf(writer: TypeWriter, { type, offset, shift }: Member, base: number): Instance[] {
  const held = writer.shapes.pointersIn(type);
  if (held === Pointers.None) return [];
  if (type.kind === 'pointer') {
    const target = writer.pointee(type, held & Pointers.Correlated ? shift - base : 0);
    return [{ array: undefined, offset, pointers: [{ type, offset, target }] }];
  }
  if (type.kind === 'array') {
    const element = instancesOf(writer, { type: type.element, offset, shift: offset }, offset);
    return [{ array: type, offset, pointers: element.flatMap((instance) => instance.pointers) }];
  }
  const members = type.kind === 'struct' ? type.members : [];
  return members.flatMap((member) =>
    instancesOf(writer, { type: member.type, offset: offset + member.offset, shift: offset }, base),
  );
}

function writePointerLayout(writer: TypeWriter, out: Fragment, instances: readonly Instance[]): void {
  if (instances.length === 0) return;
  out.fc('PP').fc('PAD');
  for (const { array, offset, pointers } of instances) {
    if (!array) {
      out.fc('NO_REPEAT').fc('PAD');
    } else {
      if (array.length !== undefined && !array.variance) out.fc('FIXED_REPEAT').fc('PAD').short(countOf(array));
      else out.fc('VARIABLE_REPEAT').fc(array.variance ? 'VARIABLE_OFFSET' : 'FIXED_OFFSET');
      out.short(array.element.size).short(offset).short(pointers.length);
    }
    for (const pointer of pointers) {
      // Its offsets in memory and in the buffer.
      writer.inlinePointer(out.short(pointer.offset).short(pointer.offset), pointer.type, pointer.target);
    }
  }
  out.fc('END');
}

function countOf({ length = 0, name, pos }: WireArray): number {
  if (length > MAX_SHORT) fail(ndrMessages.tooManyForStubs, pos, { name, limit: MAX_SHORT, what: 'complex elements' });
  return length;
}

/** The description of a part that is not written in line. */
function embeddedLabel(writer: TypeWriter, type: WireType, shift = 0): Label | undefined {
  return type.kind === 'pointer' || (type.kind === 'scalar' && !type.range) ? undefined : writer.describe(type, shift);
}

function writePart(out: Fragment, type: WireType, label: Label | undefined, pointer: Fc): void {
  if (label) out.fc('EMBEDDED_COMPLEX').byte(0).offsetTo(label);
  else if (type.kind !== 'scalar') out.fc(pointer);
  // It means the same to Windows, and Wine would skip the field.
  else out.fc(type.scalar === 'status' ? 'LONG' : scalarFc(type));
}

function writePadding(out: Fragment, size: number): void {
  for (let left = size; left > 0; left -= MAX_PAD) {
    const pad = Math.min(left, MAX_PAD);
    out.byte(FC.STRUCTPAD1 + pad - 1, `FC_STRUCTPAD${pad}`);
  }
}

/** `listsPointers` is false where the array's struct lists them. */
export function describeArray(writer: TypeWriter, type: WireArray, shift: number, listsPointers: boolean): number {
  const { element, conformance, variance, name, pos } = type;
  const { shapes, correlations } = writer;
  if (element.size > MAX_SHORT) fail(ndrMessages.elementTooBig, pos, { name, size: element.size });
  const alignment = shapes.wireAlign(type) - 1;
  const label = embeddedLabel(writer, element, shift);
  const out = new Fragment();
  if (shapes.isComplexArray(type)) {
    const target = element.kind === 'pointer' ? writer.pointee(element, shift) : undefined;
    out.fc('BOGUS_ARRAY').byte(alignment).short(countOf(type));
    correlations.write(out, conformance, shift);
    correlations.write(out, variance, shift);
    if (element.kind === 'pointer') writer.inlinePointer(out, element, target);
    else writePart(out, element, label, 'POINTER');
    return writer.format.share(out.end());
  }

  const instances = listsPointers ? instancesOf(writer, { type, offset: 0, shift: 0 }, 0) : [];
  const large = type.size > MAX_SHORT;
  if (conformance) {
    out
      .fc(variance ? 'CVARRAY' : 'CARRAY')
      .byte(alignment)
      .short(element.size);
    correlations.write(out, conformance, shift);
  } else {
    if (type.size > MAX_ARRAY_SIZE)
      fail(ndrMessages.tooManyForStubs, pos, { name, limit: MAX_ARRAY_SIZE, what: 'bytes' });
    out.fc(variance ? (large ? 'LGVARRAY' : 'SMVARRAY') : large ? 'LGFARRAY' : 'SMFARRAY').byte(alignment);
    for (const value of variance ? [type.size, type.length ?? 0] : [type.size]) {
      if (large) out.long(value);
      else out.short(value);
    }
    if (variance) out.short(element.size);
  }
  if (variance) correlations.write(out, variance, shift);
  writePointerLayout(writer, out, instances);
  writePart(out, element, label, 'LONG');
  return writer.format.share(out.end());
}

export function describeStruct(writer: TypeWriter, type: WireStruct): number {
  checkRecordSize(type);
  const { tail } = type;
  const complex = writer.shapes.isComplexStruct(type);
  const all = complex ? type.members.map((member) => ({ ...member, shift: 0 })) : blockMembers(writer, type, 0);
  const members = all.filter((member) => member.type !== tail);
  const labels = members.map((member) => embeddedLabel(writer, member.type));
  const array = tail && (complex ? writer.describe(tail) : writer.bareTail(tail));
  const writeMembers = (out: Fragment): Fragment => {
    let end = 0;
    members.forEach((member, index) => {
      writePadding(out, member.offset - end);
      writePart(out, member.type, labels[index], complex ? 'POINTER' : 'LONG');
      end = member.offset + member.type.size;
    });
    writePadding(out, type.size - end);
    return out.end();
  };
  const header = (fc: Fc): Fragment =>
    new Fragment()
      .fc(fc)
      .byte(writer.shapes.wireAlign(type) - 1)
      .short(type.size);

  if (complex) {
    const pointers = members.flatMap(({ type }) => (type.kind === 'pointer' ? type : []));
    const targets = pointers.map((pointer) => writer.pointee(pointer, 0));
    const out = header('BOGUS_STRUCT').offsetTo(array).short(0, 'No pointer layout');
    const toLayout = out.last;
    const at = out.size - 2;
    writeMembers(out);
    if (pointers.length > 0) {
      toLayout.value = out.size - at;
      toLayout.comment = `Offset= ${toLayout.value} to the pointer layout`;
    }
    for (const [index, pointer] of pointers.entries()) writer.inlinePointer(out, pointer, targets[index]);
    return pointers.length > 0 ? writer.format.append(out) : writer.format.share(out);
  }

  const instances = all.flatMap((member) => instancesOf(writer, member, 0));
  const varying = tail && (tail.kind === 'string' || tail.variance);
  const withPointers = instances.length > 0;
  const out = header(
    varying ? 'CVSTRUCT' : tail ? (withPointers ? 'CPSTRUCT' : 'CSTRUCT') : withPointers ? 'PSTRUCT' : 'STRUCT',
  );
  if (array) out.offsetTo(array);
  writePointerLayout(writer, out, instances);
  return writer.format.share(writeMembers(out));
}
