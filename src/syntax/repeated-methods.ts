/**
 * A dispinterface cannot inherit, so large files repeat lists of methods by macro, some of them hundreds of times.
 * Each repeat is a method of its own, but shares the attributes and the type of the first, which later stages can
 * then take as already seen.
 */
import type { Parser } from './parser-state';
import { FLAG_BITS, hashStep, Tok } from './tokens';
import type { Method, Statement } from './tree';

interface Original {
  readonly method: Method;
  /** Its first token, and the distances from there to its name and its semicolon. */
  readonly start: number;
  readonly toName: number;
  readonly toEnd: number;
}

/** No method is longer; the bound keeps text without semicolons from being searched again and again. */
const LONGEST = 4096;
/** Keeps a hash among the integers that the engine does not allocate. */
const HASH_MASK = 0x3fffffff;

export class RepeatedMethods {
  private readonly originals = new Map<number, Original>();

  /** Adds the method at the current token to `into`. `parse` reads one that is no repeat. */
  read(p: Parser, into: Statement[], parse: (p: Parser, into: Statement[]) => void): void {
    const { tokens, at: start, home } = p;
    let hash = 0;
    let end = start;
    // Only what a macro gave has a negative position.
    if (tokens[start + 1] < 0) {
      for (const limit = Math.min(tokens.length - 2, start + LONGEST); end < limit; end += 2) {
        const atom = tokens[end] >> FLAG_BITS;
        if (atom === Tok.Semicolon) break;
        hash = hashStep(hash, atom) & HASH_MASK;
      }
    }
    const original = end > start ? this.originals.get(hash) : undefined;
    if (original && original.method.home.library === home.library && isSameText(tokens, original, start)) {
      const { name, attrs, type, declspec } = original.method;
      into.push({ kind: 'method', name, attrs, type, declspec, home, pos: tokens[start + original.toName + 1] });
      p.seek(end + 2);
      return;
    }
    const count = into.length;
    const effects = p.outline.length + p.diagnostics.all.length;
    parse(p, into);
    const method = into[count];
    if (end === start || p.at !== end + 2 || into.length !== count + 1 || method.kind !== 'method') return;
    if (p.outline.length + p.diagnostics.all.length !== effects) return;
    let toName = 0;
    while (tokens[start + toName + 1] !== method.pos) toName += 2;
    this.originals.set(hash, { method, start, toName, toEnd: end - start });
  }
}

function isSameText(tokens: Int32Array, { start, toEnd }: Original, at: number): boolean {
  for (let i = 0; i <= toEnd; i += 2) if (tokens[start + i] >> FLAG_BITS !== tokens[at + i] >> FLAG_BITS) return false;
  return true;
}
