/** A file as the formatter sees it: nothing is dropped or expanded. The text has one character for each byte of UTF-8. */

export interface Piece {
  /** `fixed` is a directive or an inactive branch: whole lines that stay as they are. */
  readonly kind: 'word' | 'number' | 'string' | 'operator' | 'comment' | 'fixed' | 'invalid';
  readonly text: string;
  readonly offset: number;
  /** The line ends between it and the piece before. */
  readonly breaks: number;
  readonly isSpaced: boolean;
  /** No other piece follows on its line. */
  endsLine: boolean;
  /** The preprocessor replaces it. */
  readonly isMacro: boolean;
}

/** What the preprocessor made of the file, by offset. */
export interface Usage {
  /** The tokens that reach the parser as they stand. */
  readonly plain: ReadonlySet<number>;
  /** The calls of macros that give any tokens. */
  readonly calls: ReadonlySet<number>;
}

const EOL = String.raw`(?:\r\n?|\n)`;
const SPLICE = String.raw`\\[ \t]*${EOL}`;
const BLOCK_COMMENT = String.raw`\/\*[^]*?\*\/`;
const LINE_COMMENT = String.raw`\/\/(?:${SPLICE}|[^\r\n])*`;
const STRING = String.raw`L?"(?:${SPLICE}|\\.|[^"\\\r\n])*"`;
const CHARACTER = String.raw`L?'(?:\\.|[^'\\\r\n])*'`;
const PATTERNS: readonly (readonly [Piece['kind'], string])[] = [
  // A splice between tokens ends its line, as a comment does.
  ['comment', String.raw`${BLOCK_COMMENT}|${LINE_COMMENT}|\\(?=[ \t]*[\r\n])`],
  ['string', String.raw`${STRING}|${CHARACTER}|L?"(?:\\[^]|[^"\\#\]]){1,4000}"(?=\))`],
  ['number', String.raw`[\da-fA-F]{8}(?:-\w{4}){3}-\w{12}|0[xX]\w*|\.?\d(?:[eE][-+]|\w|\.(?!\.))*`],
  ['word', String.raw`@?[\w$\x80-\xff]+`],
  ['invalid', String.raw`\/\*`],
  ['operator', String.raw`\.\.\.?|<<|>>|[<>=!]=|&&|\|\||->|\+\+|--|##|[-()[\]{},;?~:.*/%+&^|!=<>#]`],
];
const DIRECTIVE = String.raw`#(?:${SPLICE}|${BLOCK_COMMENT}|${LINE_COMMENT}|${STRING}|[^\r\n])*`;

export function piecesOf(text: string, usage: Usage): Piece[] {
  const blank = /[ \t\r\n\f\v]*/y;
  const token = new RegExp(`${PATTERNS.map(([, pattern]) => `(${pattern})`).join('|')}|[^]`, 'y');
  const directive = new RegExp(DIRECTIVE, 'y');
  const take = (pattern: RegExp, at: number): RegExpExecArray => {
    pattern.lastIndex = at;
    return pattern.exec(text) as RegExpExecArray;
  };
  const pieces: Piece[] = [];
  let startsLine = true;
  for (let at = 0; ; ) {
    const [space] = take(blank, at);
    const offset = at + space.length;
    if (offset === text.length) break;
    const breaks = space.match(/\r\n?|\n/g)?.length ?? 0;
    if (breaks === 0 && pieces.length > 0) pieces[pieces.length - 1].endsLine = false;
    startsLine ||= breaks > 0;
    const isDirective: boolean = startsLine && text[offset] === '#';
    const match = take(isDirective ? directive : token, offset);
    const kind: Piece['kind'] = isDirective
      ? 'fixed'
      : (PATTERNS.find((_, i) => match[i + 1] !== undefined)?.[0] ?? 'invalid');
    const isMacro = kind === 'word' && !usage.plain.has(offset);
    pieces.push({
      kind,
      text: withoutTrailingBlanks(match[0]),
      offset,
      breaks,
      isSpaced: space !== '',
      endsLine: true,
      isMacro,
    });
    startsLine &&= kind === 'comment';
    at = offset + match[0].length;
  }
  return withInactiveFixed(text, pieces, usage);
}

function withoutTrailingBlanks(text: string): string {
  let end = text.length;
  while (text[end - 1] === ' ' || text[end - 1] === '\t') end--;
  return text.slice(0, end);
}

/** Makes one piece of each branch that has code of which nothing reached the parser, with the directives around it. */
function withInactiveFixed(text: string, pieces: readonly Piece[], { plain, calls }: Usage): Piece[] {
  const result: Piece[] = [];
  const open: { start: number; hasCode: boolean; isUsed: boolean }[] = [];
  for (const piece of pieces) {
    const name = piece.kind === 'fixed' ? /^#[ \t]*(if|el(?:se|if)|endif)?/.exec(piece.text)?.[1] : undefined;
    const ended = name && name !== 'if' ? open.pop() : undefined;
    if (ended?.hasCode && !ended.isUsed) {
      const [first] = result.splice(ended.start);
      result.push({ ...first, text: text.slice(first.offset, piece.offset) + piece.text });
    } else result.push(piece);
    const outer = open.at(-1);
    if (outer) {
      const isCode = piece.kind !== 'fixed' && piece.kind !== 'comment';
      outer.hasCode ||= isCode || (ended?.hasCode ?? false);
      outer.isUsed ||= plain.has(piece.offset) || calls.has(piece.offset) || (ended?.isUsed ?? false);
    }
    if (name && name !== 'endif') open.push({ start: result.length - 1, hasCode: false, isUsed: false });
  }
  return result;
}
