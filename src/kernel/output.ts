/** The tokens that the preprocessor gives, and what they may cost. The list's unused end is scratch space. */
import { Problem } from '../lexer/protocol';
import { problem } from './host';
import { limits } from './limits';
import { List } from './list';

/** In integers: enough for most files. */
const USUAL_ROOM = 1 << 17;

export const out = new List(4 * USUAL_ROOM);

let budget = 0;
let spent = 0;

export function resetOutput(): void {
  out.length = 0;
  out.reserve(USUAL_ROOM);
  spent = 0;
}

/** The output, which no later file will overwrite. */
export function keepOutput(): List {
  return out.detach();
}

/** At each macro call in the text. */
export function renewBudget(): void {
  budget = limits.expansionTokens;
}

export function spend(count: i32, pos: i32): void {
  budget -= count;
  spent += count;
  if (spent > limits.fileTokens) problem(Problem.ExpansionsTooLong, pos, 0, 0, 0);
  if (budget < 0) problem(Problem.ExpansionTooLong, pos, 0, 0, 0);
}
