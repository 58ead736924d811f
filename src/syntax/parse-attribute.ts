import { frontEndMessages } from '../diagnostics/messages/front-end';
import { foldSum } from './fold-sum';
import { NULL_GUID } from './literals';
import { parseExpression, parseString } from './parse-expression';
import { parseTypeName } from './parse-type';
import { fitted, type Parser } from './parser-state';
import { Kind, Tok } from './tokens';
import type { Attribute, Expr, GuidExpr } from './tree';

export const NO_ATTRIBUTES: readonly Attribute[] = [];
const NO_ARGUMENTS: readonly Expr[] = [];

type ArgumentForm = 'guid' | 'type' | 'raw' | 'handle';

/** The attributes whose first argument is not an expression. */
const FIRST_ARGUMENTS = new Map<string, ArgumentForm>([
  ['uuid', 'guid'],
  ['async_uuid', 'guid'],
  ['custom', 'guid'],
  ['switch_type', 'type'],
  ['transmit_as', 'type'],
  ['wire_marshal', 'type'],
  ['user_marshal', 'type'],
  ['represent_as', 'type'],
  ['cs_char', 'type'],
  ['implicit_handle', 'handle'],
  ['version', 'raw'],
  ['contract', 'raw'],
]);

const canonicalNames = new Map<string, string>();

/** The engine's own copy of the string, which it compares with a literal by address. Property keys are such copies. */
function canonical(name: string): string {
  let known = canonicalNames.get(name);
  if (known === undefined) {
    known = Object.keys({ [name]: 0 })[0];
    canonicalNames.set(known, known);
  }
  return known;
}

/** Any number of bracketed lists, added to those `before`. Stray commas are allowed, since macros leave them. */
export function parseAttributes(p: Parser, before = NO_ATTRIBUTES): readonly Attribute[] {
  if (p.atom !== Tok.LeftBracket) return before;
  // A shared direction has no position of its own.
  const attrs = before.length > 0 ? before.map((attr) => ({ ...attr, pos: attr.pos || p.pos() })) : [];
  while (p.accept(Tok.LeftBracket)) {
    while (!p.accept(Tok.RightBracket)) {
      if (p.accept(Tok.Comma)) continue;
      attrs.push(parseAttribute(p));
      // midl.exe does not insist on the comma.
      if (!p.is(Tok.Comma) && !p.is(Tok.RightBracket) && !p.isName(p.atom)) p.unexpected("',' or ']'");
    }
  }
  return fitted(attrs);
}

function parseAttribute(p: Parser): Attribute {
  const pos = p.pos();
  if (p.kinds[p.atom] !== Kind.Word) p.unexpected('an attribute');
  const name = canonical(p.take());
  if (!p.accept(Tok.LeftParen)) return { name, args: NO_ARGUMENTS, pos };
  if (p.accept(Tok.RightParen)) return { name, args: NO_ARGUMENTS, pos };
  const first = FIRST_ARGUMENTS.get(name);
  const args = [first === undefined ? parseValue(p, name) : parseSpecialArgument(p, name, first)];
  if (first === 'handle') args.push({ kind: 'name', pos: p.pos(), name: p.name("the handle's name") });
  while (p.accept(Tok.Comma)) args.push(parseArgument(p));
  p.expect(Tok.RightParen);
  return { name, args, pos };
}

function parseSpecialArgument(p: Parser, name: string, form: ArgumentForm): Expr {
  const pos = p.pos();
  if (form === 'guid') return parseGuid(p);
  if (form === 'raw') return { kind: 'raw', text: takeText(p, Tok.RightParen), pos };
  // The local type of `represent_as` need not be known to the IDL.
  const mustExist = name !== 'represent_as' && name !== 'user_marshal' && form !== 'handle';
  return { kind: 'type', type: parseTypeName(p, mustExist), pos };
}

function parseValue(p: Parser, attribute: string): Expr {
  const pos = p.pos();
  const sum = attribute === 'id' ? foldSum(p.atoms, p.tokens, p.at, p.tokens.length) : undefined;
  if (!sum) return parseArgument(p);
  p.seek(sum.end);
  return { kind: 'dispid', value: (sum.first + sum.rest) | 0, pos };
}

function parseArgument(p: Parser): Expr {
  const pos = p.pos();
  if (p.is(Tok.Star) && (p.peek() === Tok.Comma || p.peek() === Tok.RightParen)) p.advance();
  return p.is(Tok.Comma) || p.is(Tok.RightParen) ? { kind: 'empty', pos } : parseExpression(p);
}

/** The tokens up to `stop` or the closing parenthesis, joined. */
export function takeText(p: Parser, stop: Tok): string {
  let text = '';
  while (!p.is(stop) && !p.is(Tok.RightParen)) {
    if (p.is(Tok.End) || p.is(Tok.RightBracket) || p.is(Tok.Semicolon)) p.unexpected("')'");
    text += p.take();
  }
  return text;
}

export function parseGuid(p: Parser): GuidExpr {
  const pos = p.pos();
  const text = p.kinds[p.atom] === Kind.String ? parseString(p).text.trim() : takeText(p, Tok.Comma);
  const match = /^\{?([\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12})\}?$/i.exec(text);
  const letter = !match && /^\w{8}(?:-\w{4}){3}-\w{12}$/.test(text) ? /[^\da-f-]/i.exec(text)?.[0] : undefined;
  if (letter) p.diagnostics.report(frontEndMessages.guidNotHex, pos, { text, letter });
  else if (!match) p.diagnostics.report(frontEndMessages.badGuid, pos, { text });
  return { kind: 'guid', text: match ? match[1].toLowerCase() : NULL_GUID, pos };
}
