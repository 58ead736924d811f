/** UTF-8 bytes to C preprocessing tokens. It reports nothing: what is malformed becomes a token of `Kind.Invalid`. */
import { utf8Text } from '../source/decode';
import { IntList } from '../source/int-list';
import type { Atoms } from './atoms';
import { FLAG_BITS, Flag, Kind, Tok } from './tokens';

const enum Byte {
  LF = 10,
  CR = 13,
  Space = 32,
  Quote = 34,
  Apostrophe = 39,
  Star = 42,
  Plus = 43,
  Minus = 45,
  Dot = 46,
  Slash = 47,
  UpperL = 76,
  Backslash = 92,
  LowerE = 101,
}

const LOWER_CASE_BIT = 0x20;

const enum Class {
  Other,
  Blank,
  Newline,
  /** A punctuator that never starts a longer one. */
  Single,
  Operator,
  Digit,
  Letter,
}

const SINGLES = '()[]{},;?~:';
const OPERATORS = '.*/%+-&^|!=<>#';
const LONG_OPERATORS = ['<<', '>>', '<=', '>=', '==', '!=', '&&', '||', '->', '##', '#@', '++', '--', '..'];

const classes = new Uint8Array(256);
const punctuators = new Uint8Array(128);
classes.fill(Class.Blank, 9, 13).fill(Class.Digit, 48, 58).fill(Class.Letter, 65, 91).fill(Class.Letter, 97, 123);
classes[Byte.Space] = Class.Blank;
classes[Byte.LF] = classes[Byte.CR] = Class.Newline;
classes['_'.charCodeAt(0)] = classes['$'.charCodeAt(0)] = Class.Letter;
for (let i = 0, all = SINGLES + OPERATORS; i < all.length; i++) {
  classes[all.charCodeAt(i)] = i < SINGLES.length ? Class.Single : Class.Operator;
  punctuators[all.charCodeAt(i)] = Tok.LeftParen + i;
}

/** In integers. A batch that is this small stays in the processor's cache, and its memory serves the next. */
const BATCH = 6144;
const BATCH_ROOM = 8192;
/** Small, so that the engine has seen a list grow before it optimizes the scanner, and need not start again. */
const FIRST_ROOM = 128;

/** Gives a text's tokens a batch of whole lines at a time. */
export class Scanner {
  private readonly bytes: Uint8Array;
  private readonly length: number;
  private list: IntList | undefined;
  private at = 0;

  constructor(
    source: Uint8Array,
    private readonly atoms: Atoms,
  ) {
    this.length = source.length;
    this.bytes = withWholeTokens(source);
  }

  get isDone(): boolean {
    return this.at >= this.length;
  }

  /** Tokens and their offsets in turn, ending with `Tok.End`. The next batch overwrites them, unless they are kept. */
  next(batch = BATCH): Int32Array {
    const { bytes, length, atoms } = this;
    this.list ??= new IntList(this.at === 0 ? FIRST_ROOM : BATCH_ROOM);
    const { list } = this;
    list.length = 0;
    let { at } = this;
    // Line by line, so that the engine optimizes `scanLine` early in a large file.
    while (at < length && list.length < batch) at = scanLine(bytes, at, length, atoms, list);
    this.at = at;
    list.pushPair(Tok.End | Flag.LineStart, Math.min(at, length));
    return list.items.subarray(0, list.length);
  }

  keepTokens(): void {
    this.list = undefined;
  }
}

/** All the tokens of a short text. */
export function scan(source: Uint8Array, atoms: Atoms): Int32Array {
  return new Scanner(source, atoms).next(2 * source.length + 1);
}

function scanLine(bytes: Uint8Array, from: number, length: number, atoms: Atoms, list: IntList): number {
  let flags: number = Flag.LineStart;
  let at = from;
  while (at < length) {
    const start = at;
    const byte = bytes[at++];
    const byteClass = classes[byte];
    let atom: number;
    if (byteClass === Class.Blank) {
      while (bytes[at] === Byte.Space) at++;
      flags |= Flag.Space;
      continue;
    }
    if (byteClass === Class.Letter && !(byte === Byte.UpperL && isQuote(bytes[at]))) {
      let hash = byte;
      // The hash of `internBytes`, taken on the way.
      for (let next = bytes[at]; classes[next] >= Class.Digit; next = bytes[++at])
        hash = ((hash << 5) - hash + next) | 0;
      atom = atoms.intern(bytes, start, at, hash, Kind.Word);
    } else if (byteClass === Class.Single || byte === Byte.Star) atom = punctuators[byte];
    else if (byteClass === Class.Newline) break;
    else {
      const skipped = byte === Byte.Slash ? commentEnd(bytes, at, length) : spliceEnd(bytes, start);
      if (skipped > at) {
        if (byte === Byte.Slash) flags |= Flag.Space;
        at = skipped;
        continue;
      }
      at = scanRare(bytes, start, length, atoms, list, flags);
      flags = 0;
      continue;
    }
    const end = list.length;
    if (end + 2 > list.items.length) list.reserve(2);
    list.items[end] = (atom << FLAG_BITS) | flags;
    list.items[end + 1] = start;
    list.length = end + 2;
    flags = 0;
  }
  return at;
}

/** Scans an operator, a literal or a stray byte, and returns its end. */
function scanRare(
  bytes: Uint8Array,
  start: number,
  length: number,
  atoms: Atoms,
  list: IntList,
  flags: number,
): number {
  const byte = bytes[start];
  const next = bytes[start + 1];
  let end = start + 1;
  let atom: number;
  if (classes[byte] === Class.Digit || (byte === Byte.Dot && classes[next] === Class.Digit)) {
    end = numberEnd(bytes, end);
    atom = atoms.internBytes(bytes, start, end, Kind.Number);
  } else if (byte === Byte.Slash && next === Byte.Star) {
    end = length;
    atom = atoms.internBytes(bytes, start, start + 2, Kind.Invalid);
  } else if (classes[byte] === Class.Operator) {
    const long = classes[next] < Class.Digit ? LONG_OPERATORS.indexOf(String.fromCharCode(byte, next)) : -1;
    atom = long < 0 ? punctuators[byte] : Tok.ShiftLeft + long;
    if (long >= 0) end++;
    if (atom === Tok.Range && bytes[end] === Byte.Dot) {
      atom = Tok.Ellipsis;
      end++;
    }
  } else if (isQuote(byte) || byte === Byte.UpperL) return scanQuoted(bytes, start, atoms, list, flags);
  else if (byte >= 0x80) return scanNonAscii(bytes, start, atoms, list, flags);
  else atom = atoms.internBytes(bytes, start, end, Kind.Invalid);
  list.pushPair((atom << FLAG_BITS) | flags, start);
  return end;
}

/** Letters of any script make names, joined to the ASCII word just before them. Other characters are invalid. */
function scanNonAscii(bytes: Uint8Array, from: number, atoms: Atoms, list: IntList, flags: number): number {
  let end = from;
  while (bytes[end] >= 0x80 || classes[bytes[end]] >= Class.Digit) end++;
  const isName = /^[\p{L}\p{M}\p{N}_$]+$/u.test(utf8Text(bytes.subarray(from, end)));
  let [start, spacing] = [from, flags];
  if (
    isName &&
    classes[bytes[from - 1]] >= Class.Digit &&
    atoms.kinds[list.items[list.length - 2] >> FLAG_BITS] === Kind.Word
  ) {
    list.length -= 2;
    [spacing, start] = [list.items[list.length] & (Flag.Space | Flag.LineStart), list.items[list.length + 1]];
  }
  list.pushPair(
    (atoms.internBytes(bytes, start, end, isName ? Kind.Word : Kind.Invalid) << FLAG_BITS) | spacing,
    start,
  );
  return end;
}

function isQuote(byte: number): boolean {
  return byte === Byte.Quote || byte === Byte.Apostrophe;
}

/** As C's preprocessing number, but it stops before the `..` of an array's bounds. */
function numberEnd(bytes: Uint8Array, from: number): number {
  for (let at = from; ; at++) {
    const byte = bytes[at];
    if (classes[byte] >= Class.Digit || (byte === Byte.Dot && bytes[at + 1] !== Byte.Dot)) continue;
    const exponent = (byte === Byte.Plus || byte === Byte.Minus) && (bytes[at - 1] | LOWER_CASE_BIT) === Byte.LowerE;
    // Microsoft C reads 0x1E+1 as a sum.
    if (!exponent || String.fromCharCode(bytes[from] | LOWER_CASE_BIT) === 'x') return at;
  }
}

function scanQuoted(bytes: Uint8Array, start: number, atoms: Atoms, list: IntList, flags: number): number {
  let at = bytes[start] === Byte.UpperL ? start + 1 : start;
  const quote = bytes[at++];
  let spliced = false;
  for (let escaped = false; classes[bytes[at]] !== Class.Newline && at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte === Byte.Backslash && spliceEnd(bytes, at) > at) {
      spliced = true;
      at = spliceEnd(bytes, at) - 1;
    } else if (byte === quote && !escaped) break;
    else escaped = byte === Byte.Backslash && !escaped;
  }
  if (quote === Byte.Quote && bytes[at] !== quote) {
    const later = laterClosingQuote(bytes, at);
    spliced ||= later > at;
    at = later;
  }
  const closed = bytes[at] === quote;
  // A lone apostrophe is most often prose in a skipped block, so the rest of its line is still scanned.
  const end = closed ? at + 1 : quote === Byte.Quote ? at : start + (bytes[start] === quote ? 1 : 2);
  const kind = !closed ? Kind.Invalid : quote === Byte.Quote ? Kind.String : Kind.Character;
  const text = spliced ? withoutSplices(bytes, start, end) : undefined;
  const atom = text ? atoms.internBytes(text, 0, text.length, kind) : atoms.internBytes(bytes, start, end, kind);
  list.pushPair((atom << FLAG_BITS) | flags, start);
  return end;
}

const MOST_STRING_LINES = 16;

/**
 * midl.exe lets a string run over line ends, and SDK files have such help strings. It is taken so only where its
 * quote closes an attribute's argument, so that a forgotten quote is still reported on its own line.
 */
function laterClosingQuote(bytes: Uint8Array, lineEnd: number): number {
  for (let at = lineEnd, lines = 0; at < bytes.length && lines < MOST_STRING_LINES; at++) {
    if (bytes[at] === Byte.LF) lines++;
    if (bytes[at] === Byte.Backslash) at++;
    else if (bytes[at] === Byte.Quote) return punctuators[bytes[at + 1]] === Tok.RightParen ? at : lineEnd;
    else if (punctuators[bytes[at]] === Tok.Hash || punctuators[bytes[at]] === Tok.RightBracket) break;
  }
  return lineEnd;
}

/** Also drops carriage returns, so that line ends make no difference. */
function withoutSplices(bytes: Uint8Array, start: number, end: number): Uint8Array {
  const kept: number[] = [];
  for (let at = start; at < end; ) {
    const after = spliceEnd(bytes, at);
    if (after > at) at = after;
    else if (bytes[at++] !== Byte.CR) kept.push(bytes[at - 1]);
  }
  return Uint8Array.from(kept);
}

/** The end of the backslash and line break at `at`, or `at` if there is none. */
function spliceEnd(bytes: Uint8Array, at: number): number {
  if (bytes[at] !== Byte.Backslash) return at;
  let end = at + 1;
  while (classes[bytes[end]] === Class.Blank) end++;
  if (classes[bytes[end]] !== Class.Newline) return at;
  return bytes[end] === Byte.CR && bytes[end + 1] === Byte.LF ? end + 2 : end + 1;
}

/** `at` follows a slash. Returns the end of the comment that it opens, or `at` if it opens none that ends. */
function commentEnd(bytes: Uint8Array, at: number, length: number): number {
  if (bytes[at] === Byte.Star) {
    let slash = bytes.indexOf(Byte.Slash, at + 2);
    while (slash >= 0 && bytes[slash - 1] !== Byte.Star) slash = bytes.indexOf(Byte.Slash, slash + 1);
    return slash < 0 ? at : slash + 1;
  }
  if (bytes[at] !== Byte.Slash) return at;
  let end = at;
  while (end < length && classes[bytes[end]] !== Class.Newline) {
    end = bytes[end] === Byte.Backslash ? Math.max(end + 1, spliceEnd(bytes, end)) : end + 1;
  }
  return end;
}

/** Lets the scanner look ahead without checking the length. */
const PADDING = 4;

function padded(source: Uint8Array): Uint8Array {
  const bytes = new Uint8Array(source.length + PADDING);
  bytes.set(source);
  bytes[source.length] = Byte.LF;
  return bytes;
}

/**
 * The text with a line end at its end, and with each splice that cuts a word or an operator moved to just after it, so
 * that no token's bytes are apart. Most files need neither, and are not copied.
 */
function withWholeTokens(source: Uint8Array): Uint8Array {
  let bytes = source[source.length - 1] === Byte.LF ? source : padded(source);
  for (let at = bytes.indexOf(Byte.Backslash, 1); at > 0; at = bytes.indexOf(Byte.Backslash, at + 1)) {
    const before = classes[bytes[at - 1]];
    if (before < Class.Operator) continue;
    let after = at;
    while (spliceEnd(bytes, after) > after) after = spliceEnd(bytes, after);
    if (after === at) continue;
    let end = after;
    if (before === Class.Operator && classes[bytes[end]] === Class.Operator) end++;
    else if (before !== Class.Operator) while (classes[bytes[end]] >= Class.Digit) end++;
    if (end === after) at = after - 1;
    else {
      if (bytes === source) bytes = padded(source);
      const splices = bytes.slice(at, after);
      bytes.copyWithin(at, after, end).set(splices, at + end - after);
    }
  }
  return bytes;
}
