import type { Parser } from './parser-state';
import { FLAG_BITS, Kind, Tok } from './tokens';

const PLAIN_LITERAL = /^(?:0x[\da-f]{1,8}|[1-9]\d{0,9}|0)(?=u?l?$)/i;
/** The signs of the open parentheses are the bits of one integer. */
const DEEPEST = 30;

/**
 * The low 32 bits of the attribute argument at the current token, if it is only a sum of literals; it is then passed.
 * Macros turn each dispid of a large file into dozens of tokens, which are not worth a tree.
 */
export function foldSum(p: Parser): number | undefined {
  const { tokens, literals } = p;
  let sum = 0;
  let signs = 0;
  let depth = 0;
  let negated = 0;
  let wantsOperand = true;
  for (let at = p.at; ; at += 2) {
    const atom = tokens[at] >> FLAG_BITS;
    if (atom === Tok.Plus || atom === Tok.Minus) {
      if (!wantsOperand) negated = signs & 1;
      if (atom === Tok.Minus) negated ^= 1;
      wantsOperand = true;
    } else if (!wantsOperand) {
      if (atom !== Tok.RightParen) return undefined;
      if (depth-- === 0) {
        p.seek(at);
        return sum;
      }
      signs >>= 1;
    } else if (atom === Tok.LeftParen) {
      if (++depth > DEEPEST) return undefined;
      signs = (signs << 1) | negated;
    } else {
      const value = literals.get(atom) ?? literalValue(p, atom);
      if (value === undefined) return undefined;
      sum = (negated ? sum - value : sum + value) | 0;
      wantsOperand = false;
    }
  }
}

function literalValue(p: Parser, atom: number): number | undefined {
  const digits = p.kinds[atom] === Kind.Number ? PLAIN_LITERAL.exec(p.texts[atom]) : null;
  if (digits) p.literals.set(atom, Number(digits[0]) | 0);
  return p.literals.get(atom);
}
