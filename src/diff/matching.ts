/** Works out which of OLD's things are which of NEW's. */

export interface Matching<T> {
  /** In OLD's order. */
  readonly pairs: readonly (readonly [T, T])[];
  readonly removed: readonly T[];
  readonly added: readonly T[];
}

/** Nothing or an empty key matches nothing. */
type Key<T> = (item: T) => string | undefined;

function pairUp<T>(
  partners: Map<T, T>,
  before: readonly T[],
  after: readonly T[],
  keyOf: Key<T>,
  newKeyOf = keyOf,
): void {
  if (partners.size === before.length || partners.size === after.length) return;
  const taken = new Set(partners.values());
  const waiting = new Map<string, T[]>();
  for (const item of after.toReversed()) {
    const key = taken.has(item) ? undefined : newKeyOf(item);
    if (key && !waiting.get(key)?.push(item)) waiting.set(key, [item]);
  }
  for (const item of before) {
    const partner = partners.has(item) ? undefined : waiting.get(keyOf(item) ?? '')?.pop();
    if (partner) partners.set(item, partner);
  }
}

function matchingOf<T>(partners: Map<T, T>, before: readonly T[], after: readonly T[]): Matching<T> {
  const taken = new Set(partners.values());
  return {
    pairs: before.flatMap((item) => {
      const partner = partners.get(item);
      return partner ? [[item, partner] as const] : [];
    }),
    removed: before.filter((item) => !partners.has(item)),
    added: after.filter((item) => !taken.has(item)),
  };
}

/** Pairs by the first key, then what is left by the next. */
export function match<T>(before: readonly T[], after: readonly T[], ...keys: Key<T>[]): Matching<T> {
  const partners = new Map<T, T>();
  for (const key of keys) pairUp(partners, before, after, key);
  return matchingOf(partners, before, after);
}

export interface Alignment<T> extends Matching<T> {
  /** The fewest pairs whose moving explains the new order. */
  readonly moved: readonly (readonly [T, T])[];
}

/**
 * For lists whose order matters. Items pair by name; the rest pair by their place after the last such pair, and so
 * count as renamed. With nothing removed, added or moved, every item has kept its index.
 */
export function align<T>(before: readonly T[], after: readonly T[], nameOf: (item: T) => string): Alignment<T> {
  const partners = new Map<T, T>();
  pairUp(partners, before, after, nameOf);
  pairUp(partners, before, after, (item) => nameOf(item).toLowerCase());
  const anchors = new Map([...partners].flatMap((pair, i) => pair.map((item) => [item, i] as const)));
  const gapsOf = (items: readonly T[]): Key<T> => {
    let gap = -1;
    const gaps = new Map<T, string>();
    for (const item of items) {
      gap = anchors.get(item) ?? gap;
      gaps.set(item, String(gap));
    }
    return (item) => gaps.get(item);
  };
  pairUp(partners, before, after, gapsOf(before), gapsOf(after));
  const matching = matchingOf(partners, before, after);
  const indexes = new Map(after.map((item, i) => [item, i]));
  const kept = longestRise(matching.pairs.map(([, item]) => indexes.get(item) ?? 0));
  return { ...matching, moved: matching.pairs.filter((_, i) => !kept.has(i)) };
}

/** The indexes of a longest increasing subsequence. */
function longestRise(values: readonly number[]): Set<number> {
  const ends: number[] = [];
  const previous = values.map((value, i) => {
    const length = ends.findLastIndex((end) => values[end] < value) + 1;
    ends[length] = i;
    return ends[length - 1] ?? -1;
  });
  const kept = new Set<number>();
  for (let i = ends.at(-1) ?? -1; i >= 0; i = previous[i]) kept.add(i);
  return kept;
}
