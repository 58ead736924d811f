/**
 * An attribute's argument that only adds and subtracts 32-bit literals. That is what the macros of dispids and help
 * contexts expand to, often dozens of tokens long, and no output needs more of it than its value.
 */
import { parseNumber } from '../lexer/literals';
import { FLAG_BITS, Kind, Tok } from '../lexer/tokens';
import type { Parser } from './parser-state';
import type { SumExpr } from './tree';

const PLAIN_LITERAL = /^(?:0x[\da-f]{1,8}|[1-9]\d{0,8}|0)u?l?$/i;
/** The signs of the open parentheses are the bits of one integer. */
const DEEPEST = 30;
const MOST_TOKENS = 200;

interface Literal {
  readonly value: number;
  readonly isUnsigned: boolean;
}

/** By atom. `null` for any other number. */
export type Literals = Map<number, Literal | null>;

function literalOf(p: Parser, atom: number): Literal | null {
  let literal = p.literals.get(atom);
  if (literal === undefined) {
    const text = p.atoms.text(atom);
    const parsed = PLAIN_LITERAL.test(text) ? parseNumber(text, p.pos()) : undefined;
    literal = parsed?.kind === 'int' ? { value: Number(parsed.value) | 0, isUnsigned: parsed.unsigned } : null;
    p.literals.set(atom, literal);
  }
  return literal;
}

/** Takes such an argument, if one of several terms comes next. As in C, one unsigned term makes the sum unsigned. */
export function acceptSum(p: Parser): SumExpr | undefined {
  const { tokens, kinds } = p;
  let value = 0;
  let isUnsigned = false;
  let terms = 0;
  let depth = 0;
  let signs = 0;
  let isNegated = 0;
  let wantsOperand = true;
  let at = p.at;
  for (const limit = at + 2 * MOST_TOKENS; at < limit; at += 2) {
    const atom = tokens[at] >> FLAG_BITS;
    if (!wantsOperand) {
      if (atom === Tok.Plus || atom === Tok.Minus) {
        isNegated = (signs & 1) ^ Number(atom === Tok.Minus);
        wantsOperand = true;
      } else if (atom !== Tok.RightParen || depth === 0) break;
      else {
        depth--;
        signs >>= 1;
      }
    } else if (atom === Tok.LeftParen && ++depth <= DEEPEST) signs = (signs << 1) | isNegated;
    else {
      const literal = kinds[atom] === Kind.Number ? literalOf(p, atom) : null;
      if (!literal) return undefined;
      value = (isNegated ? value - literal.value : value + literal.value) | 0;
      isUnsigned ||= literal.isUnsigned;
      terms++;
      wantsOperand = false;
    }
  }
  const next = tokens[at] >> FLAG_BITS;
  if (wantsOperand || depth > 0 || terms < 2 || (next !== Tok.RightParen && next !== Tok.Comma)) return undefined;
  const pos = p.pos();
  p.seek(at);
  return { kind: 'sum', value, isUnsigned, pos, end: p.lastPos() };
}
