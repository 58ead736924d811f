/** Correlation descriptors: flags, perhaps a range, then an expression with each operator before its operands. */
import type { BinaryOperator } from '../../syntax/tree';
import { constant } from '../expressions';
import type { Correlation, Expression, Range } from '../graph';
import { code, type Fc64, fc, type Group, group, i64, struct, u8, u16, u32, unrecorded, type Value } from './format';
import { integerFc } from './shape';

const FLAGS = { early: 0x1, range: 0x4 } as const;
const TOKENS = { CONST64: 0x2, VAR: 0x3, OPER: 0x4, PAD: 0x5 } as const;
const OPERATORS = {
  UNARY_INDIRECTION: 0x05,
  UNARY_CAST: 0x06,
  PLUS: 0x0e,
  STAR: 0x10,
  SLASH: 0x11,
  AND: 0x1b,
} as const;
const BINARY: Readonly<Partial<Record<BinaryOperator, keyof typeof OPERATORS>>> = {
  '+': 'PLUS',
  '*': 'STAR',
  '/': 'SLASH',
  '&': 'AND',
};
const PAD_SIZE = 4;

export function rangeFormat(type: Fc64, { low, high }: Range, comment?: string): Group {
  return struct('RANGE_FORMAT', [fc('RANGE'), fc(type), u16(0), i64(low), i64(high)], comment);
}

function token(name: keyof typeof TOKENS): Value {
  return code(`FC_EXPR_${name}`, TOKENS[name]);
}

/** The library reads the tokens one after another, so each gap that C leaves between them must be a token too. */
class Tokens {
  readonly fields: Value[] = [];

  /** `aligned`: the next token stands on an 8-byte boundary. */
  constructor(private aligned: boolean) {}

  operator(name: keyof typeof OPERATORS, type: Fc64): void {
    this.fields.push(struct('EXPR_OPERATOR', [token('OPER'), code(`OP_${name}`, OPERATORS[name]), fc(type), u8(0)]));
    this.aligned = !this.aligned;
  }

  variable(type: Fc64, offset: number): void {
    this.fields.push(struct('EXPR_VAR', [token('VAR'), fc(type), u16(0), u32(offset)]));
  }

  constant(value: bigint): void {
    if (!this.aligned) this.fields.push(struct('EXPR_NOOP', [token('PAD'), u8(PAD_SIZE), u16(0)]));
    this.fields.push(struct('EXPR_CONST64', [token('CONST64'), fc('INT64'), u16(0), i64(BigInt.asIntN(64, value))]));
    this.aligned = true;
  }
}

/** The index of the first element sent, where all are sent from the start. */
export function zeroOffset(): Group {
  const tokens = new Tokens(false);
  tokens.constant(0n);
  return group([u32(FLAGS.early), ...tokens.fields]);
}

/** No recorded output has a subtraction. Adding this gives the same value with operators that are recorded. */
function negated(value: Expression): Expression {
  if (value.kind === 'constant') return constant(-value.value);
  return { kind: 'binary', operator: '*', left: value, right: constant(-1) };
}

/** `shift` is where the struct of the variables lies within the struct that the run-time library is at. */
export function correlationFormat({ role, value, first, range, frame, subject }: Correlation, shift: number): Group {
  if (first) unrecorded('[first_is]');
  const inFields = frame.kind === 'fields';
  const tokens = new Tokens(range !== undefined);
  // Whether the value has been read by the time that the described thing is, and so can be checked at once.
  let early = !(inFields && role === 'iid');
  /** `pointer` is the type to read a variable as, if it is a pointer. */
  const write = (part: Expression, pointer?: Fc64): void => {
    if (part.kind === 'constant') {
      tokens.constant(part.value);
    } else if (part.kind === 'variable') {
      const type = pointer ?? (part.type.kind === 'scalar' ? integerFc(part.type) : unrecorded('a test for null'));
      tokens.variable(type, part.variable.offset + part.offset + (inFields ? shift : 0));
      early &&= part.variable.index < subject.index;
    } else if (part.kind === 'cast') {
      tokens.operator('UNARY_CAST', integerFc(part.to));
      write(part.operand);
    } else if (part.kind === 'deref' && part.type.kind === 'scalar' && part.offset === 0) {
      tokens.operator('UNARY_INDIRECTION', integerFc(part.type));
      write(part.pointer, 'UINT64');
      // What a field points at follows the whole struct on the wire.
      early &&= !inFields;
    } else if (part.kind === 'binary' && part.operator === '-') {
      write({ ...part, operator: '+', right: negated(part.right) });
    } else if (part.kind === 'binary') {
      tokens.operator(BINARY[part.operator] ?? unrecorded(`'${part.operator}' in a size or discriminant`), 'ZERO');
      write(part.left);
      write(part.right);
    } else {
      unrecorded(`such an expression for ${role === 'iid' ? 'an IID' : 'a size or discriminant'}`);
    }
  };
  write(value, role === 'iid' ? 'INT64' : undefined);
  const flags = u32((early ? FLAGS.early : 0) | (range ? FLAGS.range : 0));
  return group([flags, ...(range ? [rangeFormat('INT32', range)] : []), ...tokens.fields]);
}
