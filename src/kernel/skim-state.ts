/**
 * The skimmer goes through an import's tokens and notes its statements and the names that each declares, so that the
 * parser need read only those that a program uses. It takes only what the parser would take without a word, and at
 * anything else, right or wrong, it declines the whole file, which the parser then reads at once.
 */
import { Role, Space, Unit } from '../lexer/protocol';
import { FLAG_BITS, Kind, Tok } from '../lexer/tokens';
import { kindOf } from './atoms';
import { List } from './list';
import { addEntry } from './names';

/** Well within the parser's limits of nesting, parameters, operators and pieces of a string. */
const DEEPEST = 240;
/** The most levels that the parser counts for a declarator, a record or a type's name that the skimmer takes. */
export const TYPE_LEVELS = 8;
export const MOST_ITEMS = 500;

class Skim {
  /** The index of the current token, and its atom. */
  at: i32 = 0;
  atom: i32 = 0;
  isDeclined: boolean = false;
  depth: i32 = 0;
  /** The statement being read, and the stretch of the file that it lies in. */
  unit: i32 = 0;
  stretch: i32 = 0;
  interfaces: i32 = 0;
  tags: i32 = 0;
  stringBytes: i32 = 0;
  readonly units: List = new List(1 << 14);
  /** The token and the unit of each use of a type's name. */
  readonly uses: List = new List(1 << 12);
  /** The first 32 bits and the unit of each GUID. */
  readonly guids: List = new List();
}

export const s = new Skim();

let tokens = new List(0);

export function beginSkim(list: List): void {
  tokens = list;
  seek(0);
}

/** By atom. Only the first ones have any. */
const roles = new List(1 << 10);

export function setRole(atom: i32, role: Role): void {
  while (roles.length <= atom) roles.push(Role.None);
  roles.set(atom, role);
}

export function roleOf(atom: i32): i32 {
  return atom < roles.length ? roles.get(atom) : Role.None;
}

export function isModifier(atom: i32): boolean {
  return roleOf(atom) >= Role.Qualifier && roleOf(atom) <= Role.Declspec;
}

export function seek(index: i32): void {
  s.at = index;
  s.atom = tokens.get(index) >> FLAG_BITS;
}

export function tokenAddress(): usize {
  return tokens.items + (s.at << 2);
}

/** Moves to the end of the file, where every loop stops. */
export function decline(): void {
  s.isDeclined = true;
  seek(tokens.length - 2);
}

export function advance(): void {
  if (s.atom === Tok.End) decline();
  else seek(s.at + 2);
}

export function peek(count: i32 = 1): i32 {
  const index = s.at + 2 * count;
  return index < tokens.length ? tokens.get(index) >> FLAG_BITS : Tok.End;
}

export function is(atom: Tok): boolean {
  return s.atom === atom;
}

export function accept(atom: Tok): boolean {
  if (s.atom !== atom) return false;
  advance();
  return true;
}

export function expect(atom: Tok): void {
  if (!accept(atom)) decline();
}

/** For a loop up to a closing token, which it takes. */
export function isBefore(close: Tok): boolean {
  if (s.atom === Tok.End) decline();
  return !s.isDeclined && !accept(close);
}

export function isName(atom: i32): boolean {
  return atom >= Tok.Boolean && kindOf(atom) === Kind.Word;
}

export function name(): i32 {
  const atom = s.atom;
  if (isName(atom)) advance();
  else decline();
  return atom;
}

/** False where it has declined, so that no recursion goes on. */
export function enter(levels: i32): boolean {
  s.depth += levels;
  if (s.depth > DEEPEST) decline();
  return !s.isDeclined;
}

export function leave(levels: i32): void {
  s.depth -= levels;
}

export function declare(atom: i32, space: Space): void {
  if (!s.isDeclined) addEntry(atom, s.stretch, s.unit, space);
}

export function setUnit(unit: i32, which: Unit, value: i32): void {
  s.units.set(unit * Unit.Size + which, value);
}
