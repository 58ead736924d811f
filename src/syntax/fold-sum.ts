/** Dispids as sums of literals. Macros turn each one of a large file into dozens of tokens, which are not worth a tree. */
import type { Atoms } from './atoms';
import { FLAG_BITS, Kind, Tok } from './tokens';

/** The low 32 bits of the first term and of all others. A sign before the text of a sum applies to the first alone. */
export interface Sum {
  readonly first: number;
  readonly rest: number;
  /** The index of the token after it. */
  readonly end: number;
}

const PLAIN_LITERAL = /^(?:0x[\da-f]{1,8}|[1-9]\d{0,9}|0)u?l?$/i;
/** The signs of the open parentheses are the bits of one integer. */
const DEEPEST = 30;

/**
 * Reads up to `limit` or a closing parenthesis that it did not open. Nothing if the tokens are anything but a sum.
 * `sumOfWord` gives the sum that a word stands for, if any does.
 */
export function foldSum(
  atoms: Atoms,
  tokens: Int32Array,
  start: number,
  limit: number,
  sumOfWord?: (atom: number) => Sum | undefined,
): Sum | undefined {
  let total = 0;
  let first: number | undefined;
  let signs = 0;
  let depth = 0;
  let negated = 0;
  let wantsOperand = true;
  let at = start;
  for (; at < limit; at += 2) {
    const atom = tokens[at] >> FLAG_BITS;
    if (atom === Tok.Plus || atom === Tok.Minus) {
      if (!wantsOperand) negated = signs & 1;
      if (atom === Tok.Minus) negated ^= 1;
      wantsOperand = true;
    } else if (!wantsOperand) {
      if (atom !== Tok.RightParen) return undefined;
      if (depth === 0) break;
      signs >>= 1;
      if (--depth === 0) first ??= total;
    } else if (atom === Tok.LeftParen) {
      if (++depth > DEEPEST) return undefined;
      signs = (signs << 1) | negated;
    } else {
      const inner = atoms.kinds[atom] === Kind.Word ? sumOfWord?.(atom) : undefined;
      const term = inner ? inner.first : literalValue(atoms.text(atom));
      if (term === undefined) return undefined;
      total = (negated ? total - term : total + term) | 0;
      if (depth === 0) first ??= total;
      if (inner) total = (signs & 1 ? total - inner.rest : total + inner.rest) | 0;
      wantsOperand = false;
    }
  }
  return wantsOperand || depth > 0 || first === undefined ? undefined : { first, rest: (total - first) | 0, end: at };
}

export function literalValue(text: string): number | undefined {
  return PLAIN_LITERAL.test(text) ? Number.parseInt(text, text.length > 2 && text[0] === '0' ? 16 : 10) | 0 : undefined;
}
