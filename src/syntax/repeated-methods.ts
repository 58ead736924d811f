/** The parser's side of `Tok.Repeat`. A repeat lists the very methods of the first use, and copies them only on demand. */
import type { Repeat } from '../preprocess/method-lists';
import { IntList } from '../source/int-list';
import type { Parser } from './parser-state';
import { FLAG_BITS, Tok } from './tokens';
import type { Home, Method } from './tree';

/** The methods of one dispinterface. */
export class MethodList {
  readonly shared: Method[] = [];
  /** Once it has a repeat: where it stands, and the position that each method has here. */
  private repeats: { readonly home: Home; readonly positions: IntList } | undefined;
  private copies: readonly Method[] | undefined;

  /** Adds the methods of `source` from `start` to `end`, with `shift` added to their positions. */
  repeat(source: MethodList, start: number, end: number, shift: number, home: Home): void {
    const { shared } = this;
    this.repeats ??= { home, positions: new IntList(shared.length + end - start) };
    const { positions } = this.repeats;
    while (positions.length < shared.length) positions.push(shared[positions.length].pos);
    for (let i = start; i < end; i++) {
      positions.push(source.positionOf(i) + shift);
      shared.push(source.shared[i]);
    }
  }

  /** Each with its own position and home. */
  get exact(): readonly Method[] {
    const home = this.repeats?.home;
    this.copies ??= home ? this.shared.map((method, i) => ({ ...method, home, pos: this.positionOf(i) })) : this.shared;
    return this.copies;
  }

  private positionOf(index: number): number {
    const positions = this.repeats?.positions;
    return positions && index < positions.length ? positions.items[index] : this.shared[index].pos;
  }
}

/** A place in the methods of a dispinterface. */
interface Mark {
  readonly list: MethodList;
  readonly count: number;
  readonly library: Home['library'];
}

export class RepeatedMethods {
  /** By the token at which a repeated stretch starts, and by the one after its last semicolon. */
  private readonly marks = new Map<number, Mark | undefined>();
  private taken = 0;

  constructor(private readonly repeats: ReadonlyMap<number, Repeat>) {
    for (const { start, end } of repeats.values()) this.marks.set(start, undefined).set(end + 2, undefined);
  }

  /** False if a repeat stood anywhere but among methods, or for anything but methods. The tree is then of no use. */
  get areAllTaken(): boolean {
    return this.taken === this.repeats.size;
  }

  /** Reads one item under `methods:` into `list`. `parse` reads one that is no repeat. */
  read(p: Parser, list: MethodList, parse: (p: Parser, into: Method[]) => void): void {
    this.mark(p, list);
    if (p.atom !== Tok.Repeat || !this.take(p, list)) parse(p, list.shared);
    this.mark(p, list);
  }

  private mark({ at, home }: Parser, list: MethodList): void {
    if (this.marks.has(at)) this.marks.set(at, { list, count: list.shared.length, library: home.library });
  }

  private take(p: Parser, into: MethodList): boolean {
    const { start, end, shift } = this.repeats.get(p.at) as Repeat;
    const [from, to] = [this.marks.get(start), this.marks.get(end + 2)];
    if (!from || from.list !== to?.list || from.library !== p.home.library) return false;
    if (p.tokens[end] >> FLAG_BITS !== Tok.Semicolon || p.peek() !== Tok.Semicolon) return false;
    into.repeat(from.list, from.count, to.count, shift, p.home);
    p.seek(p.at + 4);
    this.taken++;
    return true;
  }
}
