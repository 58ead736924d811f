/** Names, types, attributes and parameters. */
import { fail } from '../../diagnostics/diagnostic';
import { frontEndMessages } from '../../diagnostics/messages/front-end';
import { winRtMessages } from '../../diagnostics/messages/winrt';
import { Kind, Tok } from '../../lexer/tokens';
import { limits } from '../../limits';
import { NO_ATTRIBUTES, parseArgument, parseAttributes, parseGuid } from '../../syntax/parse-attribute';
import { parseSpecifiers, specifiersWith } from '../../syntax/parse-type';
import type { Parser } from '../../syntax/parser-state';
import type { Attribute, BaseType, Expr } from '../../syntax/tree';
import { LONGEST_NAME, type Name, type ParameterNode, type TypeUse } from './tree';

const NO_ARGS: readonly TypeUse[] = [];

/** The words of the Windows Runtime are not reserved, so they have no atoms of their own. */
export function word(p: Parser): string {
  return p.atoms.text(p.atom);
}

export function acceptWord(p: Parser, text: string): boolean {
  if (word(p) !== text) return false;
  p.advance();
  return true;
}

export function checkedName(p: Parser, name: string): string {
  if (name.length > LONGEST_NAME) {
    fail(frontEndMessages.limitExceeded, p.lastPos(), { what: 'the length of this name', limit: LONGEST_NAME });
  }
  return name;
}

export function parseSimpleName(p: Parser, what?: string): string {
  // As in C#, an @ makes a name of a keyword.
  if (word(p) === '@' && p.kinds[p.peek()] === Kind.Word) {
    p.advance();
    return checkedName(p, p.take());
  }
  return checkedName(p, p.name(what));
}

export function parseName(p: Parser, what = 'a name'): Name {
  const pos = p.pos();
  let name = parseSimpleName(p, what);
  while (p.accept(Tok.Dot)) name = checkedName(p, `${name}.${p.name()}`);
  return { name, pos, end: p.lastPos() };
}

export function parseList<T>(p: Parser, item: (p: Parser) => T): T[] {
  const list = [item(p)];
  while (p.accept(Tok.Comma)) {
    if (list.push(item(p)) > limits.parameters) {
      fail(frontEndMessages.limitExceeded, p.pos(), { what: 'the length of this list', limit: limits.parameters });
    }
  }
  return list;
}

export function parseRuntimeAttributes(p: Parser, before = NO_ATTRIBUTES): readonly Attribute[] {
  return parseAttributes(p, before, parseAttribute);
}

function parseAttribute(p: Parser): Attribute {
  const pos = p.pos();
  const name = p.is(Tok.Static) ? p.take() : parseName(p, 'an attribute').name;
  let args: Expr[] = [];
  if (p.accept(Tok.LeftParen)) {
    if (!p.is(Tok.RightParen)) args = name === 'uuid' ? [parseGuid(p)] : parseList(p, parseAttributeArgument);
    p.expect(Tok.RightParen);
  }
  return { name, args, pos, end: p.lastPos() };
}

function parseAttributeArgument(p: Parser): Expr {
  const pos = p.pos();
  if (
    p.kinds[p.atom] !== Kind.String &&
    /^[\da-f]{8}(?:-|$)/i.test(word(p)) &&
    (word(p).length > 8 || p.peek() === Tok.Minus)
  ) {
    return parseGuid(p);
  }
  if (word(p) !== 'range' || p.peek() !== Tok.LeftParen) return parseArgument(p);
  p.seek(p.at + 4);
  const items = parseList(p, parseArgument);
  p.expect(Tok.RightParen);
  return { kind: 'list', items, pos };
}

function isBaseKeyword(atom: number): boolean {
  return (atom >= Tok.Void && atom <= Tok.Int3264) || (atom >= Tok.Boolean && atom <= Tok.WcharT);
}

export function parseType(p: Parser): TypeUse {
  return parseNestedType(p, { owed: 0, depth: 0 });
}

/** `>>` closes two lists of arguments, so the inner one leaves a `>` for the outer. */
interface Closers {
  owed: number;
  depth: number;
}

/** As deep as the reader of metadata goes, with room for an array and a reference. */
const DEEPEST_TYPE = 32;

function parseNestedType(p: Parser, closers: Closers): TypeUse {
  let isConst = p.accept(Tok.Const);
  if ((p.is(Tok.Struct) || p.is(Tok.Enum) || p.is(Tok.Interface)) && p.isName(p.peek())) p.advance();
  let base: BaseType | undefined;
  let name: Name;
  if (isBaseKeyword(p.atom)) {
    const [pos, start] = [p.pos(), p.at];
    base = parseSpecifiers(p, specifiersWith(NO_ATTRIBUTES)) as BaseType;
    name = { name: p.atoms.spell(p.tokens, start, p.at), pos, end: p.lastPos() };
    isConst ||= base.qualifiers !== 0;
  } else name = parseName(p, 'a type');
  const args = p.is(Tok.Less) ? parseTypeArguments(p, name, closers) : NO_ARGS;
  let pointers = 0;
  let isArray = false;
  if (closers.owed === 0) {
    for (; p.is(Tok.Star) || p.is(Tok.Const); p.advance()) {
      if (p.is(Tok.Star)) pointers++;
      else isConst = true;
    }
    isArray = p.is(Tok.LeftBracket) && p.peek() === Tok.RightBracket;
    if (isArray) p.seek(p.at + 4);
  }
  return { name: name.name, pos: name.pos, end: name.end, base, args, isConst, pointers, isArray };
}

function parseTypeArguments(p: Parser, { name }: Name, closers: Closers): TypeUse[] {
  if (++closers.depth > DEEPEST_TYPE) {
    fail(frontEndMessages.limitExceeded, p.pos(), { what: 'the nesting of this type', limit: DEEPEST_TYPE });
  }
  p.advance();
  const args: TypeUse[] = [];
  do {
    const arg = parseNestedType(p, closers);
    if (arg.isArray) {
      const hint = 'use IVector<T> or IReferenceArray<T>';
      p.diagnostics.report(winRtMessages.badTypeArguments, arg, { name, reason: 'an array cannot be one', hint });
    }
    args.push(arg);
  } while (closers.owed === 0 && p.accept(Tok.Comma));
  if (closers.owed > 0) closers.owed--;
  else if (closers.depth > 1 && p.accept(Tok.ShiftRight)) closers.owed++;
  else p.expect(Tok.Greater);
  closers.depth--;
  return args;
}

export function parseParameters(p: Parser): ParameterNode[] {
  p.expect(Tok.LeftParen);
  if (p.is(Tok.Void) && p.peek() === Tok.RightParen) p.advance();
  const params = p.is(Tok.RightParen) ? [] : parseList(p, parseParameter);
  if (!p.accept(Tok.RightParen)) p.unexpected("',' or ')'");
  return params;
}

function parseParameter(p: Parser): ParameterNode {
  const attrs = parseRuntimeAttributes(p);
  let keyword: ParameterNode['keyword'];
  if (p.is(Tok.Const) && p.atoms.text(p.peek()) === 'ref') {
    fail(frontEndMessages.syntax, p.pos(), { expected: "'ref const'", found: "'const ref'" });
  }
  if (acceptWord(p, 'out')) keyword = 'out';
  else if (acceptWord(p, 'ref')) keyword = p.accept(Tok.Const) ? 'ref const' : 'ref';
  const type = parseType(p);
  const pos = p.pos();
  return { name: parseSimpleName(p, "the parameter's name"), attrs, keyword, type, pos };
}
