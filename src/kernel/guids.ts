/** The argument of `uuid`. Without quotes, the scanner has cut it into numbers, words and minus signs. */
import { Kind, Tok } from '../lexer/tokens';
import { atomLength, atomStart, kindOf, LOWER_CASE_BIT } from './atoms';
import { digitAt } from './digits';
import { byteAt } from './list';
import { Byte } from './scanner';
import { atomAt, TOKEN_BYTES } from './token-text';

const GUID_FORM = 'xxxxxxxx-xxxx-xxxx-xxxx-xxxxxxxxxxxx';

const latest = memory.data(36);

/** The text that `guidLength` has read last, in lower case. */
export function guidText(): usize {
  return latest;
}

/** The number of tokens of a well-formed GUID, bare or in quotes, if one is the argument at this token, or else 0. */
export function guidLength(first: usize): i32 {
  const quotes = kindOf(atomAt(first)) === Kind.String ? 1 : 0;
  let count = 0;
  for (let length = 0; length < GUID_FORM.length; count++) {
    const atom = atomAt(first + count * TOKEN_BYTES);
    const start = atomStart(atom) + quotes;
    const size = atomLength(atom) - 2 * quotes;
    if (size === 0 || size > GUID_FORM.length - length || (quotes === 1 && size < GUID_FORM.length)) return 0;
    for (let at = start; at < start + size; at++, length++) {
      const isRight = GUID_FORM.charCodeAt(length) === Byte.Minus ? byteAt(at) === Byte.Minus : digitAt(at) >= 0;
      if (!isRight) return 0;
      store<u8>(latest + length, byteAt(at) | LOWER_CASE_BIT);
    }
  }
  const next = atomAt(first + count * TOKEN_BYTES);
  return next === Tok.RightParen || next === Tok.Comma ? count : 0;
}
