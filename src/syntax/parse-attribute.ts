import { frontEndMessages } from '../diagnostics/messages/front-end';
import { NULL_GUID } from '../lexer/literals';
import { FLAG_BITS, Kind, Tok } from '../lexer/tokens';
import type { Pos } from '../source/positions';
import { parseExpression, parseString } from './parse-expression';
import { parseTypeName } from './parse-type';
import type { Parser } from './parser-state';
import { type Attribute, type Expr, type GuidExpr, NONE, type SumExpr } from './tree';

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
  const { tokens, kinds, atoms, attributes, attributeCount: start } = p;
  let { at } = p;
  let count = start;
  let atom: number;
  do {
    at += 2;
    for (atom = tokens[at] >> FLAG_BITS; atom !== Tok.RightBracket; atom = tokens[at] >> FLAG_BITS) {
      if (atom === Tok.Comma) {
        at += 2;
        continue;
      }
      const next = kinds[atom] === Kind.Word ? tokens[at + 2] >> FLAG_BITS : Tok.End;
      // Most attributes are one word.
      if ((next === Tok.RightBracket || next === Tok.Comma) && parseOne === parseAttribute) {
        const pos = tokens[at + 1];
        attributes[count++] = { name: atoms.key(atom), args: NONE, pos, end: pos };
        at += 2;
        continue;
      }
      p.seek(at);
      p.attributeCount = count;
      if (kinds[atom] !== Kind.Word) p.unexpected('an attribute');
      attributes[count++] = parseOne(p);
      p.attributeCount = start;
      ({ at, atom } = p);
      // midl.exe does not insist on the comma.
      if (atom !== Tok.Comma && atom !== Tok.RightBracket && !p.isName(atom)) p.unexpected("',' or ']'");
    }
    at += 2;
    atom = tokens[at] >> FLAG_BITS;
  } while (atom === Tok.LeftBracket);
  p.seek(at);
  const attrs = count === start + 1 ? [attributes[start]] : attributes.slice(start, count);
  return before === NO_ATTRIBUTES ? attrs : [...before, ...attrs];
}

function parseAttribute(p: Parser): Attribute {
  const { tokens } = p;
  const name = p.atoms.key(p.atom);
  const pos = tokens[p.at + 1];
  if (p.advance() !== Tok.LeftParen) return { name, args: NONE, pos, end: pos };
  return { name, args: parseArguments(p, name), pos, end: tokens[p.at - 1] };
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

/** An argument that only adds and subtracts literals becomes one node: see `src/kernel/sums.ts`. */
function acceptSum(p: Parser): SumExpr | undefined {
  const { tokens, at } = p;
  const { exports } = p.atoms.kernel;
  const end = at + 2 * exports.sumLength(p.address());
  if (end === at) return undefined;
  p.seek(end);
  const isUnsigned = exports.isSumUnsigned() === 1;
  return { kind: 'sum', value: exports.sumValue(), isUnsigned, pos: tokens[at + 1], end: tokens[end - 1] };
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
  const { exports, bytes } = p.atoms.kernel;
  const count = exports.guidLength(p.address());
  if (count === 0) return parseOddGuid(p, pos);
  p.seek(p.at + 2 * count);
  const start = exports.guidText();
  return { kind: 'guid', text: bytes.toString('latin1', start, start + NULL_GUID.length), pos, end: p.lastPos() };
}

/** One in braces or with blanks in its quotes, or a malformed one. */
function parseOddGuid(p: Parser, pos: Pos): GuidExpr {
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
