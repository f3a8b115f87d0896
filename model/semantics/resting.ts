/**
 * Finds the states in which a system is quiescent: it has no step left, or it cycles among the same states for
 * ever.
 */

/** Gives every state that can be reached, with whether it is in a strongly connected component that nothing leaves. */
export function restingAmong<S>(
  start: Iterable<S>,
  successorsOf: (state: S) => readonly S[],
): Map<S, boolean> {
  // Tarjan's algorithm, without recursion.
  const rests = new Map<S, boolean>();
  const numbers = new Map<S, number>();
  const open: S[] = [];
  const path: { state: S; next: readonly S[]; at: number; low: number; leaves: boolean }[] = [];
  const visit = (state: S): void => {
    path.push({ state, next: successorsOf(state), at: 0, low: numbers.size, leaves: false });
    numbers.set(state, numbers.size);
    open.push(state);
  };
  for (const root of start) {
    if (!numbers.has(root)) visit(root);
    for (let top; (top = path.at(-1)) !== undefined;) {
      if (top.at < top.next.length) {
        const next = top.next[top.at++];
        if (!numbers.has(next)) visit(next);
        else if (rests.has(next)) top.leaves = true;
        else top.low = Math.min(top.low, numbers.get(next)!);
        continue;
      }
      path.pop();
      const isRoot = top.low === numbers.get(top.state);
      if (isRoot)
        for (const member of open.splice(open.lastIndexOf(top.state))) rests.set(member, !top.leaves);
      const parent = path.at(-1);
      if (parent === undefined) continue;
      parent.leaves ||= isRoot || top.leaves;
      parent.low = Math.min(parent.low, top.low);
    }
  }
  return rests;
}
