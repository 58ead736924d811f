/** Correlation descriptors: where the run-time library finds a size, a length, a discriminant or an IID. */
import type { Correlation, Expression, Variable, WireType } from '../graph';
import type { Tables } from '../tables';
import { FC, type Fc, type Fragment, flagNames } from './format';
import { integerFc } from './shape';

const enum Source {
  Field = 0x00,
  FieldOfPointer = 0x10,
  Parameter = 0x20,
  Constant = 0x40,
}

const FLAGS = { early: 0x01, split: 0x02, iid_is: 0x04, range: 0x10 } as const;
const NO_DESCRIPTOR = 0xffffffff;
const MAX_CONSTANT = 0xffffffn;
const MAX_OFFSET = 0x7fff;

/** `short` has no flags (`/no_robust`); `ranged` adds a range to every descriptor of the file. */
export type DescriptorForm = 'short' | 'robust' | 'ranged';

/** All that a descriptor can say by itself: one variable, and at most one operation on it. */
interface Simple {
  readonly variable: Variable;
  readonly offset: number;
  readonly type: WireType;
  readonly operation: Fc | undefined;
}

function simple(value: Expression): Simple | undefined {
  if (value.kind === 'variable') return { ...value, operation: undefined };
  if (value.kind === 'deref' && value.pointer.kind === 'variable' && value.offset === 0) {
    return { ...value.pointer, type: value.type, operation: 'DEREFERENCE' };
  }
  if (value.kind !== 'binary' || value.left.kind !== 'variable' || value.right.kind !== 'constant') return undefined;
  const operations: Record<string, Fc> = { '/2': 'DIV_2', '*2': 'MULT_2', '+1': 'ADD_1', '-1': 'SUB_1' };
  const operation = operations[`${value.operator}${value.right.value}`];
  return operation && { ...value.left, operation };
}

export class CorrelationWriter {
  constructor(
    readonly form: DescriptorForm,
    private readonly pointerSize: number,
    private readonly tables: Tables,
  ) {}

  /** `shift` is where the struct of the variables lies within the struct that the run-time library is at. */
  write(out: Fragment, correlation: Correlation | undefined, shift: number): void {
    let flags = 0;
    if (correlation) {
      if (this.writeSource(out, correlation, shift)) flags |= FLAGS.early;
      if (correlation.split) flags |= FLAGS.split;
      if (correlation.role === 'iid') flags |= FLAGS.iid_is;
      if (correlation.range) flags |= FLAGS.range;
    } else {
      out.long(NO_DESCRIPTOR, '-1');
    }
    if (this.form === 'short') return;
    out.short(flags, `Corr flags: ${flagNames(flags, FLAGS).join(', ')}`);
    if (this.form !== 'ranged') return;
    const range = correlation?.range;
    out.byte(range ? 1 : 0, range ? 'correlation range' : 'no range').byte(0);
    out.long(Number(range?.low ?? 0)).long(Number(range?.high ?? 0));
  }

  /** True if the value has been read by the time that the described thing is, and so can be checked at once. */
  private writeSource(out: Fragment, correlation: Correlation, shift: number): boolean {
    const { value, first, frame, subject, behindPointer } = correlation;
    if (!first && value.kind === 'constant' && value.value >= 0n && value.value <= MAX_CONSTANT) {
      const count = Number(value.value);
      out.byte(Source.Constant, `Corr desc: constant, val=${count}`).byte(count >> 16);
      out.short(count & 0xffff);
      return true;
    }
    const inParams = frame.kind === 'params';
    const source = inParams ? Source.Parameter : behindPointer ? Source.FieldOfPointer : Source.Field;
    const sourceName = inParams ? 'parameter' : behindPointer ? 'field pointer' : 'field';
    const bias = inParams ? 0 : behindPointer ? shift : -subject.offset;
    const read = first ? undefined : simple(value);
    const offset = read ? read.variable.offset + read.offset + bias : 0;
    if (!read || Math.abs(offset) > MAX_OFFSET) {
      out.byte(source, `Corr desc: ${sourceName}`).fc('CALLBACK');
      out.short(this.tables.evaluators.indexOf({ correlation, bias }));
      return false;
    }
    const fc = read.type.kind === 'scalar' ? integerFc(read.type) : this.pointerSize === 8 ? 'HYPER' : 'LONG';
    out.byte(source | FC[fc], `Corr desc: ${sourceName}, FC_${fc}`);
    if (read.operation) out.fc(read.operation);
    else out.byte(0, 'no operation');
    out.short(offset, inParams ? `Stack offset = ${offset}` : undefined);
    // What a field points at follows the whole struct on the wire.
    const deferred = !inParams && (read.operation === 'DEREFERENCE' || correlation.role === 'iid');
    return correlation.split || (!deferred && read.variable.index < subject.index);
  }
}
