/**
 * Attributes that are very common, and that can have nothing wrong with them where they stand: a parameter's direction,
 * and the flags of a property's methods. One node serves all uses of each, and has no position.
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

/** Whether a parameter's list is one of those, or empty. */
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

const [PROPGET, PROPPUT, BINDABLE, DISPLAYBIND] = listOf('propget', 'propput', 'bindable', 'displaybind');
const ACCESSOR = 1;

/** Puts the shared flags into a method's new list, unless it repeats one or has two accessors. */
export function shareFlags(attrs: Attribute[]): void {
  let seen = 0;
  for (let i = 0; i < attrs.length; i++) {
    const { name } = attrs[i];
    const isAccessor = name === 'propget' || name === 'propput' || name === 'propputref';
    const bit = isAccessor ? ACCESSOR : name === 'bindable' ? 2 : name === 'displaybind' ? 4 : 0;
    if (seen & bit || (bit && attrs[i].args.length > 0)) return;
    seen |= bit;
  }
  for (let i = 0; seen && i < attrs.length; i++) {
    const { name } = attrs[i];
    if (name === 'propget') attrs[i] = PROPGET;
    else if (name === 'propput') attrs[i] = PROPPUT;
    else if (name === 'bindable') attrs[i] = BINDABLE;
    else if (name === 'displaybind') attrs[i] = DISPLAYBIND;
  }
}
