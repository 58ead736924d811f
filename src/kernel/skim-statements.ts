/** The skimmer's statements and blocks. */
import { Entry, Space, Unit } from '../lexer/protocol';
import { FLAG_BITS, Kind, Tok } from '../lexer/tokens';
import { appendAtom, internText, text } from './atoms';
import { List } from './list';
import { entryField, firstEntry } from './names';
import { attributes, expression, guid, isAsync, strings } from './skim-expressions';
import {
  accept,
  advance,
  beginSkim,
  declare,
  decline,
  expect,
  is,
  isBefore,
  name,
  peek,
  s,
  seek,
  setUnit,
} from './skim-state';
import { declarator, fields, lastDeclared, lastTypeName, Met, namedType, Shape, specifiers } from './skim-types';

/** The units that the loader must see at once: imports, libraries and `midl_pragma`. */
const stepUnits = new List();
const foreign = new List();
/** By the low bits of an atom, the latest one in `foreign`. A clash only lists a name twice. */
const LISTED_BITS = 10;
const listed = new List(1 << LISTED_BITS);

export function units(): List {
  return s.units;
}

export function steps(): List {
  return stepUnits;
}

export function guidUnits(): List {
  return s.guids;
}

/** The token and the unit of the uses of type names that some other file must declare, the first use of each first. */
export function foreignUses(): List {
  return foreign;
}

/** Skims the preprocessor's output. Gives the number of its first stretch, or 0 if it declines. */
export function skim(tokens: List): i32 {
  const first = ++s.stretch;
  s.isDeclined = false;
  s.units.length = s.uses.length = s.guids.length = stepUnits.length = foreign.length = 0;
  s.depth = s.interfaces = s.tags = s.stringBytes = 0;
  beginSkim(tokens);
  while (!is(Tok.End)) statement(-1, false);
  if (s.isDeclined) return 0;
  memory.fill(listed.items, 0, 4 << LISTED_BITS);
  for (let i = 0; i < s.uses.length; i += 2) {
    const atom = tokens.get(s.uses.get(i)) >> FLAG_BITS;
    const slot = atom & ((1 << LISTED_BITS) - 1);
    const entry = firstEntry(atom);
    const isOwn =
      entry !== 0 && entryField(entry, Entry.Stretch) >= first && entryField(entry, Entry.Space) === Space.Type;
    if (isOwn || listed.get(slot) === atom) continue;
    listed.set(slot, atom);
    foreign.pushPair(s.uses.get(i), s.uses.get(i + 1));
  }
  return first;
}

/** A `cpp_quote` means nothing to an importer, and is no unit. */
function statement(parent: i32, inContainer: boolean): void {
  if (accept(Tok.Semicolon)) return;
  if (accept(Tok.CppQuote)) {
    expect(Tok.LeftParen);
    strings();
    expect(Tok.RightParen);
    return;
  }
  const unit = s.units.length / Unit.Size;
  s.unit = unit;
  s.units.pushPair(s.at, parent);
  s.units.pushPair(0, s.interfaces);
  s.units.push(s.tags);
  if (accept(Tok.MidlPragma)) {
    stepUnits.push(unit);
    while (isBefore(Tok.RightParen)) advance();
  } else {
    attributes();
    if (is(Tok.Import) || is(Tok.ImportLib)) imports();
    else if (accept(Tok.DeclareGuid)) {
      expect(Tok.LeftParen);
      name();
      expect(Tok.Comma);
      guid();
      expect(Tok.RightParen);
    } else if (s.atom >= Tok.Interface && s.atom <= Tok.Library && peek(2) !== Tok.Star) block(parent, inContainer);
    else declaration(false);
  }
  setUnit(unit, Unit.Next, s.units.length / Unit.Size);
}

function imports(): void {
  stepUnits.push(s.unit);
  const isLibrary = is(Tok.ImportLib);
  advance();
  if (isLibrary) expect(Tok.LeftParen);
  do {
    strings();
    s.stretch++;
  } while (!isLibrary && accept(Tok.Comma));
  expect(isLibrary ? Tok.RightParen : Tok.Semicolon);
}

function declaration(onlyMethods: boolean): void {
  const met = specifiers();
  const specified = met & Met.Name ? lastTypeName : 0;
  if (onlyMethods && met & (Met.Typedef | Met.Tag) && (met & Met.Typedef || is(Tok.Semicolon))) decline();
  if (met & Met.Tag && accept(Tok.Semicolon)) return;
  do {
    const shape = declarator();
    const declared = lastDeclared;
    if (declared === 0) decline();
    else if (met & Met.Typedef) {
      // `typedef interface IFoo IFoo;` adds nothing.
      if (shape !== Shape.Plain || declared !== specified) declare(declared, Space.Type);
    } else if (shape !== Shape.Function) {
      // Two bare words may be a statement of the Windows Runtime.
      if (onlyMethods || shape === Shape.Nested || !(met & Met.Data)) decline();
      declare(declared, Space.Value);
      if (accept(Tok.Assign)) expression();
    }
  } while (accept(Tok.Comma));
  expect(Tok.Semicolon);
}

function block(parent: i32, inContainer: boolean): void {
  const unit = s.unit;
  const keyword = s.atom;
  advance();
  const blockName = name();
  if (keyword !== Tok.Library) declare(blockName, keyword === Tok.Module ? Space.Value : Space.Type);
  if (keyword <= Tok.Coclass && accept(Tok.Semicolon)) return;
  if (inContainer || (keyword === Tok.Library && parent >= 0)) decline();
  if (keyword === Tok.Library) {
    stepUnits.push(unit);
    s.stretch++;
  } else if (keyword === Tok.Interface) {
    if (isAsync) declareAsyncTwin(blockName);
    if (accept(Tok.Colon)) namedType();
    s.tags = 0;
  }
  expect(Tok.LeftBrace);
  if (keyword === Tok.Dispinterface) dispatchMembers();
  else {
    while (isBefore(Tok.RightBrace)) {
      if (keyword === Tok.Coclass) coclassMember();
      else statement(unit, keyword !== Tok.Library);
    }
  }
  if (keyword !== Tok.Interface) return;
  s.interfaces++;
  s.tags = 0;
}

function declareAsyncTwin(interfaceName: i32): void {
  text.length = 0;
  appendAtom(Tok.Async);
  appendAtom(interfaceName);
  declare(internText(text.length, Kind.Word), Space.Type);
}

function coclassMember(): void {
  if (accept(Tok.Semicolon)) return;
  attributes();
  if (!accept(Tok.Interface)) expect(Tok.Dispinterface);
  declare(s.atom, Space.Type);
  namedType();
  expect(Tok.Semicolon);
}

function dispatchMembers(): void {
  if (accept(Tok.Interface)) {
    namedType();
    expect(Tok.Semicolon);
  }
  let section: i32 = Tok.End;
  while (isBefore(Tok.RightBrace)) {
    if (accept(Tok.Semicolon)) continue;
    if ((is(Tok.Properties) || is(Tok.Methods)) && peek() === Tok.Colon) {
      section = s.atom;
      seek(s.at + 4);
    } else if (section === Tok.Properties) fields();
    else if (section === Tok.Methods) declaration(true);
    else decline();
  }
}
