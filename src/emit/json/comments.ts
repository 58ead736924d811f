/** Doc comments. The tree has none, so they are found in the source from a declaration's position. */

import { latin1 } from '../../source/code-pages';
import { utf8Text } from '../../source/decode';
import type { Pos } from '../../source/positions';
import { lastAtMost, type SourceFile, type SourceMap } from '../../source/source-map';

interface Piece {
  /** `line` is a directive or a `cpp_quote`, which ends without a semicolon. Otherwise the first character. */
  readonly kind: 'comment' | 'line' | string;
  readonly start: number;
  readonly end: number;
  readonly firstLine: number;
  readonly lastLine: number;
}

const STRING = String.raw`"(?:\\[^]|[^"\\\r\n])*"?`;
const COMMENT = String.raw`\/\/[^\r\n]*|\/\*[^]*?(?:\*\/|$)`;
const LINE = String.raw`#(?:\\\r?\n|\/\*[^]*?(?:\*\/|$)|[^\r\n])*|cpp_quote\s*\((?:\s*${STRING})*\s*\)`;

/** Statements end at a semicolon; parameters and enumerators at a comma. */
export type Separator = ';' | ',';

export class Comments {
  private readonly files = new Map<SourceFile, readonly Piece[]>();

  constructor(private readonly sources: SourceMap) {}

  /** The comment right above the declaration whose name is at `pos`, or else the one that ends its line. */
  of(pos: Pos, separator: Separator): string | undefined {
    const location = this.sources.locate(pos);
    // The comment on a macro's call is no parameter's.
    if (!location || (pos < 0 && separator === ',')) return undefined;
    const { file, offset } = location;
    const pieces = this.files.get(file) ?? scan(file);
    this.files.set(file, pieces);
    const at = lastAtMost(pieces.length, (i) => pieces[i].start, offset);
    const textOf = (found: readonly Piece[]): string =>
      plainText(found.map(({ start, end }) => utf8Text(file.bytes.subarray(start, end))));
    return textOf(leading(pieces, at, separator)) || textOf(trailing(pieces, at, separator)) || undefined;
  }
}

function scan(file: SourceFile): Piece[] {
  const pattern = new RegExp(
    String.raw`(${COMMENT})|(${LINE})|${STRING}|'(?:\\.|[^'\\\r\n])*'?|\w+|[^ \t\r\n\f\v]`,
    'g',
  );
  const starts = file.lineStarts;
  const pieces: Piece[] = [];
  let line = 0;
  const lineAt = (offset: number): number => {
    while (starts[line + 1] <= offset) line++;
    return line;
  };
  for (const { 0: text, 1: comment, 2: directive, index: start } of latin1(file.bytes).matchAll(pattern)) {
    const end = start + text.length;
    const kind = comment ? 'comment' : directive ? 'line' : text[0];
    pieces.push({ kind, start, end, firstLine: lineAt(start), lastLine: lineAt(end - 1) });
  }
  return pieces;
}

/** Those before the declaration's attributes, or else those between the attributes and the rest. */
function leading(pieces: readonly Piece[], at: number, separator: Separator): Piece[] {
  let first = at;
  let afterAttributes: number | undefined;
  for (let i = at - 1, depth = 0; i >= 0; i--) {
    const { kind } = pieces[i];
    if (kind === 'comment' || (kind === 'line' && depth > 0)) continue;
    if (depth === 0 && (kind === separator || kind === 'line' || (kind === '(' && separator === ','))) break;
    if (kind === ';' || kind === '{' || kind === '}') break;
    if (kind === ']' && depth === 0) afterAttributes ??= first;
    if (kind === ']' || kind === ')') depth++;
    else if ((kind === '[' || kind === '(') && depth > 0) depth--;
    first = i;
  }
  const above = commentsBefore(pieces, first);
  return above.length > 0 || afterAttributes === undefined ? above : commentsBefore(pieces, afterAttributes);
}

/** Up to a blank line, and without any that belong to the line before. */
function commentsBefore(pieces: readonly Piece[], at: number): Piece[] {
  let first = at;
  while (pieces[first - 1]?.kind === 'comment' && pieces[first].firstLine - pieces[first - 1].lastLine <= 1) first--;
  while (
    first < at &&
    pieces[first].lastLine < pieces[at].firstLine &&
    pieces[first - 1]?.lastLine === pieces[first].firstLine
  )
    first++;
  return pieces.slice(first, at);
}

function trailing(pieces: readonly Piece[], at: number, separator: Separator): Piece[] {
  let last = at;
  for (let i = at + 1, depth = 0; i < pieces.length; i++) {
    const { kind } = pieces[i];
    if (kind === 'comment') continue;
    if (kind === '{') return [];
    if (depth === 0 && (kind === '}' || kind === 'line' || (kind === ')' && separator === ','))) break;
    if (kind === '(' || kind === '[') depth++;
    else if ((kind === ')' || kind === ']') && depth > 0) depth--;
    last = i;
    if (kind === ';' || (depth === 0 && kind === separator)) break;
  }
  const [comment, next] = [pieces[last + 1], pieces[last + 2]];
  if (comment?.kind !== 'comment' || comment.firstLine !== pieces[last].lastLine) return [];
  const leadsNext = next?.firstLine === comment.lastLine && /^[\w[]$/.test(next.kind);
  return leadsNext ? [] : [comment];
}

/** Without the comment's marks, its common indent, or the rules that frame it. */
function plainText(comments: readonly string[]): string {
  const lines = comments
    .flatMap((comment) => {
      if (comment.startsWith('//')) return comment.replace(/^\/\/+!?<?/, '');
      const [head, ...rest] = comment.replace(/^\/\*+!?<?|\*+\/$/g, '').split(/\r\n?|\n/);
      const starred = rest.every((line) => /^\s*(?:\*|$)/.test(line));
      return [
        ` ${head.trimStart()}`,
        ...(starred ? rest.map((line) => line.replace(/^\s*\*+/, '')) : unindent(rest).map((line) => ` ${line}`)),
      ];
    })
    .map((line) => line.trimEnd())
    .filter((line) => !/^\s*[-+=*/#_~]{4,}$/.test(line));
  return unindent(lines).join('\n').replace(/^\n+/, '').trimEnd();
}

function unindent(lines: readonly string[]): string[] {
  const indent = lines.reduce(
    (least, line) => (line.trim() === '' ? least : Math.min(least, line.search(/\S/))),
    Number.POSITIVE_INFINITY,
  );
  return lines.map((line) => line.slice(indent));
}
