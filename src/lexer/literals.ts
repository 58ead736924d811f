/** The values of literals, and C's integer arithmetic. The preprocessor and the model share both. */
import { fail } from '../diagnostics/diagnostic';
import { frontEndMessages } from '../diagnostics/messages/front-end';
import type { Pos } from '../source/positions';

export type ArithmeticOperator = '*' | '/' | '%' | '+' | '-' | '<<' | '>>' | '&' | '^' | '|';
export type BinaryOperator = ArithmeticOperator | '<' | '>' | '<=' | '>=' | '==' | '!=' | '&&' | '||';

/** A value of `int`, `unsigned`, `__int64` or `unsigned __int64`, always within its type's range. */
export interface IntValue {
  readonly kind: 'int';
  readonly value: bigint;
  readonly bits: 32 | 64;
  readonly unsigned: boolean;
}

export interface FloatValue {
  readonly kind: 'float';
  readonly value: number;
}

export function intValue(value: bigint, bits: 32 | 64 = 32, unsigned = false): IntValue {
  return { kind: 'int', value: unsigned ? BigInt.asUintN(bits, value) : BigInt.asIntN(bits, value), bits, unsigned };
}

export function truth(value: boolean): IntValue {
  return intValue(value ? 1n : 0n);
}

/** No GUID at all. The parser also puts it in place of a malformed one. */
export const NULL_GUID = '00000000-0000-0000-0000-000000000000';

const INTEGER = /^(0x[\da-f]+|0b[01]+|0[0-7]*|[1-9]\d*)(u?(?:ll?|i(?:8|16|32|64))?|ll?u)$/i;
/** The common integers, which are sure to be an `int`. */
const SMALL = /^(?:0|[1-9]\d{0,8}|0x[0-7]?[\da-fA-F]{1,7})$/;
const FLOAT = /^((?:\d+\.\d*|\.\d+)(?:e[+-]?\d+)?|\d+e[+-]?\d+)[fl]?$/i;

export function isSmallInteger(text: string): boolean {
  return SMALL.test(text);
}

export function isNumber(text: string): boolean {
  return SMALL.test(text) || INTEGER.test(text) || FLOAT.test(text);
}

export function parseNumber(text: string, pos: Pos): IntValue | FloatValue {
  if (SMALL.test(text)) return { kind: 'int', value: BigInt(text), bits: 32, unsigned: false };
  const match = INTEGER.exec(text);
  if (!match) {
    const float = FLOAT.exec(text) ?? fail(frontEndMessages.badNumber, pos, { text });
    return { kind: 'float', value: Number(float[1]) };
  }
  const digits = match[1];
  const suffix = match[2].toLowerCase();
  const value = BigInt(/^0\d/.test(digits) ? `0o${digits}` : digits);
  if (value >> 64n) fail(frontEndMessages.constantTooBig, pos, { text });
  const bits = value >> 32n || suffix.includes('ll') || suffix.includes('64') ? 64 : 32;
  // Microsoft C gives a literal that fills the sign bit the unsigned type, decimal or not.
  return intValue(value, bits, suffix.includes('u') || value >> BigInt(bits - 1) !== 0n);
}

/** After the usual arithmetic conversions. */
export function intOperation(operator: BinaryOperator, left: IntValue, right: IntValue, pos: Pos): IntValue {
  if (operator === '<<' || operator === '>>') {
    const count = right.value < 0n || right.value > 64n ? 64n : right.value;
    if (operator === '>>') return intValue(left.value >> count, left.bits, left.unsigned);
    // `1 << 40` is undefined in C; widening gives what its author meant.
    return intValue(left.value << count, count >= 32n ? 64 : left.bits, left.unsigned);
  }
  const bits = left.bits === 64 ? 64 : right.bits;
  const unsigned = (left.unsigned && left.bits === bits) || (right.unsigned && right.bits === bits);
  const a = intValue(left.value, bits, unsigned).value;
  const b = intValue(right.value, bits, unsigned).value;
  switch (operator) {
    case '+':
      return intValue(a + b, bits, unsigned);
    case '-':
      return intValue(a - b, bits, unsigned);
    case '*':
      return intValue(a * b, bits, unsigned);
    case '/':
    case '%':
      if (b === 0n) fail(frontEndMessages.divideByZero, pos);
      return intValue(operator === '/' ? a / b : a % b, bits, unsigned);
    case '&':
      return intValue(a & b, bits, unsigned);
    case '^':
      return intValue(a ^ b, bits, unsigned);
    case '|':
      return intValue(a | b, bits, unsigned);
    default:
      return truth(compare(operator, a, b));
  }
}

export function compare<T extends number | bigint>(operator: BinaryOperator, a: T, b: T): boolean {
  switch (operator) {
    case '<':
      return a < b;
    case '>':
      return a > b;
    case '<=':
      return a <= b;
    case '>=':
      return a >= b;
    case '==':
      return a === b;
    case '!=':
      return a !== b;
    default:
      return operator === '&&' ? Boolean(a && b) : Boolean(a || b);
  }
}

const ESCAPES: Readonly<Record<string, string>> = { a: '\x07', b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' };

/** The characters that the text of a string or character literal stands for. */
export function unescapeText(text: string): string {
  if (!text.includes('\\')) return text;
  return text.replace(/\\([0-7]{1,3}|x[\da-fA-F]{1,4}|u[\da-fA-F]{4}|.)/gs, (_, code: string) => {
    if (/^[0-7]/.test(code)) return String.fromCharCode(Number.parseInt(code, 8));
    return code.length > 1 ? String.fromCharCode(Number.parseInt(code.slice(1), 16)) : (ESCAPES[code] ?? code);
  });
}

/** `'abcd'` packs its characters into an `int`, the first one highest. */
export function characterValue(text: string): IntValue {
  let value = 0n;
  for (const character of unescapeText(text)) value = (value << 8n) | BigInt(character.charCodeAt(0));
  return intValue(value);
}
