/** Questions about many tokens' texts, where a string for each would be wasted. A token is given by its address. */
import { FLAG_BITS, Tok } from '../lexer/tokens';
import { atomLength, atomStart, text } from './atoms';

export const TOKEN_BYTES = 8;

export function atomAt(token: usize): i32 {
  return load<i32>(token) >> FLAG_BITS;
}

/** Whether a token that follows a closing brace starts with `text`. It reads up to `Tok.End`. */
export function followsBrace(first: usize, length: i32): boolean {
  for (let at = first; atomAt(at) !== Tok.End; at += TOKEN_BYTES) {
    if (atomAt(at) !== Tok.RightBrace) continue;
    const atom = atomAt(at + TOKEN_BYTES);
    if (atomLength(atom) >= length && memory.compare(atomStart(atom), text.items, length) === 0) return true;
  }
  return false;
}
