/** Lines of output. A break or a blank is only noted, so that a comment can still join the end of the line. */
import type { Piece } from './pieces';

export const WIDTH = 120;
const INDENT = '    ';

interface Line {
  code: string;
  /** The comment that ends it. */
  comment: string | undefined;
}

/** In characters, of a text of UTF-8 bytes. */
export function widthOf(text: string): number {
  return /[\x80-\xbf]/.test(text) ? text.replace(/[\x80-\xbf]/g, '').length : text.length;
}

export class Writer {
  private readonly lines: Line[] = [];
  /** The depth of the line that the next text starts, if it does. */
  private pending: number | undefined = 0;
  private wantsBlankLine = false;

  constructor(private readonly eol: string) {}

  get column(): number {
    return this.pending === undefined ? widthOf(this.lines[this.lines.length - 1].code) : this.pending * INDENT.length;
  }

  get isAtLineStart(): boolean {
    return this.pending !== undefined;
  }

  breakLine(depth: number): void {
    this.pending = depth;
  }

  blankLine(isWanted: boolean): void {
    this.wantsBlankLine = isWanted && this.lines.length > 0;
  }

  write(text: string, isSpaced = false): void {
    if (this.pending === undefined) {
      this.lines[this.lines.length - 1].code += isSpaced ? ` ${text}` : text;
      return;
    }
    if (this.wantsBlankLine) this.lines.push({ code: '', comment: undefined });
    this.lines.push({ code: INDENT.repeat(this.pending) + text, comment: undefined });
    this.pending = undefined;
    this.wantsBlankLine = false;
  }

  /** A comment or directive that ends its line. Unless a line was about to start, the next one has `depth`. */
  writeTrivia({ kind, text, breaks }: Piece, depth: number): void {
    const next = this.pending ?? depth;
    const last = this.lines.at(-1);
    if (kind === 'comment' && breaks === 0 && last && last.comment === undefined && !/[\r\n]/.test(text))
      last.comment = text;
    else {
      this.pending = kind === 'fixed' ? 0 : next;
      // The stars of a framed comment stay under its first.
      const isFramed =
        kind === 'comment' && text.startsWith('/*') && !/(?:\r\n?|\n)(?![ \t]*\*(?!\*+[^*/\r\n])|\n)/.test(text);
      this.write(isFramed ? text.replace(/(\r\n?|\n)[ \t]*\*/g, `$1${INDENT.repeat(next)} *`) : text);
    }
    this.pending = next;
  }

  /** The comments that end neighbouring lines start in one column. */
  toString(): string {
    const { lines } = this;
    let text = '';
    for (let start = 0, end = 1; start < lines.length; start = end++) {
      while (lines[start].comment !== undefined && lines[end]?.comment !== undefined) end++;
      const run = lines.slice(start, end);
      const widths = run.map(({ code }) => widthOf(code));
      const column = widths.reduce((most, width) => (width < (WIDTH * 2) / 3 ? Math.max(most, width) : most), 0);
      for (const [i, { code, comment }] of run.entries()) {
        text +=
          code + (comment === undefined ? '' : ' '.repeat(Math.max(column - widths[i], 0) + 1) + comment) + this.eol;
      }
    }
    return text;
  }
}
