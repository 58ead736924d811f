/** Which types NDR64 can copy as a block, and what room they take in the buffer. */
import { alignUp } from '../../model/layout';
import {
  armTypes,
  isConformant,
  type ScalarName,
  type WireInterface,
  type WirePointer,
  type WireScalar,
  type WireStruct,
  type WireType,
} from '../graph';
import { type Fc64, POINTER_SIZE, unrecorded } from './format';

const CONTEXT_HANDLE_SIZE = 20;
/** What midl.exe allows for padding before a scalar, at least, and before each compound type. */
const SLACK = { scalar: 4, compound: 16 } as const;

/** Every scalar has the same size on the wire as in memory. */
const SCALARS: Readonly<Record<Exclude<ScalarName, 'ignored'>, Fc64>> = {
  byte: 'INT8',
  char: 'CHAR',
  small: 'INT8',
  wchar: 'WCHAR',
  short: 'INT16',
  long: 'INT32',
  hyper: 'INT64',
  float: 'FLOAT32',
  double: 'FLOAT64',
  enum16: 'INT32',
  enum32: 'INT32',
  int3264: 'INT64',
  status: 'ERROR_STATUS_T',
};

export function scalarFc({ scalar }: WireScalar): Fc64 {
  return scalar === 'ignored' ? unrecorded('[ignore]') : SCALARS[scalar];
}

/** For a value that is compared or counted with, whose sign matters. */
export function integerFc({ size, unsigned }: WireScalar): Fc64 {
  return `${unsigned ? 'UINT' : 'INT'}${(size * 8) as 8 | 16 | 32 | 64}`;
}

export function isPointer(type: WireType): type is WirePointer | WireInterface {
  return type.kind === 'pointer' || type.kind === 'interface';
}

export const enum Form {
  /** The same bytes in memory and on the wire. */
  Block,
  /** Likewise, but it is taken apart to check a range, or to keep what lies in its padding off the wire. */
  Forced,
  Complex,
}

/** A member that is no struct. `shift` is the offset of the struct that declares it. */
export interface Member {
  readonly type: WireType;
  readonly offset: number;
  readonly shift: number;
}

/** NDR64 describes a struct with the members of its inner structs written out. */
export function flatMembers(struct: WireStruct, shift = 0): Member[] {
  return struct.members.flatMap(({ type, offset }) =>
    type.kind === 'struct' ? flatMembers(type, shift + offset) : { type, offset: shift + offset, shift },
  );
}

export function hasPointers(type: WireType): boolean {
  if (type.kind === 'array') return hasPointers(type.element);
  return type.kind === 'struct' ? type.members.some((member) => hasPointers(member.type)) : isPointer(type);
}

export class Shapes {
  private readonly alignments = new Map<WireType, number>();
  private readonly unpackedEnds = new Map<WireStruct, number>();
  private readonly forms = new Map<WireStruct, Form>();
  private readonly bufferSizes = new Map<WireStruct, number>();

  constructor(private readonly zeroPadding: boolean) {}

  wireAlign(type: WireType): number {
    switch (type.kind) {
      case 'scalar':
      case 'string':
        return type.align;
      case 'array':
      case 'pipe':
        return this.wireAlign(type.element);
      case 'translated':
        return this.wireAlign(type.wire);
      case 'struct':
      case 'union': {
        const parts =
          type.kind === 'struct' ? type.members.map((it) => it.type) : [type.discriminant, ...armTypes(type.arms)];
        const align = this.alignments.get(type) ?? this.mostAligned(parts);
        this.alignments.set(type, align);
        return align;
      }
      default:
        return POINTER_SIZE;
    }
  }

  mostAligned(types: readonly WireType[]): number {
    return types.reduce((most, type) => Math.max(most, this.wireAlign(type)), 1);
  }

  /** Where the last member would end in memory if nothing were packed. */
  unpackedEnd(type: WireStruct): number {
    const known = this.unpackedEnds.get(type);
    if (known !== undefined) return known;
    let end = 0;
    for (const { type: part } of type.members) end = alignUp(end, this.wireAlign(part)) + this.unpackedSize(part);
    this.unpackedEnds.set(type, end);
    return end;
  }

  private unpackedSize(type: WireType): number {
    if (type.kind === 'struct') return alignUp(this.unpackedEnd(type), this.wireAlign(type));
    if (type.kind === 'array') return (type.length ?? 0) * this.unpackedSize(type.element);
    if (type.kind !== 'union') return type.size;
    const arms = armTypes(type.arms);
    const start = type.selector ? 0 : alignUp(type.discriminant.size, this.mostAligned(arms));
    const size = start + arms.reduce((most, arm) => Math.max(most, this.unpackedSize(arm)), 0);
    return alignUp(size, type.selector ? this.mostAligned(arms) : this.wireAlign(type));
  }

  formOf(type: WireType): Form {
    if (type.kind === 'scalar') return type.scalar === 'ignored' ? Form.Complex : type.range ? Form.Forced : Form.Block;
    if (type.kind === 'array') return type.variance ? Form.Complex : this.formOf(type.element);
    if (type.kind !== 'struct') return isPointer(type) ? Form.Block : Form.Complex;
    const form = this.forms.get(type) ?? this.structForm(type);
    this.forms.set(type, form);
    return form;
  }

  /** A bound on the room that a parameter takes, reckoned as midl.exe does. `Infinity` where only the call can tell. */
  bufferSize(type: WireType): number {
    if (type.kind === 'scalar') return type.size + Math.max(type.size, SLACK.scalar);
    if (type.kind === 'pointer') return POINTER_SIZE + SLACK.compound + this.bufferSize(type.target);
    if (type.kind === 'contextHandle') return CONTEXT_HANDLE_SIZE + SLACK.compound;
    if (isConformant(type) || this.formOf(type) !== Form.Block) return Infinity;
    if (type.kind === 'array') {
      const { element, length = 0, size } = type;
      if (!hasPointers(type)) return size + SLACK.compound;
      // The targets follow the array without a gap.
      const target = element.kind === 'pointer' && element.target.kind === 'scalar' ? element.target.size : Infinity;
      return size + SLACK.compound + length * target;
    }
    if (type.kind !== 'struct') return Infinity;
    const known = this.bufferSizes.get(type);
    if (known !== undefined) return known;
    // What a recursive type meets on its way back here.
    this.bufferSizes.set(type, Infinity);
    let size = type.size + SLACK.compound;
    for (const { type: part } of flatMembers(type))
      if (part.kind !== 'scalar') size += this.bufferSize(part) - part.size;
    this.bufferSizes.set(type, size);
    return size;
  }

  /** On the wire a struct is padded at its end too, and midl.exe sends that padding as it is. */
  private structForm(type: WireStruct): Form {
    let form = Form.Block;
    let end = 0;
    for (const { type: part, offset } of type.members) {
      if (alignUp(end, this.wireAlign(part)) !== offset) return Form.Complex;
      form = Math.max(form, this.formOf(part), offset !== end && this.zeroPadding ? Form.Forced : Form.Block);
      end = offset + part.size;
    }
    return type.tail || alignUp(end, this.wireAlign(type)) === type.size ? form : Form.Complex;
  }
}
