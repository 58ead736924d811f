/** Structs, unions and enums. */

import { Tok } from '../lexer/tokens';
import type { Pos } from '../source/positions';
import type { Writable } from '../writable';
import { NO_ATTRIBUTES, parseAttributes } from './parse-attribute';
import { parseExpression } from './parse-expression';
import { acceptDeclspecs, parseDeclarator, parseSpecifiers, type Specifiers, specifiersWith } from './parse-type';
import type { Parser } from './parser-state';
import { currentPack } from './pragmas';
import type {
  Attribute,
  EnumDefinition,
  Enumerator,
  Expr,
  Field,
  StructDefinition,
  TagDefinition,
  TagType,
  Type,
  UnionDefinition,
} from './tree';
import { innermost } from './tree';

const VOID: Type = { kind: 'base', name: 'void', sign: undefined, qualifiers: 0 };

export function parseTagType(p: Parser, specifiers: Specifiers): TagType {
  const keyword = p.atom === Tok.Struct ? 'struct' : p.atom === Tok.Union ? 'union' : 'enum';
  let pos = p.pos();
  p.advance();
  acceptDeclspecs(p, specifiers);
  specifiers.attrs = parseAttributes(p, specifiers.attrs);
  const hasTag = p.isName(p.atom);
  if (hasTag) pos = p.pos();
  const { home } = p;
  if (!hasTag && !startsBody(p.atom, keyword)) p.unexpected("a tag or '{'");
  const name = hasTag ? p.take() : p.invented.tag(home.library !== undefined && namesInventedTags(p));
  // A built-in statement is parsed alone, where nothing can be counted, so it spells out the tag that midl.exe invents.
  const anonymous = !hasTag || (home.origin === 'builtin' && name.startsWith('__MIDL_'));
  if (!startsBody(p.atom, keyword))
    return { kind: 'tag', keyword, name, definition: undefined, qualifiers: 0, home, pos };

  p.enter();
  const { attrs, minimumAlign } = specifiers;
  specifiers.minimumAlign = undefined;
  const typedefName = undefined;
  const outer = undefined;
  let definition: TagDefinition;
  if (keyword === 'enum') {
    definition = { kind: keyword, name, anonymous, typedefName, outer, attrs, minimumAlign, home, pos, members: [] };
    parseEnumerators(p, definition);
  } else {
    const pack = currentPack(p);
    const encapsulated = p.is(Tok.Switch) ? parseSwitch(p) : undefined;
    const fields: Field[] = [];
    p.expect(Tok.LeftBrace);
    while (!p.accept(Tok.RightBrace)) p.recovering(keyword === 'union' ? parseArm : parseFields, fields);
    const record = {
      kind: keyword,
      name,
      anonymous,
      typedefName,
      outer,
      attrs,
      minimumAlign,
      home,
      pos,
      fields,
      pack,
      encapsulated,
    } as StructDefinition | UnionDefinition;
    definition = record;
    for (const field of fields) {
      const root = innermost(field.type);
      if (root.kind === 'tag' && root.definition) (root.definition as Writable<TagDefinition>).outer = record;
    }
  }
  p.leave();
  p.outline.push(definition);
  return { kind: 'tag', keyword, name, definition, qualifiers: 0, home, pos };
}

function startsBody(atom: number, keyword: TagType['keyword']): boolean {
  return atom === Tok.LeftBrace || (atom === Tok.Switch && keyword === 'union');
}

/** Whether a typedef of the file is named as an invented tag is, as in what OLE Viewer prints. */
function namesInventedTags({ tokens, atoms, invented }: Parser): boolean {
  invented.areInSource ??= atoms.followsBrace(tokens, '__MIDL_');
  return invented.areInSource;
}

function parseEnumerators(p: Parser, parent: EnumDefinition): void {
  const members = parent.members as Enumerator[];
  p.expect(Tok.LeftBrace);
  while (!p.accept(Tok.RightBrace)) {
    const attrs = parseAttributes(p);
    const pos = p.pos();
    const name = p.name("an enumerator or '}'");
    const value = p.accept(Tok.Assign) ? parseExpression(p) : undefined;
    const member: Enumerator = { kind: 'enumerator', name, attrs, value, parent, home: p.home, pos };
    members.push(member);
    p.outline.push(member);
    if (!p.accept(Tok.Comma) && !p.is(Tok.RightBrace)) p.unexpected("',' or '}'");
  }
}

function parseSwitch(p: Parser): UnionDefinition['encapsulated'] {
  p.advance();
  p.expect(Tok.LeftParen);
  const specifiers = specifiersWith(NO_ATTRIBUTES);
  const type = parseDeclarator(p, parseSpecifiers(p, specifiers), specifiers);
  if (!specifiers.name) p.unexpected("the discriminant's name");
  p.expect(Tok.RightParen);
  return {
    discriminant: field(specifiers, type, undefined),
    pos: p.pos(),
    unionName: p.isName(p.atom) ? p.take() : 'tagged_union',
    unionTag: p.invented.tag(),
  };
}

function field({ name, attrs, minimumAlign, namePos }: Specifiers, type: Type, bits: Expr | undefined): Field {
  return { kind: 'field', name, attrs, type, bits, minimumAlign, pos: namePos };
}

function parseArm(p: Parser, into: Field[]): void {
  const labels: Attribute[] = [];
  const cases: Expr[] = [];
  let casePos: Pos | undefined;
  const pos = p.pos();
  while (p.is(Tok.Case) || (p.is(Tok.Default) && p.peek() === Tok.Colon)) {
    if (p.accept(Tok.Default)) labels.push({ name: 'default', args: [], pos: p.lastPos() });
    else {
      casePos ??= p.pos();
      p.advance();
      cases.push(parseExpression(p));
    }
    p.expect(Tok.Colon);
  }
  if (casePos !== undefined) labels.unshift({ name: 'case', args: cases, pos: casePos });
  const attrs = parseAttributes(p, labels);
  if (attrs.length > 0 && p.accept(Tok.Semicolon)) {
    into.push({ kind: 'field', name: '', attrs, type: VOID, bits: undefined, minimumAlign: undefined, pos });
  } else parseFields(p, into, attrs);
}

/** One declaration, which may have several declarators. */
export function parseFields(p: Parser, into: Field[], attrs = NO_ATTRIBUTES): void {
  if (p.accept(Tok.Semicolon)) return;
  const start = p.pos();
  const specifiers = specifiersWith(attrs);
  const specified = parseSpecifiers(p, specifiers);
  do {
    const type = parseDeclarator(p, specified, specifiers);
    const bits = p.accept(Tok.Colon) ? parseExpression(p) : undefined;
    if (!specifiers.name) {
      if (!bits && (type !== specified || type.kind === 'base')) p.unexpected("the field's name");
      specifiers.namePos = start;
    }
    into.push(field(specifiers, type, bits));
  } while (p.accept(Tok.Comma));
  p.endStatement();
}
