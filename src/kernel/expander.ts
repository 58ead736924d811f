/**
 * Macro expansion. What is still to be read lies on a stack, last token first. Each active macro has a marker there,
 * which holds the place in its body where reading goes on; a body with arguments put in is pushed whole over its marker.
 */
import { Problem } from '../lexer/protocol';
import { FLAG_BITS, Flag, Tok } from '../lexer/tokens';
import { text } from './atoms';
import { openExpansion } from './expansions';
import { compute, problem } from './host';
import { limits } from './limits';
import { List } from './list';
import { bodies, isMacro, Macro, macroOf, SPACING } from './macros';
import { out, renewBudget, spend } from './output';
import { peekText, takeText, textPos } from './reader';
import { appendText, bounds, respace, substitute } from './substitution';

const IN_MACRO = -1;
/** Closes a stretch that is expanded by itself: an argument, or the line of a directive. */
const STRETCH_ENDS = -2;

const pending = new List();
/** For each active macro, itself and the position of its first token. */
const active = new List();
let takenPos = 0;
let depth = 0;
/** In `#if`, where the operand of `defined` stays as it is. */
let inCondition = false;

export function resetExpander(): void {
  pending.length = 0;
  active.length = 0;
  bounds.length = 0;
  depth = 0;
  inCondition = false;
}

/** Appends to the output all that a macro's name in the text leads to. */
export function expandUse(token: i32, pos: i32): void {
  renewBudget();
  const floor = pending.length;
  pending.pushPair(token, pos);
  drain(floor);
}

/** Replaces the tokens of part of a directive's line with their expansion. */
export function expandLine(line: List, isCondition: boolean): void {
  const mark = out.length;
  for (let i = 0; i < line.length; i++) out.push(line.get(i));
  const lineEnd = out.length;
  if (depth === 0) renewBudget();
  inCondition = isCondition;
  expandStretch(mark, lineEnd);
  inCondition = false;
  line.length = 0;
  for (let i = lineEnd; i < out.length; i++) line.push(out.get(i));
  out.length = mark;
}

/** Appends the expansion of a stretch of the output list to that list. */
function expandStretch(start: i32, end: i32): void {
  if (++depth > limits.nesting) problem(Problem.CallsTooDeep, out.get(start + 1), 0, 0, 0);
  pending.pushPair(STRETCH_ENDS, 0);
  const floor = pending.length;
  pushBack(start, end);
  drain(floor);
  pending.length = floor - 2;
  depth--;
}

function pushBack(start: i32, end: i32): void {
  for (let i = end - 2; i >= start; i -= 2) pending.pushPair(out.get(i), out.get(i + 1));
  if (end > start) spend((end - start) >> 1, out.get(start + 1));
}

function drain(floor: i32): void {
  let protect = false;
  while (pending.length > floor) {
    const token = pending.last(2);
    const pos = pending.last(1);
    pending.length -= 2;
    if (token === IN_MACRO) {
      resume(pos, !inCondition);
      continue;
    }
    const atom = token >> FLAG_BITS;
    const expands = !(token & Flag.Painted) && !protect && isMacro(atom);
    if (inCondition) protect = atom === Tok.Defined || (protect && atom === Tok.LeftParen);
    if (expands) expand(macroOf(atom), token, pos);
    else out.pushPair(token, pos);
  }
}

function expand(macro: Macro, token: i32, pos: i32): void {
  if (macro.isActive) out.pushPair(token | Flag.Painted, pos);
  else if (macro.isComputed) {
    text.length = compute(macro.atom, pos);
    appendText(token, pos);
  } else if (macro.takesArguments ? peek() === Tok.LeftParen : macro.pastes) replace(macro, token, pos);
  else if (macro.takesArguments) out.pushPair(token, pos);
  else if (macro.start < macro.end) {
    spend((macro.end - macro.start) >> 1, pos);
    const first = openExpansion(macro, pos);
    begin(macro, first, macro.start + 2);
    pending.pushPair(bodies.get(macro.start) | (token & SPACING), first);
  }
}

function begin(macro: Macro, first: i32, next: i32): void {
  macro.isActive = true;
  active.pushPair(changetype<i32>(macro), first);
  pending.pushPair(IN_MACRO, next);
}

/**
 * Goes on at `next` in the body of the innermost macro, whose marker has been popped: pushes one token, or ends the
 * macro. With `copies`, all up to the next macro first goes straight to the output.
 */
function resume(next: i32, copies: boolean): void {
  const macro = changetype<Macro>(active.last(2));
  const origin = active.last(1);
  let at = next;
  for (; copies && at < macro.end && !isMacro(bodies.get(at) >> FLAG_BITS); at += 2) {
    out.pushPair(bodies.get(at), origin - ((at - macro.start) >> 1));
  }
  if (at < macro.end) {
    pending.pushPair(IN_MACRO, at + 2);
    pending.pushPair(bodies.get(at), origin - ((at - macro.start) >> 1));
  } else {
    macro.isActive = false;
    active.length -= 2;
  }
}

/** Passes the ends of macros. Whether the stack has a token left. */
function hasPending(): boolean {
  while (pending.length > 0 && pending.last(2) === IN_MACRO) {
    pending.length -= 2;
    resume(pending.get(pending.length + 1), false);
  }
  return pending.length > 0;
}

function peek(): i32 {
  return hasPending() ? pending.last(2) >> FLAG_BITS : peekText();
}

function take(): i32 {
  if (!hasPending()) {
    const next = takeText();
    takenPos = textPos;
    return next;
  }
  const token = pending.last(2);
  if (token === STRETCH_ENDS) return Tok.End;
  takenPos = pending.last(1);
  pending.length -= 2;
  return isMacro(token >> FLAG_BITS) && macroOf(token >> FLAG_BITS).isActive ? token | Flag.Painted : token;
}

function replace(macro: Macro, token: i32, pos: i32): void {
  const mark = out.length;
  const raw = bounds.length;
  if (macro.takesArguments) collectArguments(macro, pos);
  const expanded = bounds.length;
  for (let index = 0; index < macro.paramCount(); index++) expandArgument(macro, index, raw + index);
  const start = out.length;
  const first = openExpansion(macro, pos);
  substitute(macro, raw, expanded, first);
  respace(start, token);
  begin(macro, first, macro.end);
  pushBack(start, out.length);
  out.length = mark;
  bounds.length = raw;
}

/** Appends the arguments to the output, and to `bounds` where each starts and the last one ends. */
function collectArguments(macro: Macro, pos: i32): void {
  const expected = macro.paramCount();
  const raw = bounds.length;
  const start = out.length;
  let separators = 0;
  take();
  for (let nesting = 0; ; ) {
    const token = take();
    const atom = token >> FLAG_BITS;
    if (atom === Tok.End) problem(Problem.OpenArguments, pos, macro.atom, 0, 0);
    if (atom === Tok.RightParen && nesting-- === 0) break;
    if (atom === Tok.LeftParen) nesting++;
    if (atom === Tok.Comma && nesting === 0) separators++;
    out.pushPair(token, takenPos);
  }
  // In Microsoft C, a comma that an argument expands to separates nothing in a nested call. Standard C has no use for
  // more arguments than parameters, so both are served.
  splitArguments(macro, start, separators >= expected && !macro.isVariadic ? Flag.Painted : 0);
  const found = expected === 0 && out.length === bounds.get(raw) ? 0 : bounds.length - raw;
  // Microsoft C only warns, and takes missing arguments as empty.
  if (found > expected || found < expected - i32(macro.isVariadic))
    problem(Problem.ArgumentCount, pos, macro.atom, expected, found);
  do bounds.push(out.length);
  while (bounds.length - raw <= expected);
}

/** Takes the separating commas out of the output from `start` on, but for those with the flag `spared`. */
function splitArguments(macro: Macro, start: i32, spared: i32): void {
  const raw = bounds.length;
  const end = out.length;
  bounds.push(start);
  out.length = start;
  for (let i = start, nesting = 0; i < end; i += 2) {
    const token = out.get(i);
    const atom = token >> FLAG_BITS;
    nesting += i32(atom === Tok.LeftParen) - i32(atom === Tok.RightParen);
    const isLast = macro.isVariadic && bounds.length - raw === macro.paramCount();
    if (atom === Tok.Comma && nesting === 0 && !isLast && !(token & spared)) bounds.push(out.length);
    else out.pushPair(token, out.get(i + 1));
  }
}

/** Appends its start and end after expansion to `bounds`. One that only `#` or `##` takes is left as it is. */
function expandArgument(macro: Macro, index: i32, span: i32): void {
  const start = bounds.get(span);
  const end = bounds.get(span + 1);
  let hasMacro = false;
  for (let i = start; i < end && !hasMacro; i += 2) hasMacro = isMacro(out.get(i) >> FLAG_BITS);
  let isPlain = false;
  for (let i = macro.start; hasMacro && i < macro.end && !isPlain; i += 2) {
    isPlain = macro.atomAt(i) === bodies.get(macro.params + index) && !macro.isOperand(i);
  }
  const expansion = out.length;
  if (isPlain) expandStretch(start, end);
  for (let i = expansion; i < out.length; i += 2)
    if (out.get(i) >> FLAG_BITS === Tok.Comma) out.set(i, out.get(i) | Flag.Painted);
  bounds.pushPair(isPlain ? expansion : start, isPlain ? out.length : end);
}
