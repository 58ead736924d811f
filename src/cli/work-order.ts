/** The order in which each thread tries the inputs of a batch. */

/** An input is large if it has more than this part of a thread's share. */
const LARGE = 1 / 8;

/**
 * The large inputs come first, so that none keeps the other threads waiting at the end. Of the rest, each thread starts
 * with a stretch of its own, since neighbours tend to have the same imports, and then takes the others' from their ends.
 */
export function workOrder(sizes: readonly number[], thread: number, threads: number): number[] {
  const all = [...sizes.keys()];
  if (threads === 1) return all;
  const least = (LARGE * sizes.reduce((sum, size) => sum + size, 0)) / threads;
  const large = all.filter((i) => sizes[i] > least).sort((a, b) => sizes[b] - sizes[a]);
  const rest = all.filter((i) => sizes[i] <= least);
  const [start, end] = [thread, thread + 1].map((part) => Math.floor((part * rest.length) / threads));
  return [...large, ...rest.slice(start, end), ...rest.slice(0, start).reverse(), ...rest.slice(end).reverse()];
}
