/** Application configuration files: the shape of IDL, with names and attributes but no types. */

import { Tok } from '../lexer/tokens';
import { parseAttributes } from './parse-attribute';
import { acceptQuote, parseImports } from './parse-idl';
import type { Parser } from './parser-state';
import { flushPragmas } from './pragmas';
import type { AcfEntry, AcfInterface, AcfMethod, Attribute, Import, Quote } from './tree';

export interface AcfContents {
  readonly interfaces: AcfInterface[];
  readonly typedefs: AcfEntry[];
  readonly prologue: (Import | Quote)[];
}

interface AcfBody {
  readonly prologue: (Import | Quote)[];
  readonly typedefs: AcfEntry[];
  readonly methods: AcfMethod[];
}

export function parseAcf(p: Parser, into: AcfContents): void {
  while (p.atom !== Tok.End) p.recovering(parseInterface, into);
  flushPragmas(p, into.prologue);
}

function acceptPrologue(p: Parser, prologue: (Import | Quote)[]): boolean {
  flushPragmas(p, prologue);
  if (!p.is(Tok.Include)) return p.accept(Tok.Semicolon) || acceptQuote(p, prologue);
  parseImports(p, 'include', prologue);
  return true;
}

function parseEntry(p: Parser, attrs: readonly Attribute[]): AcfEntry {
  return { attrs, pos: p.pos(), name: p.name() };
}

function acceptTypedef(p: Parser, before: readonly Attribute[], into: AcfEntry[]): boolean {
  if (!p.accept(Tok.Typedef)) return false;
  const attrs = parseAttributes(p, before);
  do into.push(parseEntry(p, attrs));
  while (p.accept(Tok.Comma));
  p.endStatement();
  return true;
}

function parseInterface(p: Parser, { interfaces, typedefs, prologue }: AcfContents): void {
  if (acceptPrologue(p, prologue)) return;
  const attrs = parseAttributes(p);
  if (acceptTypedef(p, attrs, typedefs)) return;
  p.expect(Tok.Interface);
  const entry = parseEntry(p, attrs);
  const body: AcfBody = { prologue, typedefs: [], methods: [] };
  p.expect(Tok.LeftBrace);
  while (!p.accept(Tok.RightBrace)) p.recovering(parseMember, body);
  interfaces.push({ ...entry, typedefs: body.typedefs, methods: body.methods });
}

function parseMember(p: Parser, into: AcfBody): void {
  if (acceptPrologue(p, into.prologue)) return;
  const attrs = parseAttributes(p);
  if (acceptTypedef(p, attrs, into.typedefs)) return;
  const entry = parseEntry(p, attrs);
  const params: AcfEntry[] = [];
  p.expect(Tok.LeftParen);
  while (!p.accept(Tok.RightParen)) {
    if (params.length > 0) p.expect(Tok.Comma);
    params.push(parseEntry(p, parseAttributes(p)));
  }
  into.methods.push({ ...entry, params });
  p.endStatement();
}
