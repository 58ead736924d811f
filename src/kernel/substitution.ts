/** A macro's body with its arguments put in, and with `#` and `##` applied. All of it lies in the output list. */
import { FLAG_BITS, Kind, Tok } from '../lexer/tokens';
import { appendAtom, atomLength, atomStart, kindOf, text } from './atoms';
import { limits } from './limits';
import { byteAt, List } from './list';
import { bodies, Macro, SPACING } from './macros';
import { out, spend } from './output';
import { Byte, scanText } from './scanner';

/** A stack of indexes into the output, for the calls in progress. */
export const bounds = new List();
const rest = new List();

/** Argument `i` runs from `bounds[raw + i]` to the next, and after expansion from `bounds[expanded + 2 * i]` to the next. */
export function substitute(macro: Macro, raw: i32, expanded: i32, first: i32): void {
  /** Where the left operand of a `##` would start. */
  let operandStart = out.length;
  for (let i = macro.start; i < macro.end; i += 2) {
    const token = bodies.get(i);
    const atom = token >> FLAG_BITS;
    if (atom === Tok.Paste) continue;
    const pos = first - ((i - macro.start) >> 1);
    const start = out.length;
    const index = macro.paramIndex(atom);
    const quoted = atom === Tok.Hash || atom === Tok.Charize ? macro.paramIndex(macro.atomAt(i + 2)) : -1;
    const pasting = macro.atomAt(i - 2) === Tok.Paste;
    if (quoted >= 0) {
      stringize(
        bounds.get(raw + quoted),
        bounds.get(raw + quoted + 1),
        atom === Tok.Hash ? Byte.Quote : Byte.Apostrophe,
      );
      appendText(token, pos);
      i += 2;
    } else if (index < 0) out.pushPair(token, pos);
    else {
      const span = macro.pastes && macro.isOperand(i) ? raw + index : expanded + 2 * index;
      const end = bounds.get(span + 1);
      for (let at = bounds.get(span); at < end; at += 2) out.pushPair(out.get(at), out.get(at + 1));
      respace(start, token);
      spend((out.length - start) >> 1, pos);
    }
    const afterComma =
      macro.isVariadic && index === macro.paramCount() - 1 && macro.atomAt(i - (pasting ? 4 : 2)) === Tok.Comma;
    // A comma goes with the empty `__VA_ARGS__` after it.
    if (afterComma && bounds.get(raw + index) === bounds.get(raw + index + 1)) out.length -= 2;
    else if (pasting && !afterComma && start > operandStart && out.length > start) paste(start);
    if (!pasting) operandStart = start;
  }
}

/** Gives the output's token at `index`, if it has one, the spacing of `token`. */
export function respace(index: i32, token: i32): void {
  if (out.length > index) out.set(index, (out.get(index) & ~SPACING) | (token & SPACING));
}

function stringize(start: i32, end: i32, quote: Byte): void {
  text.length = 0;
  text.push(quote);
  for (let i = start; i < end; i += 2) {
    const atom = out.get(i) >> FLAG_BITS;
    if (i > start && out.get(i) & SPACING) text.push(Byte.Space);
    const isLiteral = kindOf(atom) === Kind.String || kindOf(atom) === Kind.Character;
    for (let k = 0; k < atomLength(atom); k++) {
      const byte = byteAt(atomStart(atom) + k);
      if (isLiteral && (byte === Byte.Quote || byte === Byte.Backslash)) text.push(Byte.Backslash);
      text.push(byte);
    }
    // A long argument that is quoted again and again must not outgrow the memory before it is counted.
    if (text.length >> 2 > limits.expansionTokens) spend(text.length >> 2, out.get(i + 1));
  }
  text.push(quote);
}

/** Joins the tokens on both sides of `at`. As in Microsoft C, the result may be any number of tokens. */
function paste(at: i32): void {
  rest.length = 0;
  for (let i = at + 2; i < out.length; i++) rest.push(out.get(i));
  text.length = 0;
  appendAtom(out.get(at - 2) >> FLAG_BITS);
  appendAtom(out.get(at) >> FLAG_BITS);
  out.length = at - 2;
  appendText(out.get(at - 2), out.get(at - 1));
  for (let i = 0; i < rest.length; i++) out.push(rest.get(i));
}

/** Appends the tokens of `text`. */
export function appendText(spacedAs: i32, pos: i32): void {
  spend(1 + (text.length >> 2), pos);
  const tokens = scanText(text.length, 0);
  const start = out.length;
  for (let i = 0; i < tokens.length - 2; i += 2) out.pushPair(tokens.get(i), pos);
  respace(start, spacedAs);
}
