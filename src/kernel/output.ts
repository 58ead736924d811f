/** The tokens that the preprocessor gives, and what they may cost. The list's unused end is scratch space. */
import { Problem } from '../lexer/protocol';
import { problem } from './host';
import { limits } from './limits';
import { List } from './list';

export const out = new List(1 << 18);

let budget = 0;
let spent = 0;

export function resetOutput(): void {
  out.length = 0;
  spent = 0;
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
