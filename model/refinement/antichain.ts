/**
 * What is left to ask of a state of the model is whether the specification can match all that it does. If some of
 * the specification's states can, then so can any set that has those, and the question need not be asked again.
 */
export class Antichain {
  private readonly asked = new Map<string, Map<number, Int32Array[]>>();

  /** Gives the places of those `states` that have not been paired with a subset of `matches` in this context, and pairs them. */
  admit(context: string, states: readonly number[], matches: Int32Array): number[] {
    let byState = this.asked.get(context);
    if (byState === undefined) this.asked.set(context, (byState = new Map()));
    return states.flatMap((state, at) => {
      const sets = byState.get(state) ?? [];
      if (sets.some((set) => isSubset(set, matches))) return [];
      byState.set(state, [...sets.filter((set) => !isSubset(matches, set)), matches]);
      return at;
    });
  }
}

/** Both are in order. */
function isSubset(part: Int32Array, whole: Int32Array): boolean {
  if (part.length > whole.length) return false;
  let found = 0;
  for (let at = 0; at < whole.length && found < part.length && whole[at] <= part[found]; at++)
    if (whole[at] === part[found]) found++;
  return found === part.length;
}
