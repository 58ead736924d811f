/** The bodies of interfaces, classes, structs, attributes and enums. */
import { fail } from '../../diagnostics/diagnostic';
import { winRtMessages } from '../../diagnostics/messages/winrt';
import { Tok } from '../../lexer/tokens';
import { NO_ATTRIBUTES } from '../../syntax/parse-attribute';
import { parseExpression } from '../../syntax/parse-expression';
import { acceptQuote, parseBody } from '../../syntax/parse-idl';
import type { Parser } from '../../syntax/parser-state';
import type { Attribute, Quote } from '../../syntax/tree';
import { parseParameters, parseRuntimeAttributes, parseSimpleName, parseType, word } from './parse-types';
import type {
  AccessorNode,
  BaseNode,
  BlockNode,
  EnumeratorNode,
  FieldNode,
  MemberNode,
  MethodNode,
  Modifier,
} from './tree';

export interface Body {
  /** The name that makes a member a constructor. */
  readonly owner: string;
  readonly members: (MemberNode | BlockNode)[];
  /** Missing where `interface I;` cannot stand. */
  readonly bases: BaseNode[] | undefined;
  readonly quotes: { push(quote: Quote): unknown };
}

export function parseMembers(p: Parser, body: Body): void {
  parseBody(p, p.home, parseMember, body);
}

function isModifier(text: string): text is Modifier {
  return text === 'static' || text === 'protected' || text === 'overridable';
}

function parseMember(p: Parser, body: Body): void {
  if (p.accept(Tok.Semicolon) || acceptQuote(p, body.quotes)) return;
  let attrs = parseRuntimeAttributes(p);
  if (p.is(Tok.LeftBrace)) {
    const members: Body['members'] = [];
    body.members.push({ kind: 'block', attrs, members, pos: p.pos() });
    parseMembers(p, { ...body, members, bases: undefined });
    return;
  }
  if (body.bases && p.accept(Tok.Interface)) {
    body.bases.push({ attrs, type: parseType(p), isInBody: true });
    p.endStatement();
    return;
  }
  if (/^(?:public|private)$/.test(word(p))) p.unexpected('a member, which is public unless it says otherwise');
  const modifiers: Modifier[] = [];
  while (isModifier(word(p))) modifiers.push(p.take() as Modifier);
  attrs = parseRuntimeAttributes(p, attrs);
  if (word(p) === body.owner && p.peek() === Tok.LeftParen) {
    const pos = p.pos();
    const name = p.take();
    body.members.push({
      kind: 'constructor',
      name,
      attrs,
      modifiers,
      returns: undefined,
      params: parseParameters(p),
      pos,
    });
    p.endStatement();
    return;
  }
  const isEvent = word(p) === 'event';
  if (isEvent) p.advance();
  const type = parseType(p);
  const pos = p.pos();
  const name = parseSimpleName(
    p,
    p.is(Tok.LeftParen) ? `a name after the type, or the constructor '${body.owner}'` : 'a name',
  );
  if (isEvent) body.members.push({ kind: 'event', name, attrs, modifiers, type, pos });
  else if (p.is(Tok.LeftParen)) {
    body.members.push({ kind: 'method', name, attrs, modifiers, returns: type, params: parseParameters(p), pos });
  } else {
    const isBraced = p.is(Tok.LeftBrace);
    const implied = (name: AccessorNode['name']): AccessorNode => ({ name, attrs: NO_ATTRIBUTES, pos });
    const accessors = isBraced ? parseAccessors(p) : [implied('get'), implied('set')];
    body.members.push({ kind: 'property', name, attrs, modifiers, type, accessors, pos });
    if (isBraced) return;
  }
  p.endStatement();
}

function parseAccessors(p: Parser): AccessorNode[] {
  const accessors: AccessorNode[] = [];
  p.advance();
  do {
    const attrs = parseRuntimeAttributes(p);
    const [name, pos] = [word(p), p.pos()];
    if (name !== 'get' && name !== 'set') p.unexpected("'get' or 'set'");
    accessors.push({ name, attrs, pos });
    p.advance();
    p.endStatement();
  } while (!p.accept(Tok.RightBrace));
  return accessors;
}

/** An attribute, whose name is `owner`, may have constructors among its fields. */
export function parseFields(p: Parser, owner?: string): { fields: FieldNode[]; constructors: MethodNode[] } {
  const [fields, constructors]: [FieldNode[], MethodNode[]] = [[], []];
  const parseField = (): void => {
    if (p.accept(Tok.Semicolon)) return;
    const attrs = parseRuntimeAttributes(p);
    if (word(p) === owner && p.peek() === Tok.LeftParen) {
      const pos = p.pos();
      const name = p.take();
      constructors.push({
        kind: 'constructor',
        name,
        attrs,
        modifiers: [],
        returns: undefined,
        params: parseParameters(p),
        pos,
      });
    } else {
      const type = parseType(p);
      do {
        const [pos, name] = [p.pos(), parseSimpleName(p, "the field's name")];
        if (p.is(Tok.LeftBracket)) fail(winRtMessages.badField, pos, { name, hint: 'an array cannot be a field' });
        fields.push({ pos, name, attrs, type });
      } while (p.accept(Tok.Comma));
    }
    p.endStatement();
  };
  parseBody(p, p.home, parseField, undefined);
  return { fields, constructors };
}

/** A block gives its attributes, `shared`, to each enumerator in it. Blocks do not nest. */
export function parseEnumerators(p: Parser, shared?: readonly Attribute[]): EnumeratorNode[] {
  const members: EnumeratorNode[] = [];
  p.expect(Tok.LeftBrace);
  while (!p.accept(Tok.RightBrace)) {
    const attrs = parseRuntimeAttributes(p, shared);
    if (!shared && p.is(Tok.LeftBrace)) {
      for (const member of parseEnumerators(p, attrs)) members.push(member);
      p.accept(Tok.Comma);
      continue;
    }
    const pos = p.pos();
    const name = parseSimpleName(p, "an enumerator or '}'");
    members.push({ name, attrs, value: p.accept(Tok.Assign) ? parseExpression(p) : undefined, pos });
    if (!p.accept(Tok.Comma) && !p.is(Tok.RightBrace)) p.unexpected("',' or '}'");
  }
  return members;
}
