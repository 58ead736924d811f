/** The statements and blocks of IDL and ODL. */

import { fail } from '../diagnostics/diagnostic';
import { frontEndMessages } from '../diagnostics/messages/front-end';
import { Kind, Tok } from '../lexer/tokens';
import type { Writable } from '../writable';
import { NO_ATTRIBUTES, parseAttributes, parseGuid, takeText } from './parse-attribute';
import { parseDispinterface } from './parse-dispinterface';
import { parseInitializer, parseString } from './parse-expression';
import { acceptPlainType, parseFunction } from './parse-function';
import {
  endsWithoutSemicolon,
  parseDeclarator,
  parseNamedType,
  parseSpecifiers,
  type Specifiers,
  specifiersWith,
} from './parse-type';
import type { Parser } from './parser-state';
import { flushPragmas, parseMidlPragma, quotedLine } from './pragmas';
import type {
  Attribute,
  CoclassMember,
  Home,
  Import,
  Interface,
  Library,
  Method,
  Module,
  Outlined,
  Quote,
  Statement,
  Type,
  Typedef,
  Variable,
} from './tree';
import { homeWithin, innermost } from './tree';

/** Throws a `CompileError` where the rest of the file cannot be read. */
export function parseStatements(p: Parser, into: Statement[]): void {
  while (p.atom !== Tok.End) p.recovering(parseStatement, into);
  flushPragmas(p, into);
}

export function parseStatement(p: Parser, into: Statement[]): void {
  if (p.nextPragma < p.pragmas.length) flushPragmas(p, into);
  const { atom: first, at: start } = p;
  if (first === Tok.Semicolon || first === Tok.CppQuote || first === Tok.MidlPragma) {
    if (!acceptQuote(p, into)) p.advance();
    return;
  }
  const attrs = parseAttributes(p);
  switch (p.atom) {
    case Tok.Import:
      parseImports(p, 'import', into);
      return;
    case Tok.Include:
      if (p.kinds[p.peek()] !== Kind.String) break;
      parseImports(p, 'include', into);
      return;
    case Tok.ImportLib: {
      p.advance();
      p.expect(Tok.LeftParen);
      addImport(p, 'importlib', into);
      p.expect(Tok.RightParen);
      return;
    }
    case Tok.DeclareGuid: {
      p.advance();
      p.expect(Tok.LeftParen);
      const name = p.name();
      p.expect(Tok.Comma);
      into.push({ kind: 'declareGuid', name, guid: parseGuid(p).text, pos: p.tokens[start + 1] });
      p.expect(Tok.RightParen);
      return;
    }
    case Tok.Interface:
    case Tok.Dispinterface:
    case Tok.Coclass:
    case Tok.Module:
    case Tok.Library:
      // `interface IFoo *Create();` is a declaration.
      if (p.peek(2) === Tok.Star) break;
      parseBlock(p, attrs, into);
      return;
    default:
      if (p.peek(2) === Tok.LeftParen || !startsWinRt(p)) break;
      if (!p.parseForeign || p.home.container || p.home.library) {
        fail(frontEndMessages.winRtNotSupported, p.pos(), { word: p.atoms.text(p.atom) });
      }
      p.seek(start);
      p.parseForeign(p, into);
      return;
  }
  parseDeclaration(p, attrs, into);
}

/** `cpp_quote` and `midl_pragma`, which also stand in an ACF. */
export function acceptQuote(p: Parser, into: { push(quote: Quote): unknown }): boolean {
  const pos = p.pos();
  if (p.atom === Tok.MidlPragma) parseMidlPragma(p);
  else if (p.accept(Tok.CppQuote)) {
    p.expect(Tok.LeftParen);
    into.push({ kind: 'quote', source: 'cpp_quote', text: quotedLine(parseString(p).text), pos });
    p.expect(Tok.RightParen);
  } else return false;
  return true;
}

export function parseImports(p: Parser, kind: Import['kind'], into: { push(item: Import): unknown }): void {
  p.advance();
  do addImport(p, kind, into);
  while (p.accept(Tok.Comma));
  p.endStatement();
}

function addImport(p: Parser, kind: Import['kind'], into: { push(item: Import): unknown }): void {
  // Microsoft's reference also writes `importlib(A.TLB)`.
  const isBare = kind === 'importlib' && p.isName(p.atom) && p.peek() === Tok.Dot;
  const { text, pos } = isBare ? { pos: p.pos(), text: takeText(p, Tok.RightParen) } : parseString(p);
  // A backslash in a path is never an escape, though people double it as if it were.
  const item: Import = { kind, path: text.replace(/(?<=.)\\\\/g, '\\'), pos };
  into.push(item);
  p.outline.push(item);
}

const WINRT_BLOCKS = new Set(['namespace', 'runtimeclass', 'apicontract', 'delegate', 'declare', 'attribute']);

function startsWinRt(p: Parser): boolean {
  if (!WINRT_BLOCKS.has(p.atoms.text(p.atom))) return false;
  return p.peek() === Tok.LeftBrace || (p.peek() >= Tok.Void && p.peek(2) !== Tok.Assign);
}

export function parseDeclaration(p: Parser, leading: readonly Attribute[], into: Statement[]): void {
  const start = p.pos();
  const attrs = parseAttributes(p, leading);
  const returns = acceptPlainType(p, Tok.LeftParen, Tok.LeftParen);
  if (returns !== undefined) {
    const pos = p.pos();
    const name = p.take();
    const type = parseFunction(p, returns, undefined);
    if (endMethod(p, { kind: 'method', name, attrs, type, declspec: undefined, home: p.home, pos }, into))
      parseDeclarators(p, innermost(returns), specifiersWith(attrs), into);
    return;
  }
  const specifiers = specifiersWith(attrs);
  const specified = parseSpecifiers(p, specifiers);
  if (specified.kind === 'tag' && (p.is(Tok.Semicolon) || (specified.definition && endsWithoutSemicolon(p)))) {
    into.push({ kind: 'tagStatement', attrs: specifiers.attrs, type: specified, pos: specified.pos });
    p.endStatement();
    return;
  }
  if (specifiers.isTypedef) {
    const declarators = parseTypedefs(p, specified, specifiers);
    into.push({ kind: 'typedefs', attrs: specifiers.attrs, specifier: specified, declarators, pos: start });
    p.endStatement();
  } else parseDeclarators(p, specified, specifiers, into);
}

function parseDeclarators(p: Parser, specified: Type, specifiers: Specifiers, into: Statement[]): void {
  const { home } = p;
  for (let hasMore = true; hasMore; ) {
    const type = parseDeclarator(p, specified, specifiers);
    const { name, attrs, storage, declspec, namePos: pos } = specifiers;
    if (!name) p.unexpected('a name');
    if (type.kind === 'function')
      hasMore = endMethod(p, { kind: 'method', name, attrs, type, declspec, home, pos }, into);
    else {
      const value = p.accept(Tok.Assign) ? parseInitializer(p) : undefined;
      const variable: Variable = { kind: 'variable', name, attrs, type, value, storage, home, pos };
      into.push(variable);
      p.outline.push(variable);
      hasMore = endDeclarator(p);
    }
  }
}

/** True where another declarator follows. */
function endDeclarator(p: Parser): boolean {
  if (p.accept(Tok.Comma)) return true;
  p.endStatement();
  return false;
}

/** Adds the method and takes what follows its parameters. True where another declarator follows. */
function endMethod(p: Parser, method: Method, into: Statement[]): boolean {
  // The inline functions of C headers mean nothing to IDL.
  if (p.atom === Tok.LeftBrace) {
    p.skipBalanced(Tok.LeftBrace, Tok.RightBrace);
    return false;
  }
  into.push(method);
  // midl.exe lets a method be marked `const` or pure, as in C++, to no effect.
  while (p.atom === Tok.Const || p.atom === Tok.Volatile) p.advance();
  if (p.atom === Tok.Assign && p.atoms.text(p.peek()) === '0') p.seek(p.at + 4);
  return endDeclarator(p);
}

function parseTypedefs(p: Parser, specified: Type, specifiers: Specifiers): Typedef[] {
  const declarators: Typedef[] = [];
  const definition = specified.kind === 'tag' ? specified.definition : undefined;
  do {
    const type = parseDeclarator(p, specified, specifiers);
    const { name, attrs, namePos: pos } = specifiers;
    if (!name) p.unexpected('a name');
    const typedef: Typedef = { kind: 'typedef', name, attrs, type, home: p.home, pos };
    declarators.push(typedef);
    p.outline.push(typedef);
    if (definition && type === specified) (definition as Writable<typeof definition>).typedefName ??= name;
  } while (p.accept(Tok.Comma));
  return declarators;
}

/** A block is in the tree before its body is read, so that it is there even if the body has no end. */
function parseBlock(p: Parser, attrs: readonly Attribute[], into: Statement[]): void {
  const atom = p.atom;
  p.advance();
  const { home } = p;
  const pos = p.pos();
  const name = p.name();
  if (p.is(Tok.Less)) fail(frontEndMessages.winRtNotSupported, p.pos(), { word: `${name}<...>` });
  const add = <T extends Statement & Outlined>(block: T): T => {
    p.outline.push(block);
    into.push(block);
    return block;
  };
  const open = <T extends Interface | Module | Library>(block: T): T => add(p.deferBody?.(block) ?? block);
  const body: Statement[] = [];
  if (atom <= Tok.Coclass && p.accept(Tok.Semicolon)) {
    const keyword = atom === Tok.Interface ? 'interface' : atom === Tok.Coclass ? 'coclass' : 'dispinterface';
    add({ kind: 'forward', keyword, name, attrs, home, pos });
  } else if (atom === Tok.Library) {
    parseStatementBody(p, open({ kind: 'library', name, attrs, body, home, pos }));
  } else if (atom === Tok.Coclass) {
    const members: CoclassMember[] = [];
    add({ kind: 'coclass', name, attrs, members, home, pos });
    parseBody(p, home, parseCoclassMember, members);
  } else if (atom === Tok.Dispinterface) {
    parseDispinterface(
      p,
      add({ kind: 'dispinterface', name, attrs, properties: [], methods: [], wraps: undefined, home, pos }),
    );
  } else if (atom === Tok.Module) {
    parseStatementBody(p, open({ kind: 'module', name, attrs, body, methods: [], home, pos }));
  } else {
    const block = open({ kind: 'interface', name, attrs, base: parseBase(p), body, methods: [], home, pos });
    p.invented.enterInterface(name);
    parseStatementBody(p, block);
    p.invented.leaveInterface();
  }
}

function parseStatementBody(p: Parser, block: Interface | Module | Library): void {
  if (p.deferBody) return;
  const body = block.body as Statement[];
  try {
    parseBody(p, homeWithin(block), parseStatement, body);
  } finally {
    if (block.kind !== 'library') for (const it of body) if (it.kind === 'method') (block.methods as Method[]).push(it);
  }
  // The block also gets the pragmas that stand before its closing brace.
  p.seek(p.at - 2);
  flushPragmas(p, body);
  p.advance();
}

function parseBase(p: Parser): Interface['base'] {
  const base = p.accept(Tok.Colon) ? parseNamedType(p) : undefined;
  if (p.atoms.text(p.atom) === 'requires') fail(frontEndMessages.winRtNotSupported, p.pos(), { word: 'requires' });
  return base;
}

export function parseBody<T>(p: Parser, home: Home, item: (p: Parser, into: T) => void, into: T): void {
  const outer = p.home;
  p.expect(Tok.LeftBrace);
  p.enter();
  p.home = home;
  while (p.atom !== Tok.RightBrace) {
    if (p.atom === Tok.End) p.unexpected("'}'");
    p.recovering(item, into);
  }
  p.advance();
  p.home = outer;
  p.leave();
}

function parseCoclassMember(p: Parser, into: CoclassMember[]): void {
  if (p.accept(Tok.Semicolon)) return;
  const attrs = parseAttributes(p);
  if (!p.is(Tok.Interface) && !p.is(Tok.Dispinterface)) p.unexpected("'interface' or 'dispinterface'");
  const keyword = p.is(Tok.Interface) ? 'interface' : 'dispinterface';
  p.advance();
  const type = parseNamedType(p);
  const { name, home, pos } = type;
  // Naming an interface here declares it.
  p.outline.push({ kind: 'forward', keyword, name, attrs: NO_ATTRIBUTES, home, pos });
  into.push({ kind: 'coclassMember', keyword, attrs, type, pos });
  p.endStatement();
}
