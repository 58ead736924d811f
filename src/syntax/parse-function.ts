/** Parameter lists, and the short cut for the plain declarations that most methods and parameters are. */
import { fail } from '../diagnostics/diagnostic';
import { frontEndMessages } from '../diagnostics/messages/front-end';
import { FLAG_BITS, Kind, Tok } from '../lexer/tokens';
import { limits } from '../limits';
import { BASE_NAMES, plainBaseType } from './base-words';
import { parseAttributes } from './parse-attribute';
import { parseExpression } from './parse-expression';
import { parseDeclarator, parseSpecifiers, specifiersWith } from './parse-type';
import { fitted, type Parser } from './parser-state';
import { type CallingConvention, type FunctionType, NONE, type Param, type Type } from './tree';

/** The parameter list at the current token. */
export function parseFunction(p: Parser, returns: Type, convention: CallingConvention | undefined): FunctionType {
  p.advance();
  p.enter();
  let params: readonly Param[] = NONE;
  let variadic = p.atom === Tok.Ellipsis;
  if (variadic) p.advance();
  else if (p.atom !== Tok.RightParen) {
    const list = [parseParam(p)];
    while (!variadic && p.atom === Tok.Comma) {
      p.advance();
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

const MOST_PLAIN_STARS = 2;

/**
 * Takes a type of one word and perhaps stars, if a plain name and then one of the two stops follow it. It gives what
 * `parseSpecifiers` and `parseDeclarator` would, in far fewer steps.
 */
export function acceptPlainType(p: Parser, stop: Tok, otherStop: Tok): Type | undefined {
  const { tokens, kinds, firstPlain, atom, at: start } = p;
  const base = atom < firstPlain ? BASE_NAMES[atom as Tok] : undefined;
  if ((atom < firstPlain ? base === undefined : kinds[atom] !== Kind.Word) || p.mktyplib203) return undefined;
  let at = start + 2;
  let stars = 0;
  let own = tokens[at] >> FLAG_BITS;
  for (; own === Tok.Star && stars < MOST_PLAIN_STARS; stars++) {
    at += 2;
    own = tokens[at] >> FLAG_BITS;
  }
  if (own < firstPlain || kinds[own] !== Kind.Word) return undefined;
  const next = tokens[at + 2] >> FLAG_BITS;
  if ((next !== stop && next !== otherStop) || p.depth + stars > limits.nesting) return undefined;
  const { home, typeUses } = p;
  let type: Type;
  if (base === undefined) {
    const name = p.atoms.text(atom);
    const pos = tokens[start + 1];
    type = { kind: 'named', name, library: undefined, qualifiers: 0, home, pos, end: pos };
    if (!typeUses.has(name)) typeUses.set(name, type);
  } else type = plainBaseType(base);
  for (; stars > 0; stars--) type = { kind: 'pointer', target: type, qualifiers: 0, home };
  p.seek(at);
  return type;
}

function parseParam(p: Parser): Param {
  const start = p.at;
  const leading = parseAttributes(p);
  const plain = acceptPlainType(p, Tok.Comma, Tok.RightParen);
  if (plain !== undefined)
    return { kind: 'param', name: p.take(), attrs: leading, type: plain, pos: p.tokens[p.at - 1] };
  const specifiers = specifiersWith(leading);
  const type = parseDeclarator(p, parseSpecifiers(p, specifiers), specifiers);
  const { name, attrs } = specifiers;
  if (p.atom === Tok.Assign) {
    p.diagnostics.report(frontEndMessages.defaultArgument, p.pos());
    p.advance();
    parseExpression(p);
  }
  return { kind: 'param', name, attrs, type, pos: name ? specifiers.namePos : p.tokens[start + 1] };
}
