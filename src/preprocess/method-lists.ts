/**
 * A dispinterface cannot inherit, so large files repeat lists of methods by macro, some of them hundreds of times. Such
 * a macro is expanded once. Each later use becomes one `Tok.Repeat`, for which the parser takes the methods it has.
 */
import type { IntList } from '../source/int-list';
import type { Pos } from '../source/positions';
import type { SourceMap } from '../source/source-map';
import { FLAG_BITS, Tok } from '../syntax/tokens';
import type { Macro, MacroTable } from './macros';

/** What a `Tok.Repeat` stands for: earlier tokens, up to a method's semicolon, with `shift` added to their positions. */
export interface Repeat {
  readonly start: number;
  readonly end: number;
  readonly shift: number;
}

/** A macro's first expansion. */
interface List {
  readonly macro: Macro;
  /** In the output, without any last semicolon. */
  readonly start: number;
  end: number;
  hasSemicolon: boolean;
  /** Its first position, and how many it has. */
  readonly first: Pos;
  size: number;
  /** How deeply repeats nest in it. */
  level: number;
  /** Of the macro table. */
  readonly version: number;
}

/** Of lists within lists. Each level searches its tokens again, and adds a step to finding a position. */
const DEEPEST = 16;

export class MethodLists {
  /** By the index of the token. */
  readonly repeats = new Map<number, Repeat>();
  private readonly known = new Map<Macro, List>();
  private readonly open: List[] = [];
  /** How far the output has been searched, and whether `methods:` held there. */
  private searched = 0;
  private isInMethods = false;

  constructor(
    private readonly macros: MacroTable,
    private readonly sources: SourceMap,
    private readonly out: IntList,
  ) {}

  /** Whether a method of a dispinterface seems to come next. Only the parser can be sure. */
  get isAtMethod(): boolean {
    const { items, length } = this.out;
    const last = length > 0 ? items[length - 2] >> FLAG_BITS : Tok.End;
    if (last !== Tok.Semicolon && last !== Tok.Colon) return false;
    for (let at = length - 2; at >= this.searched && at > 0; at -= 2) {
      const atom = items[at] >> FLAG_BITS;
      if (atom > Tok.Colon || !endsSection(atom)) continue;
      this.isInMethods = atom === Tok.Colon && items[at - 2] >> FLAG_BITS === Tok.Methods;
      break;
    }
    this.searched = length;
    return this.isInMethods;
  }

  /** Appends a repeat, and returns how many tokens it stands for; 0 if the macro must be expanded. */
  repeat(macro: Macro, pos: Pos): number {
    const list = this.known.get(macro);
    if (list?.version !== this.macros.version) return 0;
    const { start, end, first, size, level } = list;
    for (const outer of this.open) outer.level = Math.max(outer.level, level + 1);
    this.repeats.set(this.out.length, { start, end, shift: this.sources.repeat(first, size, pos) - first });
    this.out.pushPair(Tok.Repeat << FLAG_BITS, pos);
    if (list.hasSemicolon) this.out.pushPair(Tok.Semicolon << FLAG_BITS, pos);
    return size;
  }

  begin(macro: Macro, first: Pos): void {
    if (this.open.length >= DEEPEST) return;
    const { version } = this.macros;
    this.open.push({ macro, start: this.out.length, end: 0, hasSemicolon: false, first, size: 0, level: 0, version });
  }

  /** For anything whose expansion may depend on where it stands. */
  abandon(): void {
    this.open.length = 0;
  }

  end(macro: Macro): void {
    const list = this.open.at(-1);
    if (list?.macro !== macro) return;
    this.open.pop();
    const { items, length } = this.out;
    list.hasSemicolon = items[length - 2] >> FLAG_BITS === Tok.Semicolon;
    list.end = list.hasSemicolon ? length - 2 : length;
    list.size = list.first - this.sources.nextExpansion;
    const last = items[list.end - 2] >> FLAG_BITS;
    if (list.level > DEEPEST || list.end <= list.start || (last !== Tok.RightParen && last !== Tok.Repeat)) return;
    for (let at = list.start; at < length; at += 2) {
      const atom = items[at] >> FLAG_BITS;
      if (atom >= Tok.Void) this.macros.watch(atom);
      else if (endsSection(atom)) return;
    }
    this.known.set(macro, list);
  }
}

function endsSection(atom: number): boolean {
  return atom === Tok.Colon || atom === Tok.LeftBrace || atom === Tok.RightBrace;
}
