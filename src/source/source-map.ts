import { utf8Text } from './decode';
import { NO_POS, type Pos } from './positions';

const CR = 13;
const LF = 10;
/** In bytes. A longer line is not decoded for each message about it. */
const LONGEST_LINE = 4096;

export class SourceFile {
  private starts: number[] | undefined;

  /** `bytes` are UTF-8. */
  constructor(
    readonly path: string,
    readonly bytes: Uint8Array,
  ) {}

  /** The offset of each line. Made on first use, which in a clean compile never comes. */
  get lineStarts(): readonly number[] {
    if (!this.starts) {
      this.starts = [0];
      const { bytes, starts } = this;
      for (let i = 0; i < bytes.length; i++) {
        if (bytes[i] === LF || (bytes[i] === CR && bytes[i + 1] !== LF)) starts.push(i + 1);
      }
    }
    return this.starts;
  }

  /** Counted from 0. */
  lineOf(offset: number): number {
    const starts = this.lineStarts;
    return lastAtMost(starts.length, (i) => starts[i], offset);
  }

  lineText(line: number): string | undefined {
    const starts = this.lineStarts;
    const bytes = this.bytes.subarray(starts[line], starts[line + 1]);
    return bytes.length > LONGEST_LINE ? undefined : utf8Text(bytes).replace(/[\r\n]+$/, '');
  }
}

/** One pass over a file, which owns the positions from `base` on. */
export interface Reading {
  readonly file: SourceFile;
  readonly base: Pos;
  /** The `#include`, or `NO_POS`. */
  readonly includedAt: Pos;
  /** From `offset` on, `#line` has renamed the file and shifted its line numbers. */
  readonly lineMarks: { readonly offset: number; readonly path: string; readonly shift: number }[];
}

/** The positions below zero, which the preprocessor hands out. */
export interface Expansions {
  readonly expansionCount: number;
  /** The call of the macro whose body has the token. */
  callOf(pos: Pos): Pos;
  stepOf(pos: Pos): MacroStep;
}

const NO_EXPANSIONS: Expansions = {
  expansionCount: 0,
  callOf: () => NO_POS,
  stepOf: () => ({ name: '', pos: NO_POS }),
};

export interface Location {
  readonly file: SourceFile;
  readonly offset: number;
  /** `path` and `line` obey `#line`. Lines and columns count from 1, columns in UTF-16 units. */
  readonly path: string;
  readonly line: number;
  readonly column: number;
  readonly lineText: string | undefined;
  readonly includedAt: Pos;
}

/** A macro that a token came through, with the place in its definition. */
export interface MacroStep {
  readonly name: string;
  readonly pos: Pos;
}

/** Each expansion takes memory in the kernel, which has 4 GB at most. */
const MOST_EXPANDED = 2 ** 25;

/** Hands out positions and turns them back into places. */
export class SourceMap {
  private readonly readings: Reading[] = [];
  private nextPos: Pos = NO_POS + 1;
  expansions = NO_EXPANSIONS;
  /** An editor shows the text as it stands, whatever `#line` says. */
  obeysLineMarks = true;

  /** Whether positions are close to outgrowing 32 bits. */
  get isFull(): boolean {
    return this.nextPos > 2 ** 30 || this.expansions.expansionCount > MOST_EXPANDED;
  }

  open(file: SourceFile, includedAt: Pos): Reading {
    const reading: Reading = { file, base: this.nextPos, includedAt, lineMarks: [] };
    this.readings.push(reading);
    this.nextPos += file.bytes.length + 1;
    return reading;
  }

  fileNamed(path: string): SourceFile | undefined {
    return this.readings.findLast(({ file }) => file.path === path)?.file;
  }

  /** The macros that led to `pos`, outermost first. */
  macroChain(pos: Pos): MacroStep[] {
    const steps: MacroStep[] = [];
    for (let at = pos; at < 0; at = this.expansions.callOf(at)) steps.push(this.expansions.stepOf(at));
    return steps.reverse();
  }

  /** `pos` itself, or the outermost macro call that led to it. */
  textPos(pos: Pos): Pos {
    let at = pos;
    while (at < 0) at = this.expansions.callOf(at);
    return at;
  }

  readingAt(pos: Pos): Reading | undefined {
    const at = this.textPos(pos);
    if (at === NO_POS) return undefined;
    return this.readings[lastAtMost(this.readings.length, (i) => this.readings[i].base, at)];
  }

  /** The `#include`s that led to `pos`, outermost first, and last its own place in the text. */
  includeChain(pos: Pos): Pos[] {
    const chain: Pos[] = [];
    for (let at = this.textPos(pos); at !== NO_POS; at = this.readingAt(at)?.includedAt ?? NO_POS) chain.push(at);
    return chain.reverse();
  }

  /** The reading of the input or import whose text, at any depth of `#include`, has `pos`. */
  outermostReading(pos: Pos): Reading | undefined {
    return this.readingAt(this.includeChain(pos)[0] ?? NO_POS);
  }

  /** Negative if `first` was read before `second`. The tokens of one macro call count as one. */
  compare(first: Pos, second: Pos): number {
    if (this.readingAt(first) === this.readingAt(second)) return this.textPos(first) - this.textPos(second);
    const [a, b] = [this.includeChain(first), this.includeChain(second)];
    const parting = a.findIndex((pos, i) => pos !== b[i]);
    return parting < 0 ? a.length - b.length : a[parting] - (b[parting] ?? NO_POS);
  }

  locate(pos: Pos): Location | undefined {
    const reading = this.readingAt(pos);
    if (!reading) return undefined;
    const { file, includedAt } = reading;
    const offset = this.textPos(pos) - reading.base;
    const line = file.lineOf(offset);
    const mark = this.obeysLineMarks ? reading.lineMarks.findLast((it) => it.offset <= offset) : undefined;
    return {
      file,
      offset,
      path: mark?.path ?? file.path,
      line: line + 1 + (mark?.shift ?? 0),
      get column(): number {
        const before = file.bytes.subarray(file.lineStarts[line], offset);
        return (before.length > LONGEST_LINE ? before : utf8Text(before)).length + 1;
      },
      get lineText(): string | undefined {
        return file.lineText(line);
      },
      includedAt,
    };
  }
}

/** The last index of an ascending sequence whose key is at most `wanted`. */
export function lastAtMost(count: number, key: (index: number) => number, wanted: number): number {
  let low = 0;
  for (let high = count - 1; low < high; ) {
    const middle = (low + high + 1) >> 1;
    if (key(middle) <= wanted) low = middle;
    else high = middle - 1;
  }
  return low;
}
