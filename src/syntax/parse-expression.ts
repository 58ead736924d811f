import { fail } from '../diagnostics/diagnostic';
import { frontEndMessages } from '../diagnostics/messages/front-end';
import { isNumber } from '../lexer/literals';
import { FLAG_BITS, Kind, precedence, Tok } from '../lexer/tokens';
import { limits } from '../limits';
import { parseTypeName, startsSpecifier } from './parse-type';
import type { Parser } from './parser-state';
import type { BinaryOperator, Expr, StringExpr, UnaryOperator } from './tree';

/** Whether the expression here is one name or literal, as most are, and within the limit of nesting. */
function isLoneOperand(p: Parser): boolean {
  if (p.atom < p.firstPlain || p.depth >= limits.nesting) return false;
  const next = p.tokens[p.at + 2] >> FLAG_BITS;
  return next === Tok.RightParen || next === Tok.Comma || next === Tok.Semicolon || next === Tok.RightBracket;
}

export function parseExpression(p: Parser): Expr {
  if (isLoneOperand(p)) return parsePrimary(p);
  p.enter();
  // Parentheses do not start the count again, since later stages recurse over the whole tree.
  if (p.expressionDepth++ === 0) p.operators = 0;
  let expr = parseBinary(p, 1);
  if (p.accept(Tok.Question)) {
    const whenTrue = parseExpression(p);
    p.expect(Tok.Colon);
    expr = {
      kind: 'conditional',
      condition: expr,
      whenTrue,
      whenFalse: parseExpression(p),
      pos: expr.pos,
      end: p.lastPos(),
    };
  }
  p.expressionDepth--;
  p.leave();
  return expr;
}

export function parseInitializer(p: Parser): Expr {
  const pos = p.pos();
  if (!p.accept(Tok.LeftBrace)) return parseExpression(p);
  p.enter();
  const items: Expr[] = [];
  while (!p.is(Tok.RightBrace)) {
    items.push(parseInitializer(p));
    if (!p.accept(Tok.Comma)) break;
  }
  p.expect(Tok.RightBrace);
  p.leave();
  return { kind: 'list', items, pos, end: p.lastPos() };
}

function parseBinary(p: Parser, lowest: number): Expr {
  let left = parseUnary(p);
  for (let level = precedence(p.atom); level >= lowest; level = precedence(p.atom)) {
    if (++p.operators > limits.chain) {
      fail(frontEndMessages.limitExceeded, p.pos(), { what: 'the length of this expression', limit: limits.chain });
    }
    const operator = p.take() as BinaryOperator;
    left = { kind: 'binary', operator, left, right: parseBinary(p, level + 1), pos: left.pos, end: p.lastPos() };
  }
  return left;
}

function parseUnary(p: Parser): Expr {
  const pos = p.pos();
  switch (p.atom) {
    case Tok.Plus:
    case Tok.Minus:
    case Tok.Tilde:
    case Tok.Not:
    case Tok.Star:
    case Tok.Ampersand: {
      const operator = p.take() as UnaryOperator;
      return { kind: 'unary', operator, operand: parseOperand(p), pos, end: p.lastPos() };
    }
    case Tok.Sizeof:
    case Tok.Alignof: {
      const kind = p.is(Tok.Sizeof) ? 'sizeof' : 'alignof';
      p.advance();
      p.expect(Tok.LeftParen);
      const type = parseTypeName(p);
      p.expect(Tok.RightParen);
      return { kind, type, pos, end: p.lastPos() };
    }
    case Tok.LeftParen: {
      const cast = startsCast(p);
      p.advance();
      if (cast) {
        const type = parseTypeName(p);
        p.expect(Tok.RightParen);
        return { kind: 'cast', type, operand: parseOperand(p), pos, end: p.lastPos() };
      }
      const operand = parseExpression(p);
      p.expect(Tok.RightParen);
      return parseSuffixes(p, { kind: 'paren', operand, pos, end: p.lastPos() });
    }
    default:
      return parsePrimary(p);
  }
}

function parseOperand(p: Parser): Expr {
  p.enter();
  const operand = parseUnary(p);
  p.leave();
  return operand;
}

/** `(T *)`, and `(T)` before something that cannot continue an expression. */
function startsCast(p: Parser): boolean {
  const first = p.peek();
  if (first < Tok.Void) return false;
  if (startsSpecifier(first)) return true;
  if (!p.isName(first)) return false;
  let ahead = 2;
  while (p.peek(ahead) === Tok.Star || p.peek(ahead) === Tok.Const) ahead++;
  if (p.peek(ahead) !== Tok.RightParen) return false;
  const after = p.peek(ahead + 1);
  return ahead > 2 || after >= Tok.Void || after === Tok.LeftParen || after === Tok.Tilde || after === Tok.Not;
}

function parsePrimary(p: Parser): Expr {
  const pos = p.pos();
  switch (p.kinds[p.atom]) {
    case Kind.Number: {
      const text = p.take();
      if (isNumber(text)) return { kind: 'number', text, pos };
      // MkTypLib's reference writes hexadecimal numbers as 0xH1F.
      if (/^0xH[\da-f]+$/i.test(text)) return { kind: 'number', text: `0x${text.slice(3)}`, pos };
      p.diagnostics.report(frontEndMessages.badNumber, pos, { text });
      return { kind: 'number', text: '1', pos };
    }
    case Kind.String:
      return parseString(p);
    case Kind.Character: {
      const text = p.take();
      const wide = text[0] === 'L';
      if (text.length === (wide ? 3 : 2)) p.diagnostics.report(frontEndMessages.badCharacter, pos);
      return { kind: 'char', text: text.slice(wide ? 2 : 1, -1), wide, pos };
    }
    default:
      return parseSuffixes(p, { kind: 'name', name: p.name('an expression'), pos });
  }
}

export function parseString(p: Parser): StringExpr {
  const pos = p.pos();
  if (p.kinds[p.atom] !== Kind.String) p.unexpected('a string');
  let text = '';
  let wide = false;
  let pieces = 0;
  do {
    const piece = p.take();
    p.stringLength += piece.length;
    if (++pieces > limits.parameters)
      fail(frontEndMessages.limitExceeded, pos, {
        what: 'the number of pieces of this string',
        limit: limits.parameters,
      });
    if (p.stringLength > limits.fileBytes)
      fail(frontEndMessages.limitExceeded, pos, { what: 'the length of all strings', limit: limits.fileBytes });
    wide ||= piece[0] === 'L';
    if (text.includes('\\')) text = closeLastEscape(text);
    text += piece.slice(piece[0] === 'L' ? 2 : 1, -1);
  } while (p.kinds[p.atom] === Kind.String);
  return { kind: 'string', text, wide, pos, end: p.lastPos() };
}

/** Writes a final numeric escape at its full width, so that digits joined to it stay characters of their own. */
function closeLastEscape(text: string): string {
  return text.replace(/\\(?:x([\da-f]{1,3})$|([0-7]{1,2})$|.)/gis, (all, hex?: string, octal?: string) => {
    const code = hex ? Number.parseInt(hex, 16) : octal ? Number.parseInt(octal, 8) : undefined;
    if (code === undefined) return all;
    return code > 0xff ? `\\u${code.toString(16).padStart(4, '0')}` : `\\${code.toString(8).padStart(3, '0')}`;
  });
}

function parseSuffixes(p: Parser, operand: Expr): Expr {
  if (p.atom !== Tok.Dot && p.atom !== Tok.Arrow && p.atom !== Tok.LeftBracket) return operand;
  const { pos } = operand;
  p.enter();
  let expr: Expr;
  if (p.accept(Tok.LeftBracket)) {
    expr = { kind: 'index', operand, index: parseExpression(p), pos, end: p.pos() };
    p.expect(Tok.RightBracket);
  } else expr = { kind: 'member', operand, operator: p.take() as '.' | '->', name: p.name(), pos, end: p.lastPos() };
  expr = parseSuffixes(p, expr);
  p.leave();
  return expr;
}
