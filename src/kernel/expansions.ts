/** Positions below zero: each is a token of one expansion of a macro. */
import { List } from './list';
import { bodies, Macro } from './macros';

const enum Of {
  /** Its first position, negated. */
  First,
  Call,
  Macro,
  Size,
}

const expansions = new List(1 << 14);
let next = 1;

/** The body's token number `i` gets the returned position minus `i`. */
export function openExpansion(macro: Macro, call: i32): i32 {
  const first = next;
  expansions.pushPair(first, call);
  expansions.push(changetype<i32>(macro));
  next += ((macro.end - macro.start) >> 1) + 1;
  return -first;
}

export function expectExpansions(count: i32): void {
  expansions.reserve(count * Of.Size);
}

export function expansionCount(): i32 {
  return next;
}

function fieldAt(pos: i32, which: Of): i32 {
  let low = 0;
  for (let high = expansions.length / Of.Size - 1; low < high; ) {
    const middle = (low + high + 1) >> 1;
    if (expansions.get(middle * Of.Size + Of.First) <= -pos) low = middle;
    else high = middle - 1;
  }
  return expansions.get(low * Of.Size + which);
}

export function expansionCall(pos: i32): i32 {
  return fieldAt(pos, Of.Call);
}

export function expansionAtom(pos: i32): i32 {
  return changetype<Macro>(fieldAt(pos, Of.Macro)).atom;
}

/** The token's place in the macro's definition, or 0. */
export function expansionOrigin(pos: i32): i32 {
  const macro = changetype<Macro>(fieldAt(pos, Of.Macro));
  const index = macro.start + 2 * (-pos - fieldAt(pos, Of.First));
  return index < macro.end ? bodies.get(index + 1) : 0;
}
