/**
 * The type format string. Descriptions come in midl.exe's order and are shared where it shares them: a pointer
 * stands before its target, and anything else after its parts.
 */
import { fail } from '../../diagnostics/diagnostic';
import { frontEndMessages } from '../../diagnostics/messages/front-end';
import type { Program } from '../../model/program';
import { pointerSize } from '../../options';
import { NO_POS, type Pos } from '../../source/positions';
import {
  isConformant,
  type Range,
  type WireInterface,
  type WirePipe,
  type WirePointer,
  type WireScalar,
  type WireString,
  type WireTranslated,
  type WireType,
} from '../graph';
import { Tables } from '../tables';
import { refuse } from '../use';
import { describeArray, describeStruct } from './aggregates';
import { CorrelationWriter, type DescriptorForm } from './correlation';
import { FC, type Fc, FormatString, Fragment, flagNames, type Label, MAX_SHORT } from './format';
import { integerFc, Shapes, scalarFc } from './shape';
import { checkRecordSize, UnionWriter } from './unions';

const POINTER_FLAGS = {
  all_nodes: 0x01,
  dont_free: 0x02,
  alloced_on_stack: 0x04,
  simple_pointer: 0x08,
  pointer_deref: 0x10,
  /** Check that a null pointer has a size of 0. */
  maybenull_sizeis: 0x20,
} as const;

const enum UserMarshalFlag {
  Ref = 0x40,
  Unique = 0x80,
}

const enum PresentedFlag {
  Array = 0x10,
  Align4 = 0x20,
  Align8 = 0x40,
}

/** Descriptions that are being made at once, each for the one before. It keeps a long chain off the stack's end. */
const MAX_DEPTH = 400;

/** A pointer's own description can hold such a target in place of an offset. */
export function isSimpleTarget(target: WireType): target is WireScalar | WireString {
  if (target.kind === 'scalar') return !target.range;
  return target.kind === 'string' && isConformant(target) && !target.conformance && !target.range;
}

export class TypeWriter {
  readonly format: FormatString;
  readonly tables = new Tables();
  readonly shapes: Shapes;
  readonly correlations: CorrelationWriter;
  /** In an `[out]` parameter of a COM method, where the old target of a unique pointer is freed. */
  objectOut = false;
  /** The parameter in hand, for errors. */
  pos: Pos = NO_POS;
  private readonly unions = new UnionWriter(this);
  private readonly labels = new Map<WireType, Label>();
  private readonly objectOutLabels = new Map<WireType, Label>();
  private depth = 0;

  constructor(
    private readonly program: Program,
    form: DescriptorForm,
    /** The stubs are for Windows Vista or later, which checks more. */
    private readonly vista: boolean,
  ) {
    const size = pointerSize(program.options.target);
    this.format = new FormatString(program.options.formatOpt);
    this.shapes = new Shapes(size, vista && program.options.zeroPadding);
    this.correlations = new CorrelationWriter(form, size, this.tables);
    // No description starts at 0.
    this.format.append(new Fragment().short(0));
  }

  /** `shift`: see `CorrelationWriter.write`. */
  describe(type: WireType, shift = 0): Label {
    if (this.depth > MAX_DEPTH) {
      fail(frontEndMessages.limitExceeded, this.pos, {
        what: 'the chain of types in this parameter',
        limit: MAX_DEPTH,
      });
    }
    this.depth++;
    try {
      return this.describeNode(type, shift);
    } finally {
      this.depth--;
    }
  }

  /** A pointer that stands alone. `target` describes a target whose form depends on the parameter. */
  pointer(type: WirePointer, onStack: boolean, target: () => Label): { readonly label: Label; readonly target: Label } {
    const out = new Fragment();
    const simple = this.pointerHead(out, type, onStack);
    if (!simple) out.offsetTo(undefined);
    const start = this.format.append(out);
    if (!simple) out.last.target = target();
    const offset = this.format.settle(out, start);
    return { label: { offset }, target: out.last.target ?? { offset: offset + 2 } };
  }

  /** Describes the target of a pointer that will stand within another description. */
  pointee({ target }: WirePointer, shift: number): Label | undefined {
    return isSimpleTarget(target) ? undefined : this.describe(target, shift);
  }

  inlinePointer(out: Fragment, type: WirePointer, target: Label | undefined): void {
    if (!this.pointerHead(out, type, false)) out.offsetTo(target);
  }

  /** `target`'s description after a range, or after the flags and number of a context handle's type. */
  supplemented(fc: Fc, first: number, second: number, target: Fragment): Label {
    const SUPPLEMENT_REST = 10;
    const out = new Fragment().fc('SUPPLEMENT').fc(fc).short(SUPPLEMENT_REST, `Offset= ${SUPPLEMENT_REST}`);
    return this.shared(out.long(first).long(second).include(target));
  }

  shared(fragment: Fragment): Label {
    return { offset: this.format.share(fragment) };
  }

  private unshared(fragment: Fragment): Label {
    return { offset: this.format.append(fragment) };
  }

  private describeNode(type: WireType, shift: number): Label {
    switch (type.kind) {
      case 'scalar':
        return this.unshared(type.range ? rangeOf(type, type.range) : new Fragment().fc(scalarFc(type)).fc('PAD'));
      case 'pointer':
        return this.pointer(type, false, () => this.describe(type.target, shift)).label;
      case 'interface':
        return this.interfacePointer(type, shift);
      case 'string':
        return this.string(type, shift);
      case 'array':
        return this.once(shift ? undefined : this.labels, type, () => describeArray(this, type, shift, true));
      case 'struct':
        return this.once(this.labels, type, () => describeStruct(this, type));
      case 'union':
        return this.once(shift && type.selector ? undefined : this.labels, type, () =>
          this.unions.describe(type, shift),
        );
      case 'translated':
        return this.once(this.objectOut ? this.objectOutLabels : this.labels, type, () => this.translated(type));
      case 'systemHandle':
        return this.shared(new Fragment().fc('SYSTEM_HANDLE').byte(type.resource).long(type.access));
      case 'pipe':
        return this.pipe(type);
      case 'contextHandle':
      case 'binding':
        return refuse({ name: 'this handle', pos: this.pos }, 'a handle can only be a parameter or a result');
    }
  }

  /** The label exists before the description does, so that a recursive type can refer to it. */
  once(cache: Map<WireType, Label> | undefined, type: WireType, describe: () => number): Label {
    const known = cache?.get(type);
    if (known) return known;
    const label: Label = { offset: undefined };
    cache?.set(type, label);
    label.offset = describe();
    return label;
  }

  /** The conformant array of a struct that lists the array's pointers itself. */
  bareTail(type: WireType): Label {
    if (type.kind !== 'array') return this.describe(type);
    return this.once(this.labels, type, () => describeArray(this, type, 0, false));
  }

  /** True if the target is simple, and so has been written too. */
  private pointerHead(out: Fragment, type: WirePointer, onStack: boolean): boolean {
    const { pointer, target, allNodes, dontFree } = type;
    const simple = isSimpleTarget(target);
    let flags = simple ? POINTER_FLAGS.simple_pointer : 0;
    if (allNodes) flags |= POINTER_FLAGS.all_nodes;
    if (dontFree) flags |= POINTER_FLAGS.dont_free;
    if (onStack) flags |= POINTER_FLAGS.alloced_on_stack;
    if (target.kind === 'pointer' || target.kind === 'interface') flags |= POINTER_FLAGS.pointer_deref;
    const sized = (target.kind === 'array' || target.kind === 'string') && target.conformance;
    if (sized && this.vista && pointer !== 'ref' && !type.anySizeIfNull) flags |= POINTER_FLAGS.maybenull_sizeis;
    const unique = this.objectOut && this.depth > 0 ? 'OP' : 'UP';
    const names = flagNames(flags, POINTER_FLAGS).map((name) => ` [${name}]`);
    out.pair(pointer === 'ref' ? 'RP' : pointer === 'full' ? 'FP' : unique, flags, names.join(''));
    if (simple) out.fc(target.kind === 'scalar' ? scalarFc(target) : conformantStringFc(target)).fc('PAD');
    return simple;
  }

  private interfacePointer({ iid }: WireInterface, shift: number): Label {
    const out = new Fragment().fc('IP');
    if (typeof iid !== 'string') {
      this.correlations.write(out.fc('PAD'), iid, shift);
      return this.unshared(out);
    }
    const digits = iid.replaceAll('-', '');
    const part = (from: number, to: number): number => Number.parseInt(digits.slice(from, to), 16);
    out.fc('CONSTANT_IID').long(part(0, 8)).short(part(8, 12)).short(part(12, 16));
    for (let at = 16; at < digits.length; at += 2) out.byte(part(at, at + 2));
    return this.shared(out);
  }

  private string(type: WireString, shift: number): Label {
    const out = new Fragment();
    const { length, conformance, range } = type;
    if (length !== undefined) {
      if (length > MAX_SHORT) refuse(type, `a string of fixed size holds at most ${MAX_SHORT} characters`);
      return this.shared(
        out
          .fc(type.wide ? 'WSTRING' : 'CSTRING')
          .fc('PAD')
          .short(length),
      );
    }
    const fc = conformantStringFc(type);
    out.fc(fc).fc(conformance ? 'STRING_SIZED' : 'PAD');
    if (conformance) this.correlations.write(out, conformance, shift);
    return range ? this.supplemented(fc, Number(range.low), Number(range.high), out) : this.shared(out);
  }

  private translated(type: WireTranslated): number {
    const { wire, presented, how } = type;
    checkRecordSize(type);
    const target = this.describe(wire);
    let flags = this.shapes.wireAlign(wire) - 1;
    const out = new Fragment();
    if (how === 'userMarshal') {
      if (wire.kind === 'pointer') flags |= wire.pointer === 'ref' ? UserMarshalFlag.Ref : UserMarshalFlag.Unique;
      out.fc('USER_MARSHAL').byte(flags).short(this.tables.userMarshals.indexOf(type));
    } else {
      if (presented && this.program.types.of(presented).type.kind === 'array') flags |= PresentedFlag.Array;
      else if (type.align >= 4) flags |= type.align === 4 ? PresentedFlag.Align4 : PresentedFlag.Align8;
      out.fc(how === 'transmitAs' ? 'TRANSMIT_AS' : 'REPRESENT_AS');
      out.byte(flags).short(this.tables.transmitters.indexOf(type));
    }
    const wireSize = this.shapes.flatSize(wire);
    out.short(presented ? type.size : `sizeof(${type.presentedName})`, presented ? undefined : 'size in memory');
    return this.format.share(out.short(wireSize > MAX_SHORT ? 0 : wireSize).offsetTo(target));
  }

  private pipe(type: WirePipe): Label {
    const { element } = type;
    // The library copies the elements as a block where the two sizes let it, whatever their description says.
    const wireSize =
      this.shapes.verbatimSize(element) ??
      refuse(type, 'each field of the elements of a pipe must lie alike in memory and on the wire, and need no check');
    checkRecordSize({ ...type, size: element.size });
    const target = this.describe(element);
    const out = new Fragment().fc('PIPE').byte(this.shapes.wireAlign(element) - 1);
    return this.unshared(out.offsetTo(target).short(element.size).short(wireSize));
  }
}

function conformantStringFc({ wide }: WireString): Fc {
  return wide ? 'C_WSTRING' : 'C_CSTRING';
}

/** midl.exe names the signed type. That compares rightly only while the bounds fit it. */
function rangeOf(type: WireScalar, { low, high }: Range): Fragment {
  const plain = scalarFc(type);
  const needsSign = type.unsigned ? high >= 1n << BigInt(type.size * 8 - 1) : type.scalar === 'char';
  const fc = needsSign || plain === 'ERROR_STATUS_T' ? integerFc(type) : plain;
  return new Fragment().fc('RANGE').byte(FC[fc], `FC_${fc}`).long(Number(low)).long(Number(high));
}
