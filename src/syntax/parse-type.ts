/** C's declaration specifiers and declarators. A word is a type's name if no type has been named yet. */
import { fail } from '../diagnostics/diagnostic';
import { frontEndMessages } from '../diagnostics/messages/front-end';
import { MODIFIERS } from '../lexer/modifiers';
import { Flag, Tok } from '../lexer/tokens';
import { limits } from '../limits';
import type { Pos } from '../source/positions';
import { NO_ATTRIBUTES, parseAttributes } from './parse-attribute';
import { parseExpression } from './parse-expression';
import { parseTagType } from './parse-tag';
import { fitted, type Parser } from './parser-state';
import {
  type Attribute,
  type BaseName,
  type CallingConvention,
  type Expr,
  type FunctionType,
  type NamedType,
  type Param,
  Qualifier,
  type Type,
} from './tree';

/** What stands before the declarators, other than the type. The parser fills it as it reads. */
export class Specifiers {
  isTypedef = false;
  storage: 'extern' | 'static' | undefined = undefined;
  qualifiers = 0;
  convention: CallingConvention | undefined = undefined;
  declspec: string | undefined = undefined;
  minimumAlign: Expr | undefined = undefined;
  /** False where a type's name need not be declared. */
  mustExist = true;
  /** The name in the declarator that was read last, or empty. */
  name = '';
  namePos: Pos = 0;

  constructor(public attrs: readonly Attribute[]) {}
}

export function startsSpecifier(atom: number): boolean {
  return atom >= Tok.Void && atom <= Tok.Enum;
}

/** Takes a qualifier, calling convention or `__declspec`, if one comes next. */
function acceptModifier(p: Parser, into: Specifiers): boolean {
  const { atom } = p;
  if (atom < Tok.Const || atom >= p.atoms.firstPlain) return false;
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

const BASE_NAMES: Partial<Record<Tok, BaseName>> = {
  [Tok.Void]: 'void',
  [Tok.Char]: 'char',
  [Tok.Short]: 'short',
  [Tok.Int]: 'int',
  [Tok.Long]: 'long',
  [Tok.Float]: 'float',
  [Tok.Double]: 'double',
  [Tok.Int8]: '__int8',
  [Tok.Int16]: '__int16',
  [Tok.Int32]: '__int32',
  [Tok.Int64]: '__int64',
  [Tok.Int3264]: '__int3264',
  [Tok.Boolean]: 'boolean',
  [Tok.Byte]: 'byte',
  [Tok.Small]: 'small',
  [Tok.Hyper]: 'hyper',
  [Tok.WcharT]: 'wchar_t',
  [Tok.HandleT]: 'handle_t',
  [Tok.ErrorStatusT]: 'error_status_t',
};

const plainBaseTypes: Record<string, Type> = {};

/** The type that two words make together, as `long int` does. */
function combine(first: BaseName | undefined, second: BaseName): BaseName | undefined {
  if (first === undefined) return second;
  if (first === 'long' && second === 'long') return '__int64';
  if (first === 'long' && second === 'double') return 'double';
  if (first === 'int') return second === 'short' || second === 'long' ? second : undefined;
  return second === 'int' && ['small', 'short', 'long', 'hyper', '__int64'].includes(first) ? first : undefined;
}

export function parseSpecifiers(p: Parser, into: Specifiers): Type {
  let type: Type | undefined;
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
      type = { kind: 'named', name: 'VARIANT_BOOL', library: undefined, qualifiers: 0, home: p.home, pos: p.pos() };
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
  if (type) return qualifiers === 0 || !('qualifiers' in type) ? type : { ...type, qualifiers };
  if (!base && !sign) p.unexpected('a type');
  if (!base || sign || qualifiers !== 0) return { kind: 'base', name: base ?? 'int', sign, qualifiers };
  plainBaseTypes[base] ??= { kind: 'base', name: base, sign, qualifiers };
  return plainBaseTypes[base];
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
    const element = parseSpecifiers(p, new Specifiers(NO_ATTRIBUTES));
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
  const pos = p.pos();
  let name = p.name('a type');
  let library: string | undefined;
  if (p.accept(Tok.Dot)) {
    library = name;
    name = p.name();
  }
  const type: NamedType = { kind: 'named', name, library, qualifiers: 0, home: p.home, pos, end: p.lastPos() };
  const key = library === undefined ? name : `${library}.${name}`;
  if (mustExist && !p.typeUses.has(key)) p.typeUses.set(key, type);
  return type;
}

/** A type without a declared name, as in a cast. It stops before any name. */
export function parseTypeName(p: Parser, mustExist = true): Type {
  p.enter();
  const specifiers = new Specifiers(NO_ATTRIBUTES);
  specifiers.mustExist = mustExist;
  const type = parsePointers(p, parseSpecifiers(p, specifiers), specifiers);
  const whole = p.is(Tok.LeftBracket) || p.is(Tok.LeftParen) ? parseDeclarator(p, type, specifiers) : type;
  p.leave();
  return whole;
}

function parsePointers(p: Parser, target: Type, specifiers: Specifiers): Type {
  let type = target;
  while (acceptModifier(p, specifiers));
  let levels = 0;
  for (; p.accept(Tok.Star); levels++) {
    p.enter();
    specifiers.qualifiers = 0;
    while (acceptModifier(p, specifiers));
    type = { kind: 'pointer', target: type, qualifiers: specifiers.qualifiers, home: p.home };
  }
  while (levels-- > 0) p.leave();
  return type;
}

/** Returns the declared type, and leaves the name, if there is one, in `specifiers`. */
export function parseDeclarator(p: Parser, specified: Type, specifiers: Specifiers): Type {
  let type = specified;
  if (type.kind === 'function') {
    // The convention in `(__stdcall *f)(void)` belongs to the function outside the parentheses.
    while (acceptModifier(p, specifiers));
    type = { ...type, convention: specifiers.convention ?? type.convention };
    specifiers.convention = undefined;
  }
  type = parsePointers(p, type, specifiers);
  if (p.atom === Tok.LeftParen && startsNestedDeclarator(p)) return parseNested(p, type, specifiers);
  specifiers.namePos = p.pos();
  specifiers.name = p.isName(p.atom) ? p.take() : '';
  return parseSuffixes(p, type, specifiers);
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
  const inner = parseDeclarator(p, outer, specifiers);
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

const NO_PARAMS: readonly Param[] = [];

/** The parameter list at the current token. */
function parseFunction(p: Parser, returns: Type, convention: CallingConvention | undefined): FunctionType {
  p.advance();
  p.enter();
  let params = NO_PARAMS;
  let variadic = p.accept(Tok.Ellipsis);
  if (!variadic && p.atom !== Tok.RightParen) {
    const list = [parseParam(p)];
    while (!variadic && p.accept(Tok.Comma)) {
      variadic = p.accept(Tok.Ellipsis);
      if (!variadic && list.push(parseParam(p)) > limits.parameters)
        fail(frontEndMessages.limitExceeded, p.pos(), { what: 'the number of parameters', limit: limits.parameters });
    }
    const { name, type } = list[0];
    if (list.length > 1) params = fitted(list);
    else if (name !== '' || type.kind !== 'base' || type.name !== 'void') params = list;
  }
  if (!p.accept(Tok.RightParen)) p.unexpected("',' or ')'");
  p.leave();
  return { kind: 'function', returns, params, variadic, convention };
}

function parseParam(p: Parser): Param {
  const start = p.pos();
  const specifiers = new Specifiers(NO_ATTRIBUTES);
  const type = parseDeclarator(p, parseSpecifiers(p, specifiers), specifiers);
  const { name, attrs } = specifiers;
  if (p.is(Tok.Assign)) {
    p.diagnostics.report(frontEndMessages.defaultArgument, p.pos());
    p.advance();
    parseExpression(p);
  }
  return { kind: 'param', name, attrs, type, pos: name ? specifiers.namePos : start };
}
