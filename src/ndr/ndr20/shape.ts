/** Which types NDR 2.0 can copy as a block, and what room they take in the buffer. */
import { alignUp } from '../../model/layout';
import {
  armTypes,
  type Correlation,
  isConformant,
  type WireArray,
  type WireScalar,
  type WireStruct,
  type WireType,
} from '../graph';
import { Reach, Reaches } from '../reach';
import type { Fc } from './format';

/** A pointer, a count and an offset all take this much of the buffer. */
const WIRE_WORD = 4;
const CONTEXT_HANDLE_SIZE = 20;
/** What midl.exe allows for padding before each compound type, when it works out a buffer's size. */
const COMPOUND_SLACK = 16;

export function scalarFc({ scalar, unsigned }: WireScalar): Fc {
  if (scalar === 'int3264') return unsigned ? 'UINT3264' : 'INT3264';
  if (scalar === 'status') return 'ERROR_STATUS_T';
  return scalar === 'ignored' ? 'IGNORE' : (scalar.toUpperCase() as Uppercase<typeof scalar>);
}

/** For a value that is compared or counted with, whose sign matters. */
export function integerFc({ size, scalar, unsigned }: WireScalar): Fc {
  if (scalar === 'enum16') return 'SHORT';
  if (scalar === 'hyper') return 'HYPER';
  if (size === 1) return unsigned ? 'USMALL' : 'SMALL';
  if (size === 2) return unsigned ? 'USHORT' : 'SHORT';
  return unsigned ? 'ULONG' : 'LONG';
}

export function scalarWireSize({ scalar, size }: WireScalar): number {
  return scalar === 'enum16' ? 2 : scalar === 'int3264' || scalar === 'ignored' ? WIRE_WORD : size;
}

function isVariable(correlation: Correlation | undefined): boolean {
  return correlation?.frame.kind === 'fields' && correlation.value.kind !== 'constant';
}

/** Whether a pointer's description reads other fields of the struct that holds the pointer. */
function readsFields(type: WireType): boolean {
  switch (type.kind) {
    case 'pointer':
      return readsFields(type.target);
    case 'array':
      return isVariable(type.conformance) || isVariable(type.variance) || readsFields(type.element);
    case 'string':
      return isVariable(type.conformance);
    case 'union':
      return isVariable(type.selector);
    case 'interface':
      return typeof type.iid !== 'string';
    default:
      return false;
  }
}

/** The pointers that a block holds: none, some, or some that read the fields beside them. */
export const enum Pointers {
  None = 0,
  Plain = 1,
  Correlated = 2,
  /** Some are in an array. */
  Repeated = 4,
}

function memo<K, V>(cache: Map<K, V>, key: K, compute: () => V): V {
  const known = cache.get(key) ?? compute();
  cache.set(key, known);
  return known;
}

export class Shapes {
  readonly reach = new Reach();
  private readonly alignments = new Map<WireType, number>();
  private readonly complexStructs = new Map<WireStruct, boolean>();
  private readonly heldPointers = new Map<WireStruct, number>();
  /** `Infinity` where only the call can tell. */
  private readonly bufferSizes = new Map<WireStruct, number>();

  /** With `zeroPadding` no struct with a gap is a block, so that what lies in the gap is not sent. */
  constructor(
    private readonly pointerSize: number,
    private readonly zeroPadding: boolean,
  ) {}

  wireAlign(type: WireType): number {
    switch (type.kind) {
      case 'scalar':
        return scalarWireSize(type);
      case 'array':
      case 'pipe':
        return this.wireAlign(type.element);
      case 'string':
        return type.align;
      case 'translated':
        return this.wireAlign(type.wire);
      case 'struct':
        return memo(this.alignments, type, () => this.mostAligned(type.members.map((member) => member.type)));
      case 'union':
        return memo(this.alignments, type, () => this.mostAligned([type.discriminant, ...armTypes(type.arms)]));
      default:
        return WIRE_WORD;
    }
  }

  mostAligned(types: readonly WireType[]): number {
    return types.reduce((most, type) => Math.max(most, this.wireAlign(type)), 1);
  }

  /** Whether it is the same bytes in memory and on the wire, and needs no check. */
  isBlock(type: WireType): boolean {
    switch (type.kind) {
      case 'scalar':
        return !type.range && type.scalar !== 'ignored' && scalarWireSize(type) === type.size;
      case 'pointer':
        return this.pointerSize === WIRE_WORD;
      case 'array':
        return !type.variance && !this.isComplexArray(type);
      case 'struct':
        return !this.isComplexStruct(type);
      default:
        return false;
    }
  }

  isComplexArray({ element, sizedPointer }: WireArray): boolean {
    if (!this.isBlock(element) || isConformant(element) || element.size % this.wireAlign(element) !== 0) return true;
    // The pointers of a `ref` array take no room on the wire.
    if (element.kind === 'pointer') return element.pointer === 'ref' || readsFields(element);
    // midl.exe does so on 64-bit targets, though the wire is the same either way.
    if (sizedPointer && element.kind === 'struct' && this.pointerSize > WIRE_WORD) return true;
    return (this.pointersIn(element) & Pointers.Repeated) !== 0;
  }

  isComplexStruct(type: WireStruct): boolean {
    return memo(this.complexStructs, type, () => {
      let end = 0;
      for (const member of type.members) {
        if (!this.fitsBlock(member.type) || alignUp(end, this.wireAlign(member.type)) !== member.offset) return true;
        if (this.zeroPadding && member.offset !== end) return true;
        end = member.offset + member.type.size;
      }
      return end !== type.size || this.reach.has(type, Reaches.Interface);
    });
  }

  /** A set of `Pointers`. */
  pointersIn(type: WireType): number {
    if (type.kind === 'pointer') return readsFields(type) ? Pointers.Correlated : Pointers.Plain;
    if (type.kind === 'array') {
      const inner = this.pointersIn(type.element);
      return inner && inner | Pointers.Repeated;
    }
    if (type.kind !== 'struct') return Pointers.None;
    return memo(this.heldPointers, type, () => type.members.reduce((all, { type }) => all | this.pointersIn(type), 0));
  }

  /** A bound on the room that a parameter takes, reckoned as midl.exe does. `Infinity` where only the call can tell. */
  bufferSize(type: WireType): number {
    switch (type.kind) {
      case 'scalar':
        return scalarWireSize(type) + Math.max(scalarWireSize(type), WIRE_WORD);
      case 'pointer':
        return WIRE_WORD + COMPOUND_SLACK + this.bufferSize(type.target);
      case 'contextHandle':
        return CONTEXT_HANDLE_SIZE + COMPOUND_SLACK;
      case 'array':
        if (type.length === undefined || !this.isBlock(type)) return Infinity;
        if (type.element.kind === 'array') return type.length * this.bufferSize(type.element);
        return type.size + COMPOUND_SLACK + this.beyond(type.element) * (this.pointersIn(type) ? type.length : 1);
      case 'struct': {
        if (type.tail || !this.isBlock(type)) return Infinity;
        const known = this.bufferSizes.get(type);
        if (known !== undefined) return known;
        // What a recursive type meets on its way back here.
        this.bufferSizes.set(type, Infinity);
        const size = type.members.reduce((sum, member) => sum + this.beyond(member.type), type.size + COMPOUND_SLACK);
        this.bufferSizes.set(type, size);
        return size;
      }
      default:
        return Infinity;
    }
  }

  /** The exact size on the wire of a type without pointers or counts, or else 0. */
  flatSize(type: WireType): number {
    if (type.kind === 'scalar') return scalarWireSize(type);
    return this.isBlock(type) && !isConformant(type) && !this.pointersIn(type) ? type.size : 0;
  }

  /** The size on the wire, which has no padding at its end, of a type whose every value is sent at its own offset. */
  verbatimSize(type: WireType): number | undefined {
    if (type.kind === 'scalar') return this.isBlock(type) ? type.size : undefined;
    if (type.kind === 'array' && !type.variance) {
      const one = this.verbatimSize(type.element);
      const { size } = type.element;
      return one && alignUp(one, this.wireAlign(type)) === size ? type.size - size + one : undefined;
    }
    if (type.kind !== 'struct') return undefined;
    let end = 0;
    for (const { type: part, offset } of type.members) {
      const size = this.verbatimSize(part);
      if (size === undefined || alignUp(end, this.wireAlign(part)) !== offset) return undefined;
      end = offset + size;
    }
    return end;
  }

  /** What a part of a block adds to the block's own bytes. */
  private beyond(type: WireType): number {
    return type.kind === 'scalar' ? 0 : this.bufferSize(type) - type.size;
  }

  /** Whether a struct that is copied as a block can hold it, and list all its pointers. */
  private fitsBlock(type: WireType): boolean {
    if (type.kind === 'string') return isConformant(type) && !type.range;
    if (type.kind === 'array' && isConformant(type))
      return !this.isComplexArray(type) && type.element.kind !== 'pointer';
    if (!this.isBlock(type)) return false;
    if (type.kind === 'pointer') return true;
    const pointers = this.pointersIn(type);
    // Their descriptions hold offsets from the inner struct, and only a flat one can be written out anew.
    return !(pointers & Pointers.Correlated && (pointers & Pointers.Repeated || isConformant(type)));
  }
}
