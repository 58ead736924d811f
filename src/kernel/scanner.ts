/** UTF-8 bytes to C preprocessing tokens. It reports nothing: what is malformed becomes a token of `Kind.Invalid`. */
import { FLAG_BITS, Flag, Kind, Tok } from '../lexer/tokens';
import { intern, internBytes, kindOf, LOWER_CASE_BIT, nextHash, PADDING, text } from './atoms';
import { isName } from './host';
import { Bytes, byteAt, List } from './list';

export const enum Byte {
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
  Zero = 48,
  UpperL = 76,
  Backslash = 92,
  LowerA = 97,
  LowerE = 101,
  LowerX = 120,
  FirstNonAscii = 128,
}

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

/** In the order of `Tok`. */
const SINGLES = '()[]{},;?~:';
const OPERATORS = '.*/%+-&^|!=<>#';
const LONG_OPERATORS = '<<>><=>===!=&&||->###@++--..';

const classes = memory.data(256);
const punctuators = memory.data(256);
memory.fill(classes + 9, u8(Class.Blank), 4);
memory.fill(classes + Byte.Zero, u8(Class.Digit), 10);
memory.fill(classes + Byte.LowerA, u8(Class.Letter), 26);
memory.fill(classes + Byte.LowerA - LOWER_CASE_BIT, u8(Class.Letter), 26);
classify(' ', Class.Blank, 0);
classify('\r\n', Class.Newline, 0);
classify('_$', Class.Letter, 0);
classify(SINGLES, Class.Single, Tok.LeftParen);
classify(OPERATORS, Class.Operator, Tok.Dot);

function classify(characters: string, byteClass: Class, firstAtom: i32): void {
  for (let i = 0; i < characters.length; i++) {
    store<u8>(classes + characters.charCodeAt(i), byteClass);
    if (firstAtom !== 0) store<u8>(punctuators + characters.charCodeAt(i), firstAtom + i);
  }
}

function classAt(at: usize): i32 {
  return byteAt(classes + byteAt(at));
}

export function isDigitAt(at: usize): boolean {
  return classAt(at) === Class.Digit;
}

/** The text in hand, and what to add to an address in it to get its position. */
let limit: usize = 0;
let shift = 0;
let list = new List();
const scanned = list;
const unspliced = new Bytes(256);

/** Appends whole lines, until `into` has `most` integers or the text ends, and then `Tok.End`. Gives where it stopped. */
export function scanLines(start: usize, from: usize, end: usize, base: i32, into: List, most: i32): usize {
  limit = end;
  shift = base - i32(start);
  list = into;
  let at = from;
  while (at < end && into.length < most) at = scanLine(at);
  into.pushPair(Tok.End | Flag.LineStart, i32(at < end ? at : end) + shift);
  return at;
}

/** All the tokens of `text`. */
export function scanText(length: i32, base: i32): List {
  text.length = length;
  text.reserve(PADDING);
  prepare(text.items, text.items + length);
  scanned.length = 0;
  scanLines(text.items, text.items, text.items + length, base, scanned, i32.MAX_VALUE);
  return scanned;
}

function add(atom: i32, flags: i32, start: usize): void {
  list.pushPair((atom << FLAG_BITS) | flags, i32(start) + shift);
}

function scanLine(from: usize): usize {
  let flags: i32 = Flag.LineStart;
  let at = from;
  while (at < limit) {
    const start = at;
    const byte = byteAt(at++);
    const byteClass = byteAt(classes + byte);
    if (byteClass === Class.Blank) {
      while (byteAt(at) === Byte.Space) at++;
      flags |= Flag.Space;
      continue;
    }
    if (byteClass === Class.Letter && !(byte === Byte.UpperL && isQuote(byteAt(at)))) {
      let hash = nextHash(0, byte);
      while (classAt(at) >= Class.Digit) hash = nextHash(hash, byteAt(at++));
      add(intern(start, at, hash, Kind.Word), flags, start);
    } else if (byteClass === Class.Single || byte === Byte.Star) add(byteAt(punctuators + byte), flags, start);
    else if (byteClass === Class.Newline) break;
    else {
      const skipped = byte === Byte.Slash ? commentEnd(at) : spliceEnd(start);
      if (skipped > at) {
        if (byte === Byte.Slash) flags |= Flag.Space;
        at = skipped;
        continue;
      }
      at = scanRare(start, flags);
    }
    flags = 0;
  }
  return at;
}

/** Scans an operator, a literal or a stray byte, and returns its end. */
function scanRare(start: usize, flags: i32): usize {
  const byte = byteAt(start);
  const next = byteAt(start + 1);
  let end = start + 1;
  let atom = 0;
  if (isDigitAt(start) || (byte === Byte.Dot && isDigitAt(end))) {
    end = numberEnd(end);
    atom = internBytes(start, end, Kind.Number);
  } else if (byte === Byte.Slash && next === Byte.Star) {
    end = limit;
    atom = internBytes(start, start + 2, Kind.Invalid);
  } else if (classAt(start) === Class.Operator) {
    atom = byteAt(punctuators + byte);
    for (let i = 0; classAt(start + 1) < Class.Digit && i < LONG_OPERATORS.length; i += 2) {
      if (LONG_OPERATORS.charCodeAt(i) === byte && LONG_OPERATORS.charCodeAt(i + 1) === next)
        atom = Tok.ShiftLeft + (i >> 1);
    }
    if (atom >= Tok.ShiftLeft) end++;
    if (atom === Tok.Range && byteAt(end) === Byte.Dot) {
      atom = Tok.Ellipsis;
      end++;
    }
  } else if (isQuote(byte) || byte === Byte.UpperL) return scanQuoted(start, flags);
  else if (byte >= Byte.FirstNonAscii) return scanNonAscii(start, flags);
  else atom = internBytes(start, end, Kind.Invalid);
  add(atom, flags, start);
  return end;
}

/** Letters of any script make names, joined to the ASCII word just before them. Other characters are invalid. */
function scanNonAscii(from: usize, flags: i32): usize {
  let end = from;
  while (byteAt(end) >= Byte.FirstNonAscii || classAt(end) >= Class.Digit) end++;
  const isWord = isName(from, i32(end - from));
  if (isWord && flags === 0 && classAt(from - 1) >= Class.Digit && kindOf(list.last(2) >> FLAG_BITS) === Kind.Word) {
    const start = usize(list.last(1) - shift);
    list.length -= 2;
    add(internBytes(start, end, Kind.Word), list.get(list.length) & (Flag.Space | Flag.LineStart), start);
  } else add(internBytes(from, end, isWord ? Kind.Word : Kind.Invalid), flags, from);
  return end;
}

function isQuote(byte: i32): boolean {
  return byte === Byte.Quote || byte === Byte.Apostrophe;
}

/** As C's preprocessing number, but it stops before the `..` of an array's bounds. */
function numberEnd(from: usize): usize {
  // Microsoft C reads 0x1E+1 as a sum.
  const isHex = (byteAt(from) | LOWER_CASE_BIT) === Byte.LowerX;
  let at = from;
  for (; ; at++) {
    const byte = byteAt(at);
    if (classAt(at) >= Class.Digit || (byte === Byte.Dot && byteAt(at + 1) !== Byte.Dot)) continue;
    const isSign = byte === Byte.Plus || byte === Byte.Minus;
    if (isHex || !isSign || (byteAt(at - 1) | LOWER_CASE_BIT) !== Byte.LowerE) break;
  }
  return at;
}

function scanQuoted(start: usize, flags: i32): usize {
  let at = byteAt(start) === Byte.UpperL ? start + 1 : start;
  const quote = byteAt(at++);
  const inside = at;
  let spliced = false;
  for (let escaped = false; at < limit && classAt(at) !== Class.Newline; at++) {
    const byte = byteAt(at);
    if (byte === Byte.Backslash && spliceEnd(at) > at) {
      spliced = true;
      at = spliceEnd(at) - 1;
    } else if (byte === quote && !escaped) break;
    else escaped = byte === Byte.Backslash && !escaped;
  }
  if (quote === Byte.Quote && byteAt(at) !== quote) {
    const later = laterClosingQuote(at);
    if (later > at) spliced = true;
    at = later;
  }
  const closed = byteAt(at) === quote;
  // A lone apostrophe is most often prose in a skipped block, so the rest of its line is still scanned.
  const end = closed ? at + 1 : quote === Byte.Quote ? at : inside;
  const kind = !closed ? Kind.Invalid : quote === Byte.Quote ? Kind.String : Kind.Character;
  add(spliced ? internWithoutSplices(start, end, kind) : internBytes(start, end, kind), flags, start);
  return end;
}

const MOST_STRING_LINES = 16;

/**
 * midl.exe lets a string run over line ends, and SDK files have such help strings. It is taken so only where its
 * quote closes an attribute's argument, so that a forgotten quote is still reported on its own line.
 */
function laterClosingQuote(lineEnd: usize): usize {
  let lines = 0;
  for (let at = lineEnd; at < limit && lines < MOST_STRING_LINES; at++) {
    const byte = byteAt(at);
    const atom = byteAt(punctuators + byte);
    if (byte === Byte.LF) lines++;
    if (byte === Byte.Backslash) at++;
    else if (byte === Byte.Quote) {
      let after = at + 1;
      while (after < limit && byteAt(after) <= Byte.Space) after++;
      const next = byteAt(punctuators + byteAt(after));
      return next === Tok.RightParen || next === Tok.Comma ? at : lineEnd;
    } else if (atom === Tok.Hash || atom === Tok.RightBracket) break;
  }
  return lineEnd;
}

/** Also drops carriage returns, so that line ends make no difference. */
function internWithoutSplices(start: usize, end: usize, kind: Kind): i32 {
  unspliced.length = 0;
  for (let at = start; at < end; ) {
    const after = spliceEnd(at);
    if (after > at) at = after;
    else if (byteAt(at++) !== Byte.CR) unspliced.push(byteAt(at - 1));
  }
  return internBytes(unspliced.items, unspliced.items + unspliced.length, kind);
}

/** The end of the backslash and line break at `at`, or `at` if there is none. */
function spliceEnd(at: usize): usize {
  if (byteAt(at) !== Byte.Backslash) return at;
  let end = at + 1;
  while (classAt(end) === Class.Blank) end++;
  if (classAt(end) !== Class.Newline) return at;
  return byteAt(end) === Byte.CR && byteAt(end + 1) === Byte.LF ? end + 2 : end + 1;
}

/** `at` follows a slash. Returns the end of the comment that it opens, or `at` if it opens none that ends. */
function commentEnd(at: usize): usize {
  let end = at;
  if (byteAt(at) === Byte.Star) {
    for (end += 2; end < limit; end++) if (byteAt(end) === Byte.Slash && byteAt(end - 1) === Byte.Star) return end + 1;
    return at;
  }
  if (byteAt(at) !== Byte.Slash) return at;
  while (end < limit && classAt(end) !== Class.Newline) {
    end = byteAt(end) === Byte.Backslash && spliceEnd(end) > end ? spliceEnd(end) : end + 1;
  }
  return end;
}

/** The lowest bit of each of eight bytes. */
const LOW_BITS: u64 = u64.MAX_VALUE / 0xff;
const BACKSLASHES: u64 = LOW_BITS * Byte.Backslash;

/**
 * Puts a line end in the `PADDING` after a text, and moves each splice that cuts a word or an operator to just after
 * that, so that no token's bytes are apart.
 */
export function prepare(start: usize, end: usize): void {
  store<i32>(end, end > start && byteAt(end - 1) === Byte.LF ? 0 : Byte.LF);
  for (let at = start + 1; at < end; at++) {
    // Eight bytes at a time, up to one that is a backslash.
    for (; at + 8 < end; at += 8) {
      const word = load<u64>(at) ^ BACKSLASHES;
      if ((word - LOW_BITS) & ~word & (LOW_BITS << 7)) break;
    }
    const before = classAt(at - 1);
    if (byteAt(at) !== Byte.Backslash || before < Class.Operator) continue;
    let after = at;
    while (spliceEnd(after) > after) after = spliceEnd(after);
    if (after === at) continue;
    let stop = after;
    if (before !== Class.Operator) while (classAt(stop) >= Class.Digit) stop++;
    else if (classAt(stop) === Class.Operator) stop++;
    if (stop === after) at = after - 1;
    else {
      unspliced.length = 0;
      unspliced.append(at, i32(after - at));
      memory.copy(at, after, stop - after);
      memory.copy(at + stop - after, unspliced.items, unspliced.length);
    }
  }
}
