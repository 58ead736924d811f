/** Places as editors count them, and a file's words. Both work on text that does not parse. */
import { latin1 } from '../source/code-pages';
import { utf8Text } from '../source/decode';
import { lastAtMost, type SourceFile } from '../source/source-map';

/** Both count from 0, `character` in UTF-16 units. */
export interface Position {
  readonly line: number;
  readonly character: number;
}

export interface Range {
  readonly start: Position;
  readonly end: Position;
}

export interface Location {
  readonly path: string;
  readonly range: Range;
}

export interface TextEdit {
  readonly range: Range;
  readonly newText: string;
}

export interface Token {
  /** A `directive` is the `#` with its name, and for `#include` with its file too. */
  readonly kind: 'word' | 'number' | 'string' | 'comment' | 'directive' | 'operator';
  /** One character for each byte. */
  readonly text: string;
  readonly offset: number;
  /** It follows a directive's name on the same line. */
  readonly isInDirective: boolean;
}

const PATTERNS: readonly (readonly [Token['kind'], string])[] = [
  ['comment', String.raw`\/\/[^\r\n]*|\/\*[^]*?(?:\*\/|$)`],
  ['string', String.raw`L?"[^"\\\r\n]*(?:\\(?:\r\n|[^])[^"\\\r\n]*)*"?|L?'(?:\\.|[^'\\\r\n]){0,8}'`],
  [
    'directive',
    String.raw`#[ \t]*(?:include[ \t]*<[^>\r\n]*>?|(?:define|undef|if\w*|el\w+|endif|include|pragma|error|line)\b)`,
  ],
  ['number', String.raw`[\da-fA-F]{8}(?:-\w+){4}|\d\w*`],
  ['word', String.raw`[\w$\x80-\xff]+`],
  ['operator', String.raw`[^\s\\]`],
];

/** Offsets are in bytes of UTF-8. */
export class Text {
  /** One character for each byte. */
  readonly chars: string;
  private readonly isAscii: boolean;
  private scanned: Token[] | undefined;

  constructor(readonly file: SourceFile) {
    this.chars = latin1(file.bytes);
    this.isAscii = !/[\x80-\xff]/.test(this.chars);
  }

  get tokens(): readonly Token[] {
    if (this.scanned) return this.scanned;
    this.scanned = [];
    const pattern = new RegExp(
      String.raw`${PATTERNS.map(([, it]) => `(${it})`).join('|')}|\\(?:\r\n?|\n)|([\r\n])`,
      'g',
    );
    let isInDirective = false;
    for (const match of this.chars.matchAll(pattern)) {
      const kind = PATTERNS.find((_, i) => match[i + 1] !== undefined)?.[0];
      isInDirective = kind === 'directive' || (isInDirective && match[PATTERNS.length + 1] === undefined);
      if (kind) this.scanned.push({ kind, text: match[0], offset: match.index, isInDirective });
    }
    return this.scanned;
  }

  /** Of the last token that starts at or before `offset`, or -1. */
  indexAt(offset: number): number {
    const { tokens } = this;
    return tokens.length === 0 || tokens[0].offset > offset
      ? -1
      : lastAtMost(tokens.length, (i) => tokens[i].offset, offset);
  }

  slice(start: number, end: number): string {
    return this.isAscii ? this.chars.slice(start, end) : utf8Text(this.file.bytes.subarray(start, end));
  }

  textOf({ offset, text }: Token): string {
    return this.slice(offset, offset + text.length);
  }

  positionOf(offset: number): Position {
    const line = this.file.lineOf(offset);
    const start = this.file.lineStarts[line];
    return { line, character: this.isAscii ? offset - start : this.slice(start, offset).length };
  }

  rangeOf(start: number, end: number): Range {
    return { start: this.positionOf(start), end: this.positionOf(end) };
  }

  offsetOf({ line, character }: Position): number {
    const { lineStarts, bytes } = this.file;
    if (line >= lineStarts.length) return bytes.length;
    const text = this.slice(lineStarts[line], lineStarts[line + 1] ?? bytes.length).replace(/[\r\n]+$/, '');
    return lineStarts[line] + byteLength(text.slice(0, character));
  }

  /** The line end that it uses first. */
  get eol(): string {
    return /\r\n?|\n/.exec(this.chars)?.[0] ?? '\n';
  }
}

export function byteLength(text: string): number {
  return /[\x80-\uffff]/.test(text) ? new TextEncoder().encode(text).length : text.length;
}

export function isCode({ kind, isInDirective }: Token): boolean {
  return kind !== 'comment' && !isInDirective;
}

export function comparePositions(a: Position, b: Position): number {
  return a.line - b.line || a.character - b.character;
}

/** Its ends count. */
export function contains({ start, end }: Range, at: Position): boolean {
  return comparePositions(start, at) <= 0 && comparePositions(at, end) <= 0;
}
