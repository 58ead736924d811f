/**
 * Macro expansion. What is still to be read lies on a stack, last token first. Each active macro has a marker there,
 * which holds the place in its body where reading goes on; a body with arguments put in is pushed whole over its
 * marker. The unused end of the output list is scratch space for arguments.
 */
import { type Diagnostics, fail } from '../diagnostics/diagnostic';
import { frontEndMessages } from '../diagnostics/messages/front-end';
import type { Atoms } from '../lexer/atoms';
import { FLAG_BITS, Flag, Tok } from '../lexer/tokens';
import { limits } from '../limits';
import { IntList } from '../source/int-list';
import type { Pos } from '../source/positions';
import type { SourceMap } from '../source/source-map';
import type { Macro, MacroForm, MacroTable } from './macros';
import { isOperand, SPACING, Substitution } from './substitution';

/** The text after a macro's name, where its arguments may lie. */
export interface TokenSource {
  /** The position of the token that `take` last gave. */
  readonly takenPos: Pos;
  /** The next token, or `Tok.End` at the end of the file. */
  take(): number;
  /** The atom of the next token. */
  peek(): number;
}

const IN_MACRO = -1;
/** Closes a stretch that is expanded by itself: an argument, or the line of a directive. */
const STRETCH_ENDS = -2;

export class Expander {
  private readonly pending = new IntList();
  private readonly active: Macro[] = [];
  /** For each active macro, the position of its first token. */
  private readonly firsts: Pos[] = [];
  private readonly substitution: Substitution;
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
  ) {
    this.substitution = new Substitution(atoms, out, (count, pos) => this.spend(count, pos));
  }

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
      if (token === IN_MACRO) {
        this.resume(pos, !this.inCondition);
        continue;
      }
      const atom = token >> FLAG_BITS;
      const macro = token & Flag.Painted || protect ? undefined : macros.get(atom);
      if (this.inCondition) protect = atom === Tok.Defined || (protect && atom === Tok.LeftParen);
      if (!macro) out.pushPair(token, pos);
      else if (macro.active || macro.form) this.expandSpecial(macro, token, pos);
      else this.replaceSimply(macro, token, pos);
    }
  }

  private expandSpecial(macro: Macro, token: number, pos: Pos): void {
    const { form } = macro;
    if (macro.active || !form) this.out.pushPair(token | Flag.Painted, pos);
    else if (form.compute) this.substitution.appendText(form.compute(pos), token, pos);
    else if (!form.params || this.peek() === Tok.LeftParen) this.replace(macro, form, token, pos);
    else this.out.pushPair(token, pos);
  }

  /** The first position of a new expansion. */
  private open(macro: Macro, pos: Pos): Pos {
    macro.name ||= this.atoms.text(macro.atom);
    return this.sources.expand(macro, pos);
  }

  private beginMacro(macro: Macro, first: Pos, next: number): void {
    macro.active = true;
    this.active.push(macro);
    this.firsts.push(first);
    this.pending.pushPair(IN_MACRO, next);
  }

  /**
   * Goes on at `next` in the body of the innermost macro, whose marker has been popped: pushes one token, or ends the
   * macro. With `copies`, all up to the next macro first goes straight to the output.
   */
  private resume(next: number, copies: boolean): void {
    const { active, firsts, pending } = this;
    const macro = active[active.length - 1];
    const origin = firsts[firsts.length - 1] + (macro.start >> 1);
    const at = copies && next < macro.end ? this.copyBody(macro, next, origin) : next;
    if (at < macro.end) {
      pending.pushPair(IN_MACRO, at + 2);
      pending.pushPair(macro.tokens[at], origin - (at >> 1));
    } else {
      macro.active = false;
      active.pop();
      firsts.pop();
    }
  }

  /** Returns where it stopped. */
  private copyBody({ tokens, end }: Macro, from: number, origin: Pos): number {
    const { out } = this;
    const { slots } = this.macros;
    out.reserve(end - from);
    const { items } = out;
    let { length } = out;
    let at = from;
    for (; at < end; at += 2) {
      const token = tokens[at];
      if (token >> FLAG_BITS < slots.length && slots[token >> FLAG_BITS] > 0) break;
      items[length++] = token;
      items[length++] = origin - (at >> 1);
    }
    out.length = length;
    return at;
  }

  /** Passes the ends of macros. Whether the stack has a token left. */
  private hasPending(): boolean {
    const { pending } = this;
    while (pending.length > 0 && pending.items[pending.length - 2] === IN_MACRO) {
      pending.length -= 2;
      this.resume(pending.items[pending.length + 1], false);
    }
    return pending.length > 0;
  }

  private peek(): number {
    return this.hasPending() ? this.pending.items[this.pending.length - 2] >> FLAG_BITS : this.source.peek();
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

  private replaceSimply(macro: Macro, token: number, pos: Pos): void {
    const { tokens, start, end } = macro;
    if (start === end) return;
    this.spend((end - start) >> 1, pos);
    const first = this.open(macro, pos);
    this.beginMacro(macro, first, start + 2);
    this.pending.pushPair(tokens[start] | (token & SPACING), first);
  }

  private replace(macro: Macro, form: MacroForm, token: number, pos: Pos): void {
    const { out } = this;
    const mark = out.length;
    const body = macro.tokens.subarray(macro.start, macro.end);
    const raw = form.params
      ? this.collectArguments(this.atoms.text(macro.atom), form.params.length, form.variadic, pos)
      : [];
    const expanded = this.expandArguments(body, form, raw);
    const start = out.length;
    const first = this.open(macro, pos);
    this.substitution.append(body, form, raw, expanded, first);
    if (out.length > start) out.items[start] = (out.items[start] & ~SPACING) | (token & SPACING);
    this.beginMacro(macro, first, macro.end);
    this.pushBack(start, out.length);
    out.length = mark;
  }

  /** Appends the arguments to the output. Argument `i` runs from element `i` of the result to element `i + 1`. */
  private collectArguments(name: string, expected: number, variadic: boolean, pos: Pos): number[] {
    const { out } = this;
    const bounds = [out.length];
    this.take();
    for (let nesting = 0; ; ) {
      const token = this.take();
      const atom = token >> FLAG_BITS;
      if (atom === Tok.End) fail(frontEndMessages.macroArguments, pos, { name });
      if (atom === Tok.RightParen && nesting-- === 0) break;
      if (atom === Tok.LeftParen) nesting++;
      if (atom === Tok.Comma && nesting === 0 && !(variadic && bounds.length === expected)) bounds.push(out.length);
      else out.pushPair(token, this.takenPos);
    }
    const found = expected === 0 && out.length === bounds[0] ? 0 : bounds.length;
    // Microsoft C only warns, and takes missing arguments as empty.
    if (found > expected || found < expected - Number(variadic)) {
      this.diagnostics.report(frontEndMessages.macroArgumentCount, pos, { name, expected, found });
    }
    do bounds.push(out.length);
    while (bounds.length <= expected);
    return bounds;
  }

  /** The start and end of each argument after expansion. One that only `#` or `##` takes is left as it is. */
  private expandArguments(body: Int32Array, { params = [] }: MacroForm, raw: readonly number[]): number[] {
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
}
