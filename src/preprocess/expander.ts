/**
 * Macro expansion. A replacement is pushed on a stack, last token first, over a marker that ends the macro's
 * activity, and is read again from there. The unused end of the output list is scratch space for arguments.
 */
import { type Diagnostics, fail } from '../diagnostics/diagnostic';
import { frontEndMessages } from '../diagnostics/messages/front-end';
import { limits } from '../limits';
import { IntList } from '../source/int-list';
import type { Pos } from '../source/positions';
import type { SourceMap } from '../source/source-map';
import { scan } from '../syntax/scanner';
import { type Atoms, FLAG_BITS, Flag, Kind, Tok } from '../syntax/tokens';
import { foldedExpansion } from './folding';
import type { Macro, MacroTable } from './macros';

/** The text after a macro's name, where its arguments may lie. */
export interface TokenSource {
  /** The position of the token that `take` last gave. */
  readonly takenPos: Pos;
  /** The next token, or `Tok.End` at the end of the file. */
  take(): number;
  startsArguments(): boolean;
}

const MACRO_ENDS = -1;
/** Closes a stretch that is expanded by itself: an argument, or the line of a directive. */
const STRETCH_ENDS = -2;
const SPACING = Flag.Space | Flag.LineStart;

export class Expander {
  private readonly pending = new IntList();
  private readonly active: Macro[] = [];
  private takenPos: Pos = 0;
  private depth = 0;
  private budget = 0;
  private spent = 0;
  /** In `#if`, where the operand of `defined` stays as it is. */
  private inCondition = false;

  constructor(
    private readonly macros: MacroTable,
    private readonly atoms: Atoms,
    private readonly sources: SourceMap,
    private readonly diagnostics: Diagnostics,
    private readonly source: TokenSource,
    private readonly out: IntList,
  ) {}

  /** Appends to the output all that a macro's name in the text leads to. */
  expandUse(token: number, pos: Pos): void {
    this.budget = limits.expansionTokens;
    const floor = this.pending.length;
    this.pending.pushPair(token, pos);
    this.drain(floor);
  }

  /** The expansion of part of a directive's line, whose positions count from `base`. */
  expandLine(tokens: Int32Array, start: number, end: number, base: Pos, inCondition: boolean): Int32Array {
    const { out } = this;
    const mark = out.length;
    for (let i = start; i < end; i += 2) out.pushPair(tokens[i], base + tokens[i + 1]);
    const lineEnd = out.length;
    if (this.depth === 0) this.budget = limits.expansionTokens;
    this.inCondition = inCondition;
    this.expandStretch(mark, lineEnd);
    this.inCondition = false;
    const result = out.items.slice(lineEnd, out.length);
    out.length = mark;
    return result;
  }

  /** Appends the expansion of a stretch of the output list to that list. */
  private expandStretch(start: number, end: number): void {
    const { pending } = this;
    if (++this.depth > limits.nesting) {
      const pos = this.out.items[start + 1];
      fail(frontEndMessages.limitExceeded, pos, { what: 'the nesting of macro calls', limit: limits.nesting });
    }
    pending.pushPair(STRETCH_ENDS, 0);
    const floor = pending.length;
    this.pushBack(start, end);
    this.drain(floor);
    pending.length = floor - 2;
    this.depth--;
  }

  private pushBack(start: number, end: number): void {
    const items = this.out.items;
    for (let i = end - 2; i >= start; i -= 2) this.pending.pushPair(items[i], items[i + 1]);
    this.spend((end - start) >> 1, items[start + 1]);
  }

  private spend(count: number, pos: Pos): void {
    this.budget -= count;
    this.spent += count;
    if (this.spent > limits.fileTokens) {
      fail(frontEndMessages.limitExceeded, pos, { what: 'the expansion of all macros', limit: limits.fileTokens });
    }
    if (this.budget < 0) {
      fail(frontEndMessages.limitExceeded, pos, { what: "this macro's expansion", limit: limits.expansionTokens });
    }
  }

  private drain(floor: number): void {
    const { pending, out, macros } = this;
    let protect = false;
    while (pending.length > floor) {
      pending.length -= 2;
      const token = pending.items[pending.length];
      const pos = pending.items[pending.length + 1];
      if (token === MACRO_ENDS) {
        this.endMacro();
        continue;
      }
      const atom = token >> FLAG_BITS;
      const macro = token & Flag.Painted || protect ? undefined : macros.get(atom);
      if (this.inCondition) protect = atom === Tok.Defined || (protect && atom === Tok.LeftParen);
      if (!macro) out.pushPair(token, pos);
      else if (macro.active) out.pushPair(token | Flag.Painted, pos);
      else if (macro.compute) this.appendText(macro.compute(pos), token, pos);
      else if (!macro.params && !macro.pastes) this.replaceSimply(macro, token, pos);
      else if (!macro.params || this.startsArguments()) this.replace(macro, token, pos);
      else out.pushPair(token, pos);
    }
  }

  private beginMacro(macro: Macro): void {
    macro.active = true;
    this.active.push(macro);
    this.pending.pushPair(MACRO_ENDS, 0);
  }

  private endMacro(): void {
    (this.active.pop() as Macro).active = false;
  }

  /** Passes the ends of macros. Whether the stack has a token left. */
  private hasPending(): boolean {
    const { pending } = this;
    while (pending.length > 0 && pending.items[pending.length - 2] === MACRO_ENDS) {
      pending.length -= 2;
      this.endMacro();
    }
    return pending.length > 0;
  }

  private startsArguments(): boolean {
    if (!this.hasPending()) return this.source.startsArguments();
    return this.pending.items[this.pending.length - 2] >> FLAG_BITS === Tok.LeftParen;
  }

  private take(): number {
    const { pending } = this;
    if (!this.hasPending()) {
      const token = this.source.take();
      this.takenPos = this.source.takenPos;
      return token;
    }
    const token = pending.items[pending.length - 2];
    if (token === STRETCH_ENDS) return Tok.End;
    this.takenPos = pending.items[pending.length - 1];
    pending.length -= 2;
    return this.macros.get(token >> FLAG_BITS)?.active ? token | Flag.Painted : token;
  }

  /** All of its tokens get the position of the macro's first, so messages name only this macro of the chain. */
  private appendFolded(macro: Macro, folded: readonly number[], token: number, pos: Pos): void {
    if (folded.length === 0) return;
    this.spend(folded.length, pos);
    const { out } = this;
    const first = this.sources.expand(macro, pos);
    out.reserve(2 * folded.length);
    const { items, length: start } = out;
    for (let i = 0; i < folded.length; i++) {
      items[start + 2 * i] = folded[i];
      items[start + 2 * i + 1] = first;
    }
    items[start] |= token & SPACING;
    out.length += 2 * folded.length;
  }

  private replaceSimply(macro: Macro, token: number, pos: Pos): void {
    const { body } = macro;
    const folded = foldedExpansion(macro, this.macros, this.atoms);
    if (folded) {
      this.appendFolded(macro, folded, token, pos);
      return;
    }
    this.spend(body.length >> 1, pos);
    const first = this.sources.expand(macro, pos);
    this.beginMacro(macro);
    const { pending } = this;
    pending.reserve(body.length);
    const items = pending.items;
    let top = pending.length;
    for (let i = body.length - 2; i >= 0; i -= 2) {
      items[top++] = body[i];
      items[top++] = first - (i >> 1);
    }
    items[top - 2] |= token & SPACING;
    pending.length = top;
  }

  private replace(macro: Macro, token: number, pos: Pos): void {
    const { out } = this;
    const mark = out.length;
    const raw = macro.params ? this.collectArguments(macro, macro.params.length, pos) : [];
    const expanded = this.expandArguments(macro, raw);
    const start = out.length;
    this.substitute(macro, raw, expanded, this.sources.expand(macro, pos));
    if (out.length > start) out.items[start] = (out.items[start] & ~SPACING) | (token & SPACING);
    this.beginMacro(macro);
    this.pushBack(start, out.length);
    out.length = mark;
  }

  /** Appends the arguments to the output. Argument `i` runs from element `i` of the result to element `i + 1`. */
  private collectArguments(macro: Macro, expected: number, pos: Pos): number[] {
    const { out } = this;
    const bounds = [out.length];
    this.take();
    for (let nesting = 0; ; ) {
      const token = this.take();
      const atom = token >> FLAG_BITS;
      if (atom === Tok.End) fail(frontEndMessages.macroArguments, pos, { name: macro.name });
      if (atom === Tok.RightParen && nesting-- === 0) break;
      if (atom === Tok.LeftParen) nesting++;
      if (atom === Tok.Comma && nesting === 0 && !(macro.variadic && bounds.length === expected))
        bounds.push(out.length);
      else out.pushPair(token, this.takenPos);
    }
    const found = expected === 0 && out.length === bounds[0] ? 0 : bounds.length;
    // Microsoft C only warns, and takes missing arguments as empty.
    if (found > expected || found < expected - Number(macro.variadic)) {
      this.diagnostics.report(frontEndMessages.macroArgumentCount, pos, { name: macro.name, expected, found });
    }
    do bounds.push(out.length);
    while (bounds.length <= expected);
    return bounds;
  }

  /** The start and end of each argument after expansion. One that only `#` or `##` takes is left as it is. */
  private expandArguments({ body, params = [] }: Macro, raw: readonly number[]): number[] {
    const spans: number[] = [];
    for (let index = 0; index < params.length; index++) {
      let hasMacro = false;
      for (let i = raw[index]; i < raw[index + 1] && !hasMacro; i += 2) {
        hasMacro = this.macros.get(this.out.items[i] >> FLAG_BITS) !== undefined;
      }
      if (
        hasMacro &&
        body.some((token, i) => i % 2 === 0 && token >> FLAG_BITS === params[index] && !isOperand(body, i))
      ) {
        spans.push(this.out.length);
        this.expandStretch(raw[index], raw[index + 1]);
        spans.push(this.out.length);
      } else spans.push(raw[index], raw[index + 1]);
    }
    return spans;
  }

  private substitute(macro: Macro, raw: readonly number[], expanded: readonly number[], first: Pos): void {
    const { body, params = [] } = macro;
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
        const verbatim = macro.pastes && isOperand(body, i);
        const end = verbatim ? raw[index + 1] : expanded[2 * index + 1];
        for (let at = verbatim ? raw[index] : expanded[2 * index]; at < end; at += 2) {
          out.pushPair(out.items[at], out.items[at + 1]);
        }
        if (out.length > start) out.items[start] = (out.items[start] & ~SPACING) | (token & SPACING);
        this.spend((out.length - start) >> 1, pos);
      }
      const afterComma =
        macro.variadic && index === params.length - 1 && atomAt(body, i - (pasting ? 4 : 2)) === Tok.Comma;
      // A comma goes with the empty `__VA_ARGS__` after it.
      if (afterComma && raw[index] === raw[index + 1]) out.length -= 2;
      else if (pasting && !afterComma && start > operandStart && out.length > start) this.paste(start);
      if (!pasting) operandStart = start;
    }
  }

  private stringize(start: number, end: number, quote: string): string {
    const { texts, kinds } = this.atoms;
    let text = '';
    for (let i = start; i < end; i += 2) {
      const token = this.out.items[i];
      const atom = token >> FLAG_BITS;
      if (i > start && token & SPACING) text += ' ';
      const literal = kinds[atom] === Kind.String || kinds[atom] === Kind.Character;
      text += literal ? texts[atom].replace(/["\\]/g, '\\$&') : texts[atom];
    }
    return quote + text + quote;
  }

  /** Joins the tokens on both sides of `at`. As in Microsoft C, the result may be any number of tokens. */
  private paste(at: number): void {
    const { out } = this;
    const [left, pos, right] = out.items.subarray(at - 2, at + 1);
    const rest = out.items.slice(at + 2, out.length);
    out.length = at - 2;
    this.appendText(this.atoms.texts[left >> FLAG_BITS] + this.atoms.texts[right >> FLAG_BITS], left, pos);
    for (let i = 0; i < rest.length; i += 2) out.pushPair(rest[i], rest[i + 1]);
  }

  private appendText(text: string, spacedAs: number, pos: Pos): void {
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
function isOperand(body: Int32Array, index: number): boolean {
  const before = atomAt(body, index - 2);
  return before === Tok.Paste || before === Tok.Hash || before === Tok.Charize || atomAt(body, index + 2) === Tok.Paste;
}
