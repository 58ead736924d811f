/** Macro definitions. */
import { Problem } from '../lexer/protocol';
import { FLAG_BITS, Flag, Kind, Tok } from '../lexer/tokens';
import { field, kindOf, Of, setField } from './atoms';
import { problem } from './host';
import { limits } from './limits';
import { List } from './list';

export const SPACING = Flag.Space | Flag.LineStart;

/** The parameters and the tokens of all macros of the run. A message may ask for their places at any time. */
export const bodies = new List(1 << 16);

export class Macro {
  /** In `bodies`: the atoms of its parameters, then its tokens from `start` to `end`. */
  params: i32 = 0;
  start: i32 = 0;
  end: i32 = 0;
  takesArguments: boolean = false;
  isVariadic: boolean = false;
  /** Whether the body has `##`. */
  pastes: boolean = false;
  /** `__LINE__` and its kind. */
  isComputed: boolean = false;
  /** True while its expansion is being read, when it must not expand again. */
  isActive: boolean = false;

  constructor(
    readonly atom: i32,
    readonly pos: i32,
  ) {}

  paramCount(): i32 {
    return this.start - this.params;
  }

  /** -1 if it is none. */
  paramIndex(atom: i32): i32 {
    for (let at = this.params; at < this.start; at++) if (bodies.get(at) === atom) return at - this.params;
    return -1;
  }

  /** Of the token at an index of `bodies`, or `Tok.End` outside this body. */
  atomAt(index: i32): i32 {
    return index >= this.start && index < this.end ? bodies.get(index) >> FLAG_BITS : Tok.End;
  }

  /** Whether `#`, `#@` or `##` applies to that token. */
  isOperand(index: i32): boolean {
    const before = this.atomAt(index - 2);
    return (
      before === Tok.Paste || before === Tok.Hash || before === Tok.Charize || this.atomAt(index + 2) === Tok.Paste
    );
  }
}

const defined = new List(1 << 12);

export function isMacro(atom: i32): boolean {
  return field(atom, Of.Macro) !== 0;
}

/** Only of an atom that `isMacro`. */
export function macroOf(atom: i32): Macro {
  return changetype<Macro>(field(atom, Of.Macro));
}

/** For `#pragma push_macro`: 0, or a value for `restoreMacro`. */
export function savedMacro(atom: i32): i32 {
  return field(atom, Of.Macro);
}

export function restoreMacro(atom: i32, saved: i32): void {
  if (!isMacro(atom)) defined.push(atom);
  setField(atom, Of.Macro, saved);
}

export function define(macro: Macro): void {
  restoreMacro(macro.atom, changetype<i32>(macro));
}

export function forgetMacros(): void {
  for (let i = 0; i < defined.length; i++) setField(defined.get(i), Of.Macro, 0);
  defined.length = 0;
}

function atomIn(line: List, at: i32, end: i32): i32 {
  return at < end ? line.get(at) >> FLAG_BITS : Tok.End;
}

/** Takes the tokens after `#define`. */
export function readDefinition(line: List, start: i32, end: i32): void {
  const macro = new Macro(line.get(start) >> FLAG_BITS, line.get(start + 1));
  macro.params = bodies.length;
  let at = start + 2;
  if (at < end && line.get(at) === Tok.LeftParen << FLAG_BITS) {
    macro.takesArguments = true;
    for (at += 2; !macro.isVariadic; at += 2) {
      const atom = atomIn(line, at, end);
      if (kindOf(atom) !== Kind.Word && atom !== Tok.Ellipsis) break;
      bodies.push(atom === Tok.Ellipsis ? Tok.VaArgs : atom);
      if (atom !== Tok.Ellipsis) at += 2;
      macro.isVariadic = atomIn(line, at, end) === Tok.Ellipsis;
      if (!macro.isVariadic && atomIn(line, at, end) !== Tok.Comma) break;
    }
    const hasTooMany = bodies.length - macro.params > limits.parameters;
    if (hasTooMany || atomIn(line, at, end) !== Tok.RightParen) {
      problem(hasTooMany ? Problem.TooManyParameters : Problem.BadParameters, macro.pos, 0, 0, 0);
      return;
    }
    at += 2;
  }
  macro.start = bodies.length;
  for (let i = at; i < end; i += 2) {
    if (line.get(i) >> FLAG_BITS === Tok.Paste) macro.pastes = true;
    bodies.pushPair(i === at ? line.get(i) & ~Flag.Space : line.get(i), line.get(i + 1));
  }
  macro.end = bodies.length;
  if (isMacro(macro.atom) && !isSameBody(macroOf(macro.atom), macro))
    problem(Problem.Redefined, macro.pos, macro.atom, macroOf(macro.atom).pos, 0);
  define(macro);
}

function isSameBody(first: Macro, second: Macro): boolean {
  if (first.end - first.start !== second.end - second.start) return false;
  for (let i = 0; i < first.end - first.start; i += 2)
    if (bodies.get(first.start + i) !== bodies.get(second.start + i)) return false;
  return true;
}
