import { frontEndMessages } from '../diagnostics/messages/front-end';
import { NULL_GUID } from '../lexer/literals';
import { Kind, Tok } from '../lexer/tokens';
import { parseExpression, parseString } from './parse-expression';
import { acceptSum } from './parse-sum';
import { parseTypeName } from './parse-type';
import type { Parser } from './parser-state';
import { type Attribute, type Expr, type GuidExpr, NONE } from './tree';

export const NO_ATTRIBUTES: readonly Attribute[] = NONE;

type ArgumentForm = 'guid' | 'type' | 'raw' | 'handle';

/** The attributes whose first argument is no ordinary expression. */
export const FIRST_ARGUMENTS = new Map<string, ArgumentForm>([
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
export function parseAttributes(p: Parser, before = NO_ATTRIBUTES, parseOne = parseAttribute): readonly Attribute[] {
  if (p.atom !== Tok.LeftBracket) return before;
  const { attributes, attributeCount: start } = p;
  do {
    p.advance();
    for (let atom: number = p.atom; atom !== Tok.RightBracket; atom = p.atom) {
      if (atom === Tok.Comma) p.advance();
      else {
        if (p.kinds[atom] !== Kind.Word) p.unexpected('an attribute');
        const attr = parseOne(p);
        attributes[p.attributeCount++] = attr;
        const next: number = p.atom;
        // midl.exe does not insist on the comma.
        if (next !== Tok.Comma && next !== Tok.RightBracket && !p.isName(next)) p.unexpected("',' or ']'");
      }
    }
  } while (p.advance() === Tok.LeftBracket);
  const attrs = attributes.slice(start, p.attributeCount);
  p.attributeCount = start;
  return before.length === 0 ? attrs : [...before, ...attrs];
}

function parseAttribute(p: Parser): Attribute {
  const name = p.atoms.key(p.atom);
  const pos = p.tokens[p.at + 1];
  if (p.advance() !== Tok.LeftParen) return { name, args: NONE, pos, end: pos };
  return { name, args: parseArguments(p, name), pos, end: p.lastPos() };
}

/** With both parentheses. */
function parseArguments(p: Parser, name: string): readonly Expr[] {
  if (p.advance() === Tok.RightParen) {
    p.advance();
    return NONE;
  }
  const first = FIRST_ARGUMENTS.get(name);
  const args = [first === undefined ? parseArgument(p) : parseSpecialArgument(p, name, first)];
  if (first === 'handle') args.push({ kind: 'name', pos: p.pos(), name: p.name("the handle's name") });
  while (p.accept(Tok.Comma)) args.push(parseArgument(p));
  p.expect(Tok.RightParen);
  return args;
}

function parseSpecialArgument(p: Parser, name: string, form: ArgumentForm): Expr {
  const pos = p.pos();
  if (form === 'guid') return parseGuid(p);
  if (form === 'raw') return { kind: 'raw', text: takeText(p, Tok.RightParen), pos, end: p.lastPos() };
  // The local type of `represent_as` need not be known to the IDL.
  const mustExist = name !== 'represent_as' && name !== 'user_marshal' && form !== 'handle';
  return { kind: 'type', type: parseTypeName(p, mustExist), pos, end: p.lastPos() };
}

export function parseArgument(p: Parser): Expr {
  const next = p.atom === Tok.Star ? p.peek() : p.atom;
  if (next !== Tok.Comma && next !== Tok.RightParen) return acceptSum(p) ?? parseExpression(p);
  const pos = p.pos();
  p.accept(Tok.Star);
  return { kind: 'empty', pos };
}

/** The tokens up to `stop` or the closing parenthesis, joined. */
export function takeText(p: Parser, stop: Tok): string {
  let text = '';
  for (let { atom } = p; atom !== stop && atom !== Tok.RightParen; atom = p.atom) {
    if (atom === Tok.End || atom === Tok.RightBracket || atom === Tok.Semicolon) p.unexpected("')'");
    text += p.take();
  }
  return text;
}

const GUID = /^\{?[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}\}?$/i;

export function parseGuid(p: Parser): GuidExpr {
  const pos = p.pos();
  const text = p.kinds[p.atom] === Kind.String ? parseString(p).text.trim() : takeText(p, Tok.Comma);
  const end = p.lastPos();
  if (GUID.test(text))
    return {
      kind: 'guid',
      text: (text.length > NULL_GUID.length ? text.replace(/[{}]/g, '') : text).toLowerCase(),
      pos,
      end,
    };
  const letter = /^\w{8}(?:-\w{4}){3}-\w{12}$/.test(text) ? /[^\da-f-]/i.exec(text)?.[0] : undefined;
  if (letter) p.diagnostics.report(frontEndMessages.guidNotHex, { pos, end }, { text, letter });
  else p.diagnostics.report(frontEndMessages.badGuid, { pos, end }, { text });
  return { kind: 'guid', text: NULL_GUID, pos, end };
}
