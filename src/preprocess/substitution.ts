/** A macro's body with its arguments put in, and with `#` and `##` applied. All of it lies in the output list. */

import type { Atoms } from '../lexer/atoms';
import { scan } from '../lexer/scanner';
import { FLAG_BITS, Flag, Kind, Tok } from '../lexer/tokens';
import type { IntList } from '../source/int-list';
import type { Pos } from '../source/positions';
import type { MacroForm } from './macros';

export const SPACING = Flag.Space | Flag.LineStart;

export class Substitution {
  constructor(
    private readonly atoms: Atoms,
    private readonly out: IntList,
    /** Counts tokens against the limits. */
    private readonly spend: (count: number, pos: Pos) => void,
  ) {}

  /** Argument `i` runs from `raw[i]` to `raw[i + 1]`, and after expansion from `expanded[2 * i]` to the next. */
  append(body: Int32Array, form: MacroForm, raw: readonly number[], expanded: readonly number[], first: Pos): void {
    const { params = [], variadic, pastes } = form;
    const { out } = this;
    /** Where the left operand of a `##` would start. */
    let operandStart = out.length;
    for (let i = 0; i < body.length; i += 2) {
      const token = body[i];
      const atom = token >> FLAG_BITS;
      if (atom === Tok.Paste) continue;
      const pos = first - (i >> 1);
      const start = out.length;
      const index = params.indexOf(atom);
      const quoted = atom === Tok.Hash || atom === Tok.Charize ? params.indexOf(atomAt(body, i + 2)) : -1;
      const pasting = atomAt(body, i - 2) === Tok.Paste;
      if (quoted >= 0) {
        this.appendText(this.stringize(raw[quoted], raw[quoted + 1], atom === Tok.Hash ? '"' : "'"), token, pos);
        i += 2;
      } else if (index < 0) out.pushPair(token, pos);
      else {
        const verbatim = pastes && isOperand(body, i);
        const end = verbatim ? raw[index + 1] : expanded[2 * index + 1];
        for (let at = verbatim ? raw[index] : expanded[2 * index]; at < end; at += 2) {
          out.pushPair(out.items[at], out.items[at + 1]);
        }
        if (out.length > start) out.items[start] = (out.items[start] & ~SPACING) | (token & SPACING);
        this.spend((out.length - start) >> 1, pos);
      }
      const afterComma = variadic && index === params.length - 1 && atomAt(body, i - (pasting ? 4 : 2)) === Tok.Comma;
      // A comma goes with the empty `__VA_ARGS__` after it.
      if (afterComma && raw[index] === raw[index + 1]) out.length -= 2;
      else if (pasting && !afterComma && start > operandStart && out.length > start) this.paste(start);
      if (!pasting) operandStart = start;
    }
  }

  private stringize(start: number, end: number, quote: string): string {
    const { kinds } = this.atoms;
    let text = '';
    for (let i = start; i < end; i += 2) {
      const token = this.out.items[i];
      const atom = token >> FLAG_BITS;
      if (i > start && token & SPACING) text += ' ';
      const literal = kinds[atom] === Kind.String || kinds[atom] === Kind.Character;
      text += literal ? this.atoms.text(atom).replace(/["\\]/g, '\\$&') : this.atoms.text(atom);
    }
    return quote + text + quote;
  }

  /** Joins the tokens on both sides of `at`. As in Microsoft C, the result may be any number of tokens. */
  private paste(at: number): void {
    const { out } = this;
    const [left, pos, right] = out.items.subarray(at - 2, at + 1);
    const rest = out.items.slice(at + 2, out.length);
    out.length = at - 2;
    this.appendText(this.atoms.text(left >> FLAG_BITS) + this.atoms.text(right >> FLAG_BITS), left, pos);
    for (let i = 0; i < rest.length; i += 2) out.pushPair(rest[i], rest[i + 1]);
  }

  appendText(text: string, spacedAs: number, pos: Pos): void {
    this.spend(1 + (text.length >> 2), pos);
    const tokens = scan(new TextEncoder().encode(text), this.atoms);
    for (let i = 0; i < tokens.length - 2; i += 2) {
      this.out.pushPair(i === 0 ? (tokens[0] & ~SPACING) | (spacedAs & SPACING) : tokens[i], pos);
    }
  }
}

function atomAt(tokens: Int32Array, index: number): number {
  return index >= 0 && index < tokens.length ? tokens[index] >> FLAG_BITS : Tok.End;
}

/** Whether `#`, `#@` or `##` applies to the token at `index`. */
export function isOperand(body: Int32Array, index: number): boolean {
  const before = atomAt(body, index - 2);
  return before === Tok.Paste || before === Tok.Hash || before === Tok.Charize || atomAt(body, index + 2) === Tok.Paste;
}
