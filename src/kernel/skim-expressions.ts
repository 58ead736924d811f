/** The skimmer's expressions and attributes. */
import { Role } from '../lexer/protocol';
import { Kind, Tok } from '../lexer/tokens';
import { atomLength, atomStart, kindOf } from './atoms';
import { digitAt, digitsEnd, isLetterAt } from './digits';
import { guidLength, guidText } from './guids';
import { byteAt } from './list';
import { Byte } from './scanner';
import {
  accept,
  advance,
  decline,
  enter,
  expect,
  is,
  isBefore,
  isName,
  leave,
  MOST_ITEMS,
  name,
  peek,
  roleOf,
  s,
  seek,
  tokenAddress,
} from './skim-state';
import { typeName } from './skim-types';
import { sumLength } from './sums';

const MOST_STRING_BYTES = 1 << 24;

let operators = 0;
/** Whether the latest attributes had `async_uuid`. */
export let isAsync = false;

export function expression(): void {
  operators = 0;
  conditional();
}

function conditional(): void {
  if (!enter(1)) return;
  unary();
  for (; isBinary(s.atom); unary()) {
    if (++operators > MOST_ITEMS) decline();
    advance();
  }
  if (accept(Tok.Question)) {
    conditional();
    expect(Tok.Colon);
    conditional();
  }
  leave(1);
}

function isBinary(atom: i32): boolean {
  return (
    (atom >= Tok.Star && atom <= Tok.Bar) ||
    atom === Tok.Less ||
    atom === Tok.Greater ||
    (atom >= Tok.ShiftLeft && atom <= Tok.Or)
  );
}

function operand(): void {
  if (enter(1)) unary();
  leave(1);
}

function unary(): void {
  const atom = s.atom;
  const kind = kindOf(atom);
  if (
    atom === Tok.Plus ||
    atom === Tok.Minus ||
    atom === Tok.Tilde ||
    atom === Tok.Not ||
    atom === Tok.Star ||
    atom === Tok.Ampersand
  ) {
    advance();
    operand();
  } else if (atom === Tok.Sizeof || atom === Tok.Alignof) {
    advance();
    parenthesizedType();
  } else if (atom === Tok.LeftParen && startsCast()) {
    parenthesizedType();
    operand();
  } else if (kind === Kind.String) strings();
  else if (
    kind === Kind.Number
      ? isPlainNumber(atom)
      : kind === Kind.Character && atomLength(atom) > (byteAt(atomStart(atom)) === Byte.UpperL ? 3 : 2)
  )
    advance();
  else {
    if (accept(Tok.LeftParen)) {
      conditional();
      expect(Tok.RightParen);
    } else name();
    if (accept(Tok.Dot) || accept(Tok.Arrow)) name();
  }
}

/** Without bounds, which would start the count of operators again. */
function parenthesizedType(): void {
  expect(Tok.LeftParen);
  const before = operators;
  typeName();
  if (operators !== before) decline();
  expect(Tok.RightParen);
}

function startsCast(): boolean {
  const first = peek();
  if (first >= Tok.Void && first <= Tok.Enum) return true;
  if (!isName(first)) return false;
  let ahead = 2;
  while (peek(ahead) === Tok.Star || peek(ahead) === Tok.Const) ahead++;
  if (peek(ahead) !== Tok.RightParen) return false;
  const after = peek(ahead + 1);
  return ahead > 2 || after >= Tok.Void || after === Tok.LeftParen || after === Tok.Tilde || after === Tok.Not;
}

export function strings(): void {
  if (kindOf(s.atom) !== Kind.String) decline();
  for (let pieces = 0; kindOf(s.atom) === Kind.String; advance()) {
    s.stringBytes += atomLength(s.atom);
    if (++pieces > MOST_ITEMS || s.stringBytes > MOST_STRING_BYTES) decline();
  }
}

/** An integer with perhaps `u` and `l`s, or a fraction with perhaps an exponent and `f`. */
function isPlainNumber(atom: i32): boolean {
  const start = atomStart(atom);
  const end = start + atomLength(atom);
  let at = digitsEnd(start, end, 10);
  if (at < end && byteAt(at) === Byte.Dot) {
    at = digitsEnd(at + 1, end, 10);
    if (isLetterAt(at, end, 'e')) {
      const digits = byteAt(at + 1) === Byte.Plus || byteAt(at + 1) === Byte.Minus ? at + 2 : at + 1;
      at = digitsEnd(digits, end, 10);
      if (at === digits) return false;
    }
    return (isLetterAt(at, end, 'f') ? at + 1 : at) === end;
  }
  if (byteAt(start) === Byte.Zero) {
    const isHex = isLetterAt(start + 1, end, 'x');
    at = isHex ? digitsEnd(start + 2, end, 16) : digitsEnd(start, end, 8);
    if (isHex && at === start + 2) return false;
  }
  if (isLetterAt(at, end, 'u')) at++;
  if (isLetterAt(at, end, 'l')) at += isLetterAt(at + 1, end, 'l') ? 2 : 1;
  return at === end;
}

export function attributes(): void {
  isAsync = false;
  while (accept(Tok.LeftBracket)) {
    while (isBefore(Tok.RightBracket)) {
      if (accept(Tok.Comma)) continue;
      const attribute = s.atom;
      if (kindOf(attribute) !== Kind.Word) decline();
      if (attribute === Tok.AsyncUuid) isAsync = true;
      advance();
      if (accept(Tok.LeftParen) && !accept(Tok.RightParen)) attributeArguments(roleOf(attribute));
      if (!is(Tok.Comma) && !is(Tok.RightBracket) && !isName(s.atom)) decline();
    }
  }
}

function attributeArguments(role: i32): void {
  if (role === Role.GuidAttribute) guid();
  else if (role === Role.TypeAttribute) typeName();
  else if (role === Role.OtherAttribute) decline();
  else if (role !== Role.RawAttribute) argument();
  else if (kindOf(s.atom) === Kind.Number) advance();
  else decline();
  while (role !== Role.RawAttribute && accept(Tok.Comma)) argument();
  expect(Tok.RightParen);
}

function argument(): void {
  const count = sumLength(tokenAddress());
  if (count > 0) seek(s.at + 2 * count);
  else if (is(Tok.Star) && (peek() === Tok.Comma || peek() === Tok.RightParen)) advance();
  if (!is(Tok.Comma) && !is(Tok.RightParen)) expression();
}

export function guid(): void {
  const count = guidLength(tokenAddress());
  if (count === 0) decline();
  else {
    let first = 0;
    for (let i = 0; i < 8; i++) first = (first << 4) | digitAt(guidText() + i);
    s.guids.pushPair(first, s.unit);
    seek(s.at + 2 * count);
  }
}
