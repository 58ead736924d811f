/** Descriptions of structs, and the lists of the pointers in whatever is copied as a block. */
import type { WireStruct, WireType } from '../graph';
import { bare, bits, type Fc64, fc, type Group, group, struct, u8, u16, u32, unrecorded, type Value } from './format';
import { Form, flatMembers, hasPointers, isPointer, type Member, scalarFc } from './shape';
import type { TypeWriter } from './types';

const FLAGS = { pointerInfo: 0x1, memberInfo: 0x2, confArray: 0x4 } as const;

/** For each pointer of a block, its offset and its description. */
export function pointerInstances(writer: TypeWriter, members: readonly Member[]): Value[][] {
  return members.flatMap(({ type, offset, shift }) => {
    if (!isPointer(type))
      return hasPointers(type) ? unrecorded('an array of pointers within a struct or an array') : [];
    return [[struct('POINTER_INSTANCE_HEADER_FORMAT', [u32(offset), u32(0)]), writer.pointer(type, shift)]];
  });
}

function header(code: Fc64, align: number, flags: number, size: number, dimensions = 0): Value[] {
  return [fc(code), u8(align - 1), group(bits(flags)), u8(dimensions), u32(size)];
}

function block(writer: TypeWriter, members: readonly Member[], align: number, size: number, name: string): Group {
  const noRepeat = struct('NO_REPEAT_FORMAT', [fc('NO_REPEAT'), u8(0), u16(0), u32(0)]);
  const layout = pointerInstances(writer, members).flatMap((instance) => [noRepeat, ...instance]);
  if (layout.length === 0) return group([struct('STRUCTURE_HEADER_FORMAT', header('STRUCT', align, 0, size))], name);
  const head = struct('STRUCTURE_HEADER_FORMAT', header('PSTRUCT', align, FLAGS.pointerInfo, size));
  return group([head, group([...layout, fc('END')])], name);
}

export function structFormat(writer: TypeWriter, type: WireStruct): Group {
  const { tail, name, size } = type;
  const { shapes } = writer;
  const align = shapes.wireAlign(type);
  const form = shapes.formOf(type);
  if (tail) checkTail(type, tail, form);
  const array = tail && writer.describe(tail);
  if (form === Form.Block) {
    if (!array) return block(writer, flatMembers(type), align, size, name);
    const fields = [...header('CONF_STRUCT', align, FLAGS.confArray, size), array];
    return group([struct('CONF_STRUCTURE_HEADER_FORMAT', fields)], name);
  }

  const { members, pointers } = new MemberLayout(writer, type);
  const flags = FLAGS.memberInfo | (pointers.length > 0 ? FLAGS.pointerInfo : 0);
  // The first two are the layouts of another version of the struct, which there is not.
  const layouts = [bare(0), bare(0), pointers.length > 0 ? writer.fragments.share(group(pointers)) : bare(0)];
  const head = array
    ? struct('CONF_BOGUS_STRUCTURE_HEADER_FORMAT', [
        ...header('CONF_BOGUS_STRUCT', align, flags | FLAGS.confArray, size, 1),
        ...layouts,
        array,
      ])
    : struct('BOGUS_STRUCTURE_HEADER_FORMAT', [
        ...header(form === Form.Forced ? 'FORCED_BOGUS_STRUCT' : 'BOGUS_STRUCT', align, flags, size),
        ...layouts,
      ]);
  return group([head, group(members)], name);
}

function checkTail(type: WireStruct, tail: WireType, form: Form): void {
  if (type.members.at(-1)?.type !== tail) unrecorded('a conformant struct within another');
  if (tail.kind !== 'array' || tail.variance) unrecorded('a struct that ends in a string or a varying array');
  if (form === Form.Forced) unrecorded('a conformant struct with padding or a [range]');
  if (form === Form.Block && hasPointers(type)) unrecorded('a conformant struct with pointers');
}

function simpleMember(code: Fc64): Group {
  return struct('SIMPLE_MEMBER_FORMAT', [fc(code), u8(0), u16(0), u32(0)]);
}

/**
 * The members of a struct that is taken apart. As in midl.exe, a run of members that lies alike in memory and on the
 * wire becomes one region, unless it is the last thing in the struct or the struct has padding to hide.
 */
class MemberLayout {
  readonly members: Value[] = [];
  readonly pointers: Value[] = [];
  private run: Member[] = [];
  /** In memory, after the last member. */
  private end = 0;
  /** The buffer is known to be `since` bytes past a multiple of `align`. */
  private known: { align: number; since: number };
  private readonly regions: boolean;

  constructor(
    private readonly writer: TypeWriter,
    private readonly type: WireStruct,
  ) {
    const { shapes } = writer;
    this.known = { align: shapes.wireAlign(type), since: 0 };
    const last = type.members[type.members.length - 1];
    this.regions = shapes.formOf(type) === Form.Complex && last.offset + last.type.size === type.size;
    this.addStruct(type, 0);
    this.flush(false);
    this.members.push(simpleMember('END'));
  }

  private addStruct(type: WireStruct, shift: number): void {
    const { shapes } = this.writer;
    const align = shapes.wireAlign(type);
    this.padTo(shift);
    if (shapes.wireAlign(type.members[0].type) < align && !this.isAligned(align)) this.alignBuffer(align);
    for (const { type: part, offset } of type.members) {
      if (part.kind === 'struct') this.addStruct(part, shift + offset);
      else if (part === type.tail) this.padTo(shift + offset);
      else this.add({ type: part, offset: shift + offset, shift });
    }
    if (type.tail) return;
    const isPadded = this.end < shift + type.size;
    this.padTo(shift + type.size);
    // Packing takes the padding out of memory, but not off the wire.
    if (type.align < align ? shapes.unpackedEnd(type) % align !== 0 : isPadded) this.alignBuffer(align);
  }

  private add(member: Member): void {
    const { type, offset } = member;
    const { shapes } = this.writer;
    const align = shapes.wireAlign(type);
    const isBlock = shapes.formOf(type) === Form.Block;
    this.padTo(offset);
    // The sizes of a region's pointers count from its start, which must then be the struct's.
    const mayJoin = isBlock && (!hasPointers(type) || (this.run[0] ?? member).offset === 0);
    if (this.regions && mayJoin && this.isAligned(align)) {
      this.run.push(member);
    } else {
      this.flush(true);
      this.single(member);
      if (!this.isAligned(align)) this.known = { align, since: 0 };
    }
    if (isBlock || type.kind === 'scalar') this.known.since += type.size;
    else this.known = { align: 1, since: 0 };
    this.end = offset + type.size;
  }

  private isAligned(align: number): boolean {
    return align <= this.known.align && this.known.since % align === 0;
  }

  private padTo(offset: number): void {
    if (offset === this.end) return;
    this.flush(true);
    this.members.push(struct('MEMPAD_FORMAT', [fc('STRUCTPADN'), u8(0), u16(offset - this.end), u32(0)]));
    this.end = offset;
  }

  private alignBuffer(align: number): void {
    this.flush(true);
    this.members.push(struct('BUFFER_ALIGN_FORMAT', [fc('BUFFER_ALIGN'), u8(align - 1), u16(0), u32(0)]));
    this.known = { align, since: 0 };
  }

  private flush(asRegion: boolean): void {
    const { run, writer } = this;
    this.run = [];
    if (!asRegion || run.length < 2) {
      for (const member of run) this.single(member);
      return;
    }
    const align = writer.shapes.wireAlign(run[0].type);
    const size = run.reduce((sum, { type }) => sum + type.size, 0);
    if (run.some(({ type }) => hasPointers(type))) {
      this.embed(writer.fragments.share(block(writer, run, align, size, this.type.name)));
    } else {
      this.members.push(struct('SIMPLE_REGION_FORMAT', [fc('STRUCT'), u8(align - 1), u16(size), u32(0)]));
    }
  }

  private single({ type, shift }: Member): void {
    if (isPointer(type)) {
      this.members.push(simpleMember('POINTER'));
      this.pointers.push(this.writer.pointer(type, shift));
    } else if (type.kind === 'scalar' && !type.range) {
      this.members.push(simpleMember(scalarFc(type)));
    } else {
      this.embed(this.writer.describe(type, shift));
    }
  }

  private embed(type: Value): void {
    this.members.push(struct('EMBEDDED_COMPLEX_FORMAT', [fc('EMBEDDED_COMPLEX'), u8(0), u16(0), type]));
  }
}
