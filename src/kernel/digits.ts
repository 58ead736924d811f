/** The parts of a number's text. */
import { LOWER_CASE_BIT } from './atoms';
import { byteAt } from './list';
import { Byte, isDigitAt } from './scanner';

/** -1 if it is no hexadecimal digit. */
export function digitAt(at: usize): i32 {
  if (isDigitAt(at)) return byteAt(at) - Byte.Zero;
  const letter = (byteAt(at) | LOWER_CASE_BIT) - Byte.LowerA;
  return letter >= 0 && letter < 6 ? 10 + letter : -1;
}

export function isLetterAt(at: usize, end: usize, letter: string): boolean {
  return at < end && (byteAt(at) | LOWER_CASE_BIT) === letter.charCodeAt(0);
}

export function digitsEnd(from: usize, end: usize, radix: i32): usize {
  let at = from;
  while (at < end && digitAt(at) >= 0 && digitAt(at) < radix) at++;
  return at;
}
