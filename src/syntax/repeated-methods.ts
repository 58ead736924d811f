/**
 * The parser's side of `Tok.Repeat`. Each repeat is a method of its own, but shares the attributes and the type of the
 * first, which later stages can then take as already seen.
 */
import type { Repeat } from '../preprocess/method-lists';
import type { Parser } from './parser-state';
import { FLAG_BITS, Tok } from './tokens';
import type { Method } from './tree';

/** A place in the methods of a dispinterface. */
interface Mark {
  readonly methods: readonly Method[];
  readonly count: number;
}

export class RepeatedMethods {
  /** By the token at which a repeated stretch starts, and by the one after its last semicolon. */
  private readonly marks = new Map<number, Mark | undefined>();
  private copied = 0;

  constructor(private readonly repeats: ReadonlyMap<number, Repeat>) {
    for (const { start, end } of repeats.values()) this.marks.set(start, undefined).set(end + 2, undefined);
  }

  /** False if a repeat stood anywhere but among methods, or for anything but methods. The tree is then of no use. */
  get areAllCopied(): boolean {
    return this.copied === this.repeats.size;
  }

  /** Reads one item under `methods:` into `methods`. `parse` reads one that is no repeat. */
  read(p: Parser, methods: Method[], parse: (p: Parser, into: Method[]) => void): void {
    this.mark(p, methods);
    if (p.atom !== Tok.Repeat || !this.copy(p, methods)) parse(p, methods);
    this.mark(p, methods);
  }

  private mark({ at }: Parser, methods: readonly Method[]): void {
    if (this.marks.has(at)) this.marks.set(at, { methods, count: methods.length });
  }

  private copy(p: Parser, into: Method[]): boolean {
    const { start, end, shift } = this.repeats.get(p.at) as Repeat;
    const [from, to] = [this.marks.get(start), this.marks.get(end + 2)];
    if (!from || from.methods !== to?.methods || from.methods[from.count]?.home.library !== p.home.library)
      return false;
    if (p.tokens[end] >> FLAG_BITS !== Tok.Semicolon || p.peek() !== Tok.Semicolon) return false;
    const { home } = p;
    for (let i = from.count; i < to.count; i++) {
      const { name, attrs, type, declspec, pos } = from.methods[i];
      into.push({ kind: 'method', name, attrs, type, declspec, home, pos: pos + shift });
    }
    p.seek(p.at + 4);
    this.copied++;
    return true;
  }
}
