/** Finds the name that was probably meant. */

/** No real name is longer, and comparing two names takes the product of their lengths. */
const LONGEST_NAME = 100;

/** A hint that names the nearest candidate, if one is near enough. */
export function didYouMean(name: string, candidates: Iterable<string>): string | undefined {
  const best = nearest(name, candidates, Math.min(3, Math.floor(name.length / 3)));
  return best === undefined ? undefined : `did you mean '${best}'?`;
}

/** Within `mostEdits`, where letter case costs nothing. Of equally near ones, the first wins. */
export function nearest(name: string, candidates: Iterable<string>, mostEdits: number): string | undefined {
  if (name.length > LONGEST_NAME) return undefined;
  const lower = name.toLowerCase();
  let best: string | undefined;
  let bound = mostEdits;
  for (const candidate of candidates) {
    if (candidate === name || Math.abs(candidate.length - name.length) > bound) continue;
    const distance = editDistance(lower, candidate.toLowerCase(), bound);
    if (distance > bound) continue;
    best = candidate;
    bound = distance - 1;
  }
  return best;
}

/** Insertions, deletions, replacements and swaps of neighbours. It gives up once past `bound`. */
function editDistance(a: string, b: string, bound: number): number {
  let older: number[] = [];
  let previous = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(previous[j] + 1, row[j - 1] + 1, previous[j - 1] + Number(a[i - 1] !== b[j - 1]));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) row[j] = Math.min(row[j], older[j - 2] + 1);
    }
    if (Math.min(...row) > bound) return bound + 1;
    [older, previous] = [previous, row];
  }
  return previous[b.length];
}
