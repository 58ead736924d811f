/** Reads a file and all that it includes, and runs the directives of macros and conditions. */
import { Problem } from '../lexer/protocol';
import { FLAG_BITS, Flag, Kind, Tok } from '../lexer/tokens';
import { kindOf, PADDING } from './atoms';
import { expandLine, expandUse, resetExpander } from './expander';
import { expectExpansions } from './expansions';
import { condition, directive, problem } from './host';
import { limits } from './limits';
import { Bytes, List } from './list';
import { define, forgetMacros, isMacro, Macro, readDefinition, restoreMacro } from './macros';
import { out, resetOutput } from './output';
import { prepare, scanLines } from './scanner';

/** In bytes. */
const LARGE_FILE = 1 << 18;
const MOST_EXPECTED = 1 << 21;

/** In integers. A batch that is this small stays in the processor's cache, and its memory serves the next. */
const BATCH = 2048;

const enum Branch {
  Taken = 1,
  AfterElse = 2,
}

/** One depth of `#include`, for file after file. */
class Frame {
  readonly tokens: List = new List(2 * BATCH);
  at: i32 = 0;
  /** The position and the `Branch` bits of each open `#if`. */
  readonly conditionals: List = new List(16);
  /** Its text in `sources`, how far that has been scanned, and its first position. */
  start: i32 = 0;
  scanned: i32 = 0;
  end: i32 = 0;
  base: i32 = 0;
  inner: Frame | null = null;

  constructor(readonly outer: Frame | null) {}

  token(): i32 {
    return this.tokens.get(this.at);
  }
}

/** The texts being read, the innermost last. */
const sources = new Bytes(1 << 21);
const outermost = new Frame(null);
let frame = outermost;
let tokensScanned = 0;
const line = new List();

/** The position of the token that `takeText` last gave. */
export let textPos = 0;

export function beginFile(nesting: i32, parameters: i32, expansionTokens: i32, fileTokens: i32): void {
  limits.nesting = nesting;
  limits.parameters = parameters;
  limits.expansionTokens = expansionTokens;
  limits.fileTokens = fileTokens;
  frame = outermost;
  sources.length = 0;
  tokensScanned = 0;
  forgetMacros();
  resetExpander();
  resetOutput();
}

export function defineComputed(atom: i32): void {
  const macro = new Macro(atom, 0);
  macro.isComputed = true;
  define(macro);
}

/** Where to put the text for `enterFile`. */
export function fileRoom(length: i32): usize {
  sources.reserve(length + PADDING);
  return sources.items + sources.length;
}

export function enterFile(length: i32, base: i32): void {
  // Room that is made ahead is free, while a list that outgrows its room is copied to fresh pages.
  if (length > LARGE_FILE) {
    out.reserve(min(length, MOST_EXPECTED));
    expectExpansions(min(length, MOST_EXPECTED) >> 3);
  }
  if (!frame.inner) frame.inner = new Frame(frame);
  frame = frame.inner as Frame;
  frame.start = frame.scanned = sources.length;
  frame.end = frame.start + length;
  frame.base = base;
  frame.conditionals.length = frame.tokens.length = frame.at = 0;
  frame.tokens.pushPair(Tok.End | Flag.LineStart, base);
  sources.length += length + PADDING;
  prepare(sources.items + frame.start, sources.items + frame.end);
}

export function output(): List {
  return out;
}

/** Reads all that has been entered. The output ends with `Tok.End`. */
export function runFile(): void {
  while (frame !== outermost) {
    const tokens = frame.tokens;
    let at = frame.at;
    let token = tokens.get(at);
    for (
      ;
      token >> FLAG_BITS !== Tok.End && !startsDirective(token) && !isMacro(token >> FLAG_BITS);
      token = tokens.get(at)
    ) {
      out.pushPair(token, tokens.get(at + 1));
      at += 2;
    }
    frame.at = at;
    if (startsDirective(token)) runDirective();
    else if (token >> FLAG_BITS !== Tok.End) {
      frame.at += 2;
      expandUse(token, tokens.get(at + 1));
    } else if (!scanMore()) {
      for (let i = 0; i < frame.conditionals.length; i += 2)
        problem(Problem.NoEndif, frame.conditionals.get(i), 0, 0, 0);
      sources.length = frame.start;
      frame = frame.outer as Frame;
      if (frame === outermost) out.pushPair(token, tokens.get(at + 1));
    }
  }
}

/** The atom of the next token of the text. */
export function peekText(): i32 {
  if (frame.token() >> FLAG_BITS === Tok.End) scanMore();
  return frame.token() >> FLAG_BITS;
}

/** The next token, or `Tok.End` at the end of the file. */
export function takeText(): i32 {
  while (peekText() === Tok.Hash && startsDirective(frame.token())) runDirective();
  const token = frame.token();
  textPos = frame.tokens.get(frame.at + 1);
  if (token >> FLAG_BITS !== Tok.End) frame.at += 2;
  return token;
}

/** Call it at `Tok.End`. False at the end of the file. */
function scanMore(): boolean {
  if (frame.scanned >= frame.end) return false;
  const text = sources.items;
  const tokens = frame.tokens;
  tokens.length = frame.at = 0;
  frame.scanned = i32(
    scanLines(text + frame.start, text + frame.scanned, text + frame.end, frame.base, tokens, BATCH) - text,
  );
  tokensScanned += tokens.length >> 1;
  if (tokensScanned > limits.fileTokens) problem(Problem.TooManyTokens, tokens.get(1), 0, 0, 0);
  return true;
}

function startsDirective(token: i32): boolean {
  return token >> FLAG_BITS === Tok.Hash && (token & Flag.LineStart) !== 0;
}

/** Runs the directive at the current token and moves past its line. */
function runDirective(): void {
  const tokens = frame.tokens;
  const pos = tokens.get(frame.at + 1);
  const start = frame.at + 4;
  do frame.at += 2;
  while (!(frame.token() & Flag.LineStart));
  const end = frame.at;
  if (end < start) return;
  const name = tokens.get(start - 2) >> FLAG_BITS;
  if (name === Tok.Define) {
    if (macroName(name, start, pos) !== Tok.End) readDefinition(tokens, start, end);
  } else if (name === Tok.Undef) restoreMacro(macroName(name, start, pos), 0);
  else if (name >= Tok.If && name <= Tok.Ifndef) {
    const isTaken = test(name, start, pos);
    frame.conditionals.pushPair(pos, isTaken ? Branch.Taken : 0);
    if (!isTaken) skipBranch();
  } else if (name >= Tok.Elif && name <= Tok.Endif) nextBranch(name, start, pos);
  else directive(name, restOfLine(start), pos);
}

/** From `start` to the current token. */
function restOfLine(start: i32): List {
  line.length = 0;
  for (let i = start; i < frame.at; i++) line.push(frame.tokens.get(i));
  return line;
}

/** Expands the operands that `directive` was given, in place. */
export function expandOperands(): void {
  expandLine(line, false);
}

/** The atom of the name after a directive, or `Tok.End`. */
function macroName(name: i32, start: i32, pos: i32): i32 {
  const atom = start < frame.at ? frame.tokens.get(start) >> FLAG_BITS : Tok.End;
  if (kindOf(atom) === Kind.Word) return atom;
  problem(Problem.NoMacroName, pos, name, 0, 0);
  return Tok.End;
}

function test(name: i32, start: i32, pos: i32): boolean {
  if (name !== Tok.If && name !== Tok.Elif)
    return isMacro(macroName(name, start, pos)) === (name === Tok.Ifdef || name === Tok.Elifdef);
  expandLine(restOfLine(start), true);
  return condition(line, pos);
}

function nextBranch(name: i32, start: i32, pos: i32): void {
  const open = frame.conditionals;
  if (open.length === 0) problem(Problem.NoIf, pos, name, 0, 0);
  else if (name === Tok.Endif) open.length -= 2;
  else {
    const before = open.last(1);
    if (before & Branch.AfterElse) problem(Problem.AfterElse, pos, name, 0, 0);
    const isTaken = !(before & Branch.Taken) && (name === Tok.Else || test(name, start, pos));
    open.set(open.length - 1, before | (isTaken ? Branch.Taken : 0) | (name === Tok.Else ? Branch.AfterElse : 0));
    if (!isTaken) skipBranch();
  }
}

/** Moves to the `#elif`, `#else` or `#endif` that ends the current branch. */
function skipBranch(): void {
  const tokens = frame.tokens;
  let nesting = 0;
  do {
    for (; frame.at < tokens.length - 2; frame.at += 2) {
      const next = tokens.get(frame.at + 2);
      if (!startsDirective(frame.token()) || next & Flag.LineStart) continue;
      const name = next >> FLAG_BITS;
      if (name >= Tok.If && name <= Tok.Ifndef) nesting++;
      else if (name === Tok.Endif ? nesting-- === 0 : nesting === 0 && name >= Tok.Elif && name <= Tok.Else) return;
    }
  } while (scanMore());
}
