/**
 * An attribute's argument that only adds and subtracts 32-bit literals. That is what the macros of dispids and help
 * contexts expand to, often dozens of tokens long, and no output needs more of it than its value.
 */
import { Kind, Tok } from '../lexer/tokens';
import { atomLength, atomStart, kindOf } from './atoms';
import { digitAt, digitsEnd, isLetterAt } from './digits';
import { byteAt } from './list';
import { Byte } from './scanner';
import { atomAt, TOKEN_BYTES } from './token-text';

/** The signs of the open parentheses are the bits of one integer. */
const DEEPEST = 30;
const MOST_TOKENS = 200;
/** So many digits are sure to fit 32 bits. */
const MOST_HEX_DIGITS: usize = 8;
const MOST_DECIMAL_DIGITS: usize = 9;

let total = 0;
let isUnsigned = false;

export function sumValue(): i32 {
  return total;
}

/** As in C, one unsigned term makes the sum unsigned. */
export function isSumUnsigned(): boolean {
  return isUnsigned;
}

/** False for any but a decimal or hexadecimal integer of 32 bits, with perhaps `u` and `l`. */
function addLiteral(atom: i32, isNegated: boolean): boolean {
  const start = atomStart(atom);
  const end = start + atomLength(atom);
  const hasZero = byteAt(start) === Byte.Zero;
  const isHex = hasZero && isLetterAt(start + 1, end, 'x');
  const radix = isHex ? 16 : 10;
  const digits = isHex ? start + 2 : start;
  let at = digitsEnd(digits, end, radix);
  if (at === digits || at - digits > (isHex ? MOST_HEX_DIGITS : hasZero ? 1 : MOST_DECIMAL_DIGITS)) return false;
  let value = 0;
  for (let digit = digits; digit < at; digit++) value = value * radix + digitAt(digit);
  total += isNegated ? -value : value;
  // Microsoft C gives a literal that fills the sign bit the unsigned type.
  if (value < 0 || isLetterAt(at, end, 'u')) isUnsigned = true;
  if (isLetterAt(at, end, 'u')) at++;
  return (isLetterAt(at, end, 'l') ? at + 1 : at) === end;
}

/** The number of tokens of such an argument, if one of several terms starts at this token, or else 0. */
export function sumLength(first: usize): i32 {
  total = 0;
  isUnsigned = false;
  let terms = 0;
  let depth = 0;
  let signs = 0;
  let negation = 0;
  let wantsOperand = true;
  let count = 0;
  for (; count < MOST_TOKENS; count++) {
    const atom = atomAt(first + count * TOKEN_BYTES);
    if (!wantsOperand) {
      if (atom === Tok.Plus || atom === Tok.Minus) {
        negation = (signs & 1) ^ (atom === Tok.Minus ? 1 : 0);
        wantsOperand = true;
      } else if (atom !== Tok.RightParen || depth === 0) break;
      else {
        depth--;
        signs >>= 1;
      }
    } else if (atom === Tok.LeftParen && ++depth <= DEEPEST) signs = (signs << 1) | negation;
    else if (kindOf(atom) !== Kind.Number || !addLiteral(atom, negation !== 0)) return 0;
    else {
      terms++;
      wantsOperand = false;
    }
  }
  const next = atomAt(first + count * TOKEN_BYTES);
  return wantsOperand || depth > 0 || terms < 2 || (next !== Tok.RightParen && next !== Tok.Comma) ? 0 : count;
}
