/** The skimmer's specifiers, declarators, records and enums. */
import { Role, Space } from '../lexer/protocol';
import { Tok } from '../lexer/tokens';
import { attributes, expression } from './skim-expressions';
import {
  accept,
  advance,
  declare,
  decline,
  enter,
  expect,
  is,
  isBefore,
  isModifier,
  isName,
  leave,
  MOST_ITEMS,
  name,
  peek,
  roleOf,
  s,
  TYPE_LEVELS,
} from './skim-state';

/** What `specifiers` has met. */
export const enum Met {
  Typedef = 1,
  /** `const`, `extern` or `static` */
  Data = 2,
  Tag = 4,
  /** A type's name, which `lastTypeName` then has. */
  Name = 8,
}

/** What `declarator` has met. `lastDeclared` then has its name, or 0. */
export const enum Shape {
  Plain,
  Function,
  /** With parentheses around its name. */
  Nested,
  Other,
}

export let lastTypeName = 0;
export let lastDeclared = 0;
/** In the declaration being read. The parser objects to two different ones. */
let conventions = 0;

function acceptModifier(): boolean {
  const role = roleOf(s.atom);
  if (!is(Tok.Const) && !is(Tok.Volatile) && !isModifier(s.atom)) return false;
  if (role === Role.Idle && peek() < Tok.Void && peek() !== Tok.Star) return false;
  if (role === Role.Convention && ++conventions > 1) decline();
  advance();
  if (role === Role.Declspec) declspec();
  return true;
}

function declspec(): void {
  expect(Tok.LeftParen);
  if (accept(Tok.Align)) {
    expect(Tok.LeftParen);
    expression();
    expect(Tok.RightParen);
  } else name();
  expect(Tok.RightParen);
}

function isBaseWord(atom: i32): boolean {
  return (atom >= Tok.Void && atom <= Tok.Int3264) || (atom >= Tok.Boolean && atom <= Tok.ErrorStatusT);
}

/** Only the commonest runs of words for a base type, with no modifier among them. */
function baseType(): void {
  const hasSign = accept(Tok.Signed) || accept(Tok.Unsigned);
  const first = s.atom;
  if (hasSign && !isBaseWord(first)) return;
  if (first === Tok.Signed || first === Tok.Unsigned) decline();
  advance();
  if (first === Tok.Long) accept(Tok.Long);
  if (first === Tok.Long || first === Tok.Short || first === Tok.Hyper || first === Tok.Small) accept(Tok.Int);
}

export function specifiers(): i32 {
  conventions = 0;
  let met = 0;
  let hasType = false;
  let isBase = false;
  while (!s.isDeclined) {
    const atom = s.atom;
    if (atom === Tok.Const || atom === Tok.Extern || atom === Tok.Static) met |= Met.Data;
    if (atom === Tok.Typedef) met |= Met.Typedef;
    if (atom >= Tok.Typedef && atom <= Tok.Static) advance();
    else if (acceptModifier()) continue;
    else if (hasType) {
      // The parser might join it to the words before.
      if (
        isBase &&
        isBaseWord(atom) &&
        (atom < Tok.Boolean ||
          peek(-1) === Tok.Signed ||
          peek(-1) === Tok.Unsigned ||
          isModifier(peek(-1)) ||
          peek(-1) === Tok.Const ||
          peek(-1) === Tok.Volatile)
      )
        decline();
      break;
    } else if (atom === Tok.LeftBracket) attributes();
    else {
      hasType = true;
      isBase = isBaseWord(atom);
      const before = conventions;
      if (isBase) baseType();
      else met |= composite();
      conventions += before;
    }
  }
  return met;
}

function composite(): i32 {
  const atom = s.atom;
  if (atom >= Tok.Struct && atom <= Tok.Enum) {
    tag();
    return Met.Tag;
  }
  if (atom === Tok.SafeArray && peek() === Tok.LeftParen) {
    advance();
    advance();
    typeName();
    expect(Tok.RightParen);
    return 0;
  }
  if (atom === Tok.Pipe) decline();
  if (atom >= Tok.Interface && atom <= Tok.Coclass && isName(peek())) {
    advance();
    declare(s.atom, Space.Type);
  }
  namedType();
  return Met.Name;
}

export function namedType(): void {
  s.uses.pushPair(s.at, s.unit);
  lastTypeName = name();
}

export function typeName(): void {
  if (!enter(TYPE_LEVELS)) return;
  const outer = conventions;
  specifiers();
  pointers();
  conventions = outer;
  leave(TYPE_LEVELS);
}

function pointers(): i32 {
  let stars = 0;
  while (acceptModifier());
  for (; accept(Tok.Star); stars++) while (acceptModifier());
  if (stars > 4) decline();
  return stars;
}

export function declarator(): Shape {
  if (!enter(TYPE_LEVELS)) return Shape.Other;
  let shape = pointers() > 0 ? Shape.Other : Shape.Plain;
  let declared = 0;
  if (is(Tok.LeftParen)) {
    // Any other parenthesis here is rare, and hard to tell from a list of parameters.
    if (peek() !== Tok.Star && !isModifier(peek())) decline();
    advance();
    declarator();
    declared = lastDeclared;
    expect(Tok.RightParen);
    shape = Shape.Nested;
  } else if (isName(s.atom)) declared = name();
  if (is(Tok.LeftParen)) {
    parameters();
    if (shape !== Shape.Nested) shape = Shape.Function;
  } else {
    for (let rank = 0; accept(Tok.LeftBracket); rank++) {
      if (rank > 4) decline();
      if (!is(Tok.RightBracket) && !accept(Tok.Star)) expression();
      expect(Tok.RightBracket);
      if (shape === Shape.Plain) shape = Shape.Other;
    }
  }
  lastDeclared = declared;
  leave(TYPE_LEVELS);
  return shape;
}

function parameters(): void {
  const outer = conventions;
  advance();
  if (!is(Tok.RightParen)) {
    let count = 0;
    do {
      if (accept(Tok.Ellipsis)) break;
      if (++count > MOST_ITEMS) decline();
      specifiers();
      declarator();
    } while (accept(Tok.Comma));
  }
  expect(Tok.RightParen);
  conventions = outer;
}

function tag(): void {
  const keyword = s.atom;
  advance();
  while (roleOf(s.atom) === Role.Declspec) acceptModifier();
  attributes();
  const tagName = isName(s.atom) ? name() : 0;
  const hasSwitch = keyword === Tok.Union && is(Tok.Switch);
  if (!hasSwitch && !is(Tok.LeftBrace)) {
    if (tagName === 0) decline();
    return;
  }
  if (!enter(TYPE_LEVELS)) return;
  if (tagName === 0) s.tags++;
  else declare(tagName, Space.Tag);
  if (hasSwitch) discriminant();
  expect(Tok.LeftBrace);
  while (isBefore(Tok.RightBrace)) {
    if (keyword === Tok.Enum) enumerator();
    else if (keyword === Tok.Union) arm();
    else fields();
  }
  // The parser may take any of these for the next statement, after a missing semicolon.
  if (
    (s.atom >= Tok.Struct && s.atom <= Tok.Typedef) ||
    (s.atom >= Tok.Interface && s.atom <= Tok.DeclareGuid) ||
    is(Tok.LeftBracket) ||
    is(Tok.RightBrace)
  )
    decline();
  leave(TYPE_LEVELS);
}

function discriminant(): void {
  advance();
  expect(Tok.LeftParen);
  specifiers();
  declarator();
  if (lastDeclared === 0) decline();
  expect(Tok.RightParen);
  if (isName(s.atom)) advance();
  s.tags++;
}

function enumerator(): void {
  attributes();
  declare(name(), Space.Value);
  if (accept(Tok.Assign)) expression();
  if (!is(Tok.RightBrace)) expect(Tok.Comma);
}

function arm(): void {
  while (is(Tok.Case) || (is(Tok.Default) && peek() === Tok.Colon)) {
    if (accept(Tok.Case)) expression();
    else advance();
    expect(Tok.Colon);
  }
  attributes();
  fields();
}

export function fields(): void {
  if (accept(Tok.Semicolon)) return;
  const met = specifiers();
  do {
    const shape = declarator();
    const isNamed = lastDeclared !== 0 || (shape === Shape.Plain && (met & (Met.Tag | Met.Name)) !== 0);
    if (accept(Tok.Colon)) expression();
    else if (!isNamed) decline();
  } while (accept(Tok.Comma));
  expect(Tok.Semicolon);
}
