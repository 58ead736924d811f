/**
 * Most parameters have one of four lists of attributes. Those are shared, and have no position: on a parameter nothing
 * can be wrong with them.
 */
import { NO_POS } from '../source/positions';
import type { Parser } from './parser-state';
import { FLAG_BITS, Tok } from './tokens';
import type { Attribute } from './tree';

function listOf(...names: string[]): readonly Attribute[] {
  return names.map((name) => ({ name, args: [], pos: NO_POS }));
}

const IN = listOf('in');
const OUT = listOf('out');
const IN_OUT = listOf('in', 'out');
const OUT_RETVAL = listOf('out', 'retval');

/** True of those lists, and of an empty one. */
export function isOnlyDirection(attrs: readonly Attribute[]): boolean {
  return attrs.length === 0 || attrs[0].pos === NO_POS;
}

/** Takes such a list, if it comes next. */
export function acceptDirection(p: Parser): readonly Attribute[] | undefined {
  const { tokens, at } = p;
  if (p.atom !== Tok.LeftBracket || at + 10 >= tokens.length) return undefined;
  const first = tokens[at + 2] >> FLAG_BITS;
  if (first !== Tok.In && first !== Tok.Out) return undefined;
  let list = first === Tok.In ? IN : OUT;
  let end = at + 4;
  if (tokens[end] >> FLAG_BITS === Tok.Comma) {
    if (tokens[end + 2] >> FLAG_BITS !== (first === Tok.In ? Tok.Out : Tok.Retval)) return undefined;
    list = first === Tok.In ? IN_OUT : OUT_RETVAL;
    end += 4;
  }
  if (tokens[end] >> FLAG_BITS !== Tok.RightBracket || tokens[end + 2] >> FLAG_BITS === Tok.LeftBracket)
    return undefined;
  p.seek(end + 2);
  return list;
}
