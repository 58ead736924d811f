/** What implements or requires an interface also has all that this one requires. */
import { fail } from '../../diagnostics/diagnostic';
import { frontEndMessages } from '../../diagnostics/messages/front-end';
import { limits } from '../../limits';
import type { Pos } from '../../source/positions';
import type { Binding } from './binding';
import { hasMethods, type NamedType, substitute, typeText } from './types';

/** A generic interface can require an ever larger instance of itself. */
const LONGEST_REQUIRED = 4000;

/** Each of `listed`, followed by those that it brings along, which `derive` makes. */
export function withRequired<T extends { readonly type: NamedType; readonly pos: Pos }>(
  b: Binding,
  listed: readonly T[],
  derive: (from: T, type: NamedType) => T,
): T[] {
  const seen = new Set(listed.map((it) => typeText(it.type)));
  const all: T[] = [];
  const add = (it: T): void => {
    if (all.push(it) > limits.chain || typeText(it.type).length > LONGEST_REQUIRED) {
      fail(frontEndMessages.limitExceeded, it.pos, { what: 'the number of required interfaces', limit: limits.chain });
    }
    const definition = b.find(it.type.name);
    for (const required of hasMethods(definition) ? definition.requires : []) {
      const type = substitute(required, it.type.args) as NamedType;
      if (seen.has(typeText(type))) continue;
      seen.add(typeText(type));
      add(derive(it, type));
    }
  };
  for (const it of listed) b.diagnostics.attempt(() => add(it));
  return all;
}
