/** C's declaration specifiers and declarators. A word is a type's name if no type has been named yet. */
import { frontEndMessages } from '../diagnostics/messages/front-end';
import { MODIFIERS } from '../lexer/modifiers';
import { Flag, Tok } from '../lexer/tokens';
import type { Pos } from '../source/positions';
import { BASE_NAMES, combine, plainBaseType } from './base-words';
import { NO_ATTRIBUTES, parseAttributes } from './parse-attribute';
import { parseExpression } from './parse-expression';
import { parseFunction } from './parse-function';
import { parseTagType } from './parse-tag';
import type { Parser } from './parser-state';
import {
  type Attribute,
  type BaseName,
  type CallingConvention,
  type Expr,
  type FunctionType,
  type NamedType,
  namedType,
  Qualifier,
  type Type,
} from './tree';

/** What stands before the declarators, other than the type. The parser fills it as it reads. */
export interface Specifiers {
  attrs: readonly Attribute[];
  isTypedef: boolean;
  storage: 'extern' | 'static' | undefined;
  qualifiers: number;
  convention: CallingConvention | undefined;
  declspec: string | undefined;
  minimumAlign: Expr | undefined;
  /** False where a type's name need not be declared. */
  mustExist: boolean;
  /** The name in the declarator that was read last, or empty. */
  name: string;
  namePos: Pos;
}

export function specifiersWith(attrs: readonly Attribute[]): Specifiers {
  return {
    attrs,
    isTypedef: false,
    storage: undefined,
    qualifiers: 0,
    convention: undefined,
    declspec: undefined,
    minimumAlign: undefined,
    mustExist: true,
    name: '',
    namePos: 0,
  };
}

export function startsSpecifier(atom: number): boolean {
  return atom >= Tok.Void && atom <= Tok.Enum;
}

/** Takes a qualifier, calling convention or `__declspec`, if one comes next. */
function acceptModifier(p: Parser, into: Specifiers): boolean {
  const { atom } = p;
  if (atom < Tok.Const || atom >= p.firstPlain) return false;
  const modifier =
    atom === Tok.Const
      ? Qualifier.Const
      : atom === Tok.Volatile
        ? Qualifier.Volatile
        : MODIFIERS.get(p.atoms.text(atom));
  if (modifier === undefined) return false;
  // `far`, `near` and `register` also serve as names.
  if (modifier === Qualifier.None && p.peek() < Tok.Void && p.peek() !== Tok.Star) return false;
  if (modifier === 'declspec') {
    parseDeclspec(p, into);
    return true;
  }
  if (typeof modifier === 'number') into.qualifiers |= modifier;
  else {
    if (into.convention && into.convention !== modifier)
      p.diagnostics.report(frontEndMessages.multipleConventions, p.pos());
    into.convention = modifier;
  }
  p.advance();
  return true;
}

export function acceptDeclspecs(p: Parser, into: Specifiers): void {
  while (MODIFIERS.get(p.atoms.text(p.atom)) === 'declspec') parseDeclspec(p, into);
}

function parseDeclspec(p: Parser, into: Specifiers): void {
  const start = p.at;
  p.advance();
  if (!p.is(Tok.LeftParen)) p.unexpected("'('");
  if (p.atoms.text(p.peek()) === 'align' && p.peek(2) === Tok.LeftParen) {
    p.seek(p.at + 6);
    into.minimumAlign = parseExpression(p);
    p.expect(Tok.RightParen);
    p.expect(Tok.RightParen);
    return;
  }
  p.skipBalanced(Tok.LeftParen, Tok.RightParen);
  into.declspec = `${into.declspec ?? ''}${p.atoms.spell(p.tokens, start, p.at)} `;
}

/** Most are attributes and a type's name, which the next star or plain word ends. */
export function parseSpecifiers(p: Parser, into: Specifiers): Type {
  if (p.atom === Tok.LeftBracket) into.attrs = parseAttributes(p, into.attrs);
  const { firstPlain } = p;
  if (p.atom < firstPlain || p.mktyplib203) return parseKeywords(p, into, undefined);
  const type = parseNamedType(p, into.mustExist);
  const { atom } = p;
  return (atom === Tok.Star || atom >= firstPlain) && into.qualifiers === 0 ? type : parseKeywords(p, into, type);
}

function parseKeywords(p: Parser, into: Specifiers, named: NamedType | undefined): Type {
  let type: Type | undefined = named;
  let base: BaseName | undefined;
  let sign: 'signed' | 'unsigned' | undefined;
  for (;;) {
    const { atom } = p;
    const bare = !type && !base && !sign;
    if (atom < Tok.Void) {
      if (atom !== Tok.LeftBracket || !bare) break;
      into.attrs = parseAttributes(p, into.attrs);
    } else if (p.mktyplib203 && bare && p.home.library && atom === Tok.Boolean) {
      // To MkTypLib it is VT_BOOL, and the header must agree with the library on their size.
      type = namedType({ name: 'VARIANT_BOOL', home: p.home, pos: p.pos() });
      p.advance();
    } else if (p.mktyplib203 && bare && atom !== Tok.Void && isVoid(p)) {
      base = 'void';
      p.advance();
    } else if (atom === Tok.Signed || atom === Tok.Unsigned) {
      if (sign || type) break;
      sign = atom === Tok.Signed ? 'signed' : 'unsigned';
      p.advance();
    } else if (atom <= Tok.Int3264 || (atom >= Tok.Boolean && atom <= Tok.ErrorStatusT)) {
      const combined = type ? undefined : combine(base, BASE_NAMES[atom as Tok] as BaseName);
      if (!combined) break;
      base = combined;
      p.advance();
    } else if (atom >= Tok.Typedef && atom <= Tok.Static) {
      if (atom === Tok.Typedef) into.isTypedef = true;
      else into.storage = atom === Tok.Extern ? 'extern' : 'static';
      p.advance();
    } else if (!acceptModifier(p, into)) {
      if (!bare) break;
      type = parseComposite(p, into);
      if (type.kind === 'tag' && type.definition && endsWithoutSemicolon(p)) break;
    }
  }
  const { qualifiers } = into;
  if (type) return qualifiers === 0 ? type : qualified(type, qualifiers);
  if (!base && !sign) p.unexpected('a type');
  if (!base || sign || qualifiers !== 0) return { kind: 'base', name: base ?? 'int', sign, qualifiers };
  return plainBaseType(base);
}

/** A copy, since the first use of a name is also kept apart. */
function qualified(type: Type, qualifiers: number): Type {
  if (type.kind === 'named') {
    const { name, library, home, pos, end } = type;
    return { kind: 'named', name, library, qualifiers, home, pos, end };
  }
  if (type.kind !== 'tag') return type;
  const { keyword, name, definition, home, pos } = type;
  return { kind: 'tag', keyword, name, definition, qualifiers, home, pos };
}

/** MkTypLib knows `void` in any letter case, unless the file gives that spelling a meaning of its own. */
function isVoid(p: Parser): boolean {
  const word = p.atoms.text(p.atom);
  return word.toLowerCase() === 'void' && !p.outline.some((item) => item.kind === 'typedef' && item.name === word);
}

/** Whether what follows a body's closing brace can only be another statement. */
export function endsWithoutSemicolon(p: Parser): boolean {
  const { atom } = p;
  if (atom === Tok.LeftBracket || atom === Tok.RightBrace || atom === Tok.End) return true;
  const isKeyword = (atom >= Tok.Struct && atom <= Tok.Typedef) || (atom >= Tok.Interface && atom <= Tok.DeclareGuid);
  return isKeyword && (p.tokens[p.at] & Flag.LineStart) !== 0 && p.peek() !== Tok.Semicolon && p.peek() !== Tok.Comma;
}

function parseComposite(p: Parser, into: Specifiers): Type {
  const pos = p.pos();
  const { atom } = p;
  if (atom >= Tok.Struct && atom <= Tok.Enum) return parseTagType(p, into);
  if (atom === Tok.SafeArray && p.peek() === Tok.LeftParen) {
    p.seek(p.at + 4);
    const element = parseTypeName(p);
    p.expect(Tok.RightParen);
    return { kind: 'safearray', element, home: p.home, pos };
  }
  if (atom === Tok.Pipe && p.peek() >= Tok.Void && p.peek(2) >= Tok.Star) {
    p.advance();
    p.enter();
    const element = parseSpecifiers(p, specifiersWith(NO_ATTRIBUTES));
    p.leave();
    return { kind: 'pipe', element, pos };
  }
  if (atom >= Tok.Interface && atom <= Tok.Coclass && p.isName(p.peek())) {
    const keyword = p.take() as 'interface' | 'dispinterface' | 'coclass';
    const name = p.atoms.text(p.atom);
    p.outline.push({ kind: 'forward', keyword, name, attrs: NO_ATTRIBUTES, home: p.home, pos: p.pos() });
  }
  return parseNamedType(p, into.mustExist);
}

export function parseNamedType(p: Parser, mustExist = true): NamedType {
  const pos = p.tokens[p.at + 1];
  let end = pos;
  let name = p.name('a type');
  let library: string | undefined;
  if (p.atom === Tok.Dot) {
    p.advance();
    library = name;
    end = p.pos();
    name = p.name();
  }
  const type: NamedType = { kind: 'named', name, library, qualifiers: 0, home: p.home, pos, end };
  const key = library === undefined ? name : `${library}.${name}`;
  if (mustExist && !p.typeUses.has(key)) p.typeUses.set(key, type);
  return type;
}

/** A type without a declared name, as in a cast. It stops before any name. */
export function parseTypeName(p: Parser, mustExist = true): Type {
  p.enter();
  const specifiers = specifiersWith(NO_ATTRIBUTES);
  specifiers.mustExist = mustExist;
  const type = parsePointers(p, parseSpecifiers(p, specifiers), specifiers);
  const whole = p.is(Tok.LeftBracket) || p.is(Tok.LeftParen) ? parseDeclarator(p, type, specifiers) : type;
  p.leave();
  return whole;
}

function parsePointers(p: Parser, target: Type, specifiers: Specifiers): Type {
  let type = target;
  const { depth } = p;
  while (acceptModifier(p, specifiers));
  while (p.atom === Tok.Star) {
    p.advance();
    p.enter();
    specifiers.qualifiers = 0;
    while (acceptModifier(p, specifiers));
    type = { kind: 'pointer', target: type, qualifiers: specifiers.qualifiers, home: p.home };
  }
  p.depth = depth;
  return type;
}

/** Returns the declared type, and leaves the name, if there is one, in `specifiers`. */
export function parseDeclarator(p: Parser, specified: Type, specifiers: Specifiers): Type {
  const type = p.atom < p.firstPlain ? parsePointers(p, specified, specifiers) : specified;
  const { atom } = p;
  if (atom === Tok.LeftParen && startsNestedDeclarator(p)) return parseNested(p, type, specifiers);
  specifiers.namePos = p.tokens[p.at + 1];
  specifiers.name = p.isName(atom) ? p.take() : '';
  return p.atom === Tok.LeftParen || p.atom === Tok.LeftBracket ? parseSuffixes(p, type, specifiers) : type;
}

/** The convention in `(__stdcall *f)(void)` belongs to the function outside the parentheses. */
function withConvention(p: Parser, type: FunctionType, specifiers: Specifiers): FunctionType {
  while (acceptModifier(p, specifiers));
  const { returns, params, variadic } = type;
  const convention = specifiers.convention ?? type.convention;
  specifiers.convention = undefined;
  return { kind: 'function', returns, params, variadic, convention };
}

function startsNestedDeclarator(p: Parser): boolean {
  const next = p.peek();
  if (next === Tok.Star || next === Tok.LeftParen || MODIFIERS.has(p.atoms.text(next))) return true;
  return (
    p.isName(next) && p.peek(2) === Tok.RightParen && (p.peek(3) === Tok.LeftParen || p.peek(3) === Tok.LeftBracket)
  );
}

/** What follows the parentheses applies first, so it is read first. */
function parseNested(p: Parser, type: Type, specifiers: Specifiers): Type {
  p.enter();
  const inside = p.at + 2;
  p.skipBalanced(Tok.LeftParen, Tok.RightParen);
  const outer = parseSuffixes(p, type, specifiers);
  const end = p.at;
  p.seek(inside);
  const inner = parseDeclarator(
    p,
    outer.kind === 'function' ? withConvention(p, outer, specifiers) : outer,
    specifiers,
  );
  p.expect(Tok.RightParen);
  p.seek(end);
  p.leave();
  return inner;
}

function parseSuffixes(p: Parser, type: Type, specifiers: Specifiers): Type {
  if (p.atom === Tok.LeftParen) {
    const { convention } = specifiers;
    specifiers.convention = undefined;
    return parseFunction(p, type, convention);
  }
  if (p.atom !== Tok.LeftBracket) return type;
  const pos = p.pos();
  p.advance();
  let lower: Expr | undefined;
  let size = parseBound(p);
  if (p.accept(Tok.Range)) {
    lower = size;
    const last = parseBound(p);
    size = last && {
      kind: 'binary',
      operator: '+',
      left: { kind: 'paren', operand: last, pos },
      right: { kind: 'number', text: '1', pos },
      pos,
    };
  }
  p.expect(Tok.RightBracket);
  p.enter();
  const element = parseSuffixes(p, type, specifiers);
  p.leave();
  return { kind: 'array', element, size, lower, pos };
}

function parseBound(p: Parser): Expr | undefined {
  return p.is(Tok.RightBracket) || p.accept(Tok.Star) ? undefined : parseExpression(p);
}
