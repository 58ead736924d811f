import { frontEndMessages } from '../diagnostics/messages/front-end';
import { foldSum, literalValue } from './fold-sum';
import { NULL_GUID } from './literals';
import { parseExpression, parseString } from './parse-expression';
import { parseTypeName } from './parse-type';
import { fitted, type Parser } from './parser-state';
import { FLAG_BITS, Kind, Tok } from './tokens';
import type { Attribute, Expr, GuidExpr } from './tree';

export const NO_ATTRIBUTES: readonly Attribute[] = [];
const NO_ARGUMENTS: readonly Expr[] = [];

type ArgumentForm = 'guid' | 'type' | 'raw' | 'handle' | 'dispid';

/** The attributes whose first argument is no ordinary expression. */
const FIRST_ARGUMENTS = new Map<string, ArgumentForm>([
  ['id', 'dispid'],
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

/** Any number of bracketed lists, added to those `before`. Stray commas are allowed, since macros leave them. */
export function parseAttributes(p: Parser, before = NO_ATTRIBUTES): readonly Attribute[] {
  if (p.atom !== Tok.LeftBracket) return before;
  // A shared direction has no position of its own.
  const attrs = before.length > 0 ? before.map((attr) => ({ ...attr, pos: attr.pos || p.pos() })) : [];
  const { tokens, kinds, atoms } = p;
  // The cursor is kept here, since no loop of the parser runs more often.
  let { at, atom } = p;
  for (; atom === Tok.LeftBracket; atom = tokens[at] >> FLAG_BITS) {
    at += 2;
    for (atom = tokens[at] >> FLAG_BITS; atom !== Tok.RightBracket; atom = tokens[at] >> FLAG_BITS) {
      if (atom === Tok.Comma) {
        at += 2;
        continue;
      }
      if (kinds[atom] !== Kind.Word) unexpectedAt(p, at, 'an attribute');
      const name = atoms.key(atom);
      const pos = tokens[at + 1];
      at += 2;
      let args = NO_ARGUMENTS;
      if (tokens[at] >> FLAG_BITS === Tok.LeftParen) {
        const isLone = atom === Tok.Id && tokens[at + 4] >> FLAG_BITS === Tok.RightParen;
        const dispid = isLone ? loneDispid(p, at + 2) : undefined;
        if (!dispid) p.seek(at + 2);
        args = dispid ?? parseArguments(p, name);
        at = dispid ? at + 6 : p.at;
      }
      attrs.push({ name, args, pos });
      const next = tokens[at] >> FLAG_BITS;
      // midl.exe does not insist on the comma.
      if (next !== Tok.Comma && next !== Tok.RightBracket && !p.isName(next)) unexpectedAt(p, at, "',' or ']'");
    }
    at += 2;
  }
  p.seek(at);
  return fitted(attrs);
}

/** The arguments of `id(1)`, which all attributes with that number share. */
function loneDispid(p: Parser, at: number): readonly Expr[] | undefined {
  const atom = p.tokens[at] >> FLAG_BITS;
  let args = p.dispids.get(atom);
  if (!args) {
    const value = literalValue(p.atoms.text(atom));
    if (value === undefined) return undefined;
    args = [{ kind: 'dispid', value, pos: p.tokens[at + 1] }];
    p.dispids.set(atom, args);
  }
  return args;
}

function unexpectedAt(p: Parser, at: number, expected: string): never {
  p.seek(at);
  return p.unexpected(expected);
}

/** With the closing parenthesis. */
function parseArguments(p: Parser, name: string): readonly Expr[] {
  if (p.accept(Tok.RightParen)) return NO_ARGUMENTS;
  const first = FIRST_ARGUMENTS.get(name);
  const args = [first === undefined ? parseArgument(p) : parseSpecialArgument(p, name, first)];
  if (first === 'handle') args.push({ kind: 'name', pos: p.pos(), name: p.name("the handle's name") });
  while (p.accept(Tok.Comma)) args.push(parseArgument(p));
  p.expect(Tok.RightParen);
  return args;
}

function parseSpecialArgument(p: Parser, name: string, form: ArgumentForm): Expr {
  if (form === 'dispid') return parseDispid(p);
  const pos = p.pos();
  if (form === 'guid') return parseGuid(p);
  if (form === 'raw') return { kind: 'raw', text: takeText(p, Tok.RightParen), pos };
  // The local type of `represent_as` need not be known to the IDL.
  const mustExist = name !== 'represent_as' && name !== 'user_marshal' && form !== 'handle';
  return { kind: 'type', type: parseTypeName(p, mustExist), pos };
}

function parseDispid(p: Parser): Expr {
  const pos = p.pos();
  const sum = foldSum(p.atoms, p.tokens, p.at, p.tokens.length);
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
