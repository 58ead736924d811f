/**
 * The nodes that `root` reaches and that are not yet `seen`, each after those that it needs, as far as cycles allow.
 * A chain may be as long as the library, so this keeps its own stack.
 */
export function neededFirst(root: number, needs: (node: number) => readonly number[], seen: Set<number>): number[] {
  const order: number[] = [];
  // The complement of a node marks the end of its visit.
  const stack = [root];
  for (let node = stack.pop(); node !== undefined; node = stack.pop()) {
    if (node < 0) order.push(~node);
    else if (!seen.has(node)) {
      seen.add(node);
      stack.push(~node);
      const next = needs(node);
      for (let i = next.length - 1; i >= 0; i--) stack.push(next[i]);
    }
  }
  return order;
}
