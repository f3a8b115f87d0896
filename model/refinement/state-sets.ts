/** Sets of states, made cheap to compare. They are the nodes of the graph of a variant's traces. */
import { Texts } from '../oracle/logs';
import type { State } from '../oracle/observed-world';

/** The numbers of the set's states, in ascending order. Sets are interned, so equal ones are the same object. */
export type StateSet = Int32Array;

export class StateSets {
  private readonly numbers = new Texts();
  private readonly sets = new Map<string | number, StateSet>();

  of(states: readonly State[]): StateSet {
    const numbers = Int32Array.from(states, (state) => this.numbers.numberOf(state)).sort();
    const key = numbers.length === 1 ? numbers[0] : numbers.join();
    const known = this.sets.get(key);
    if (known === undefined) this.sets.set(key, numbers);
    return known ?? numbers;
  }
}

export function isSubset(part: StateSet, whole: StateSet): boolean {
  if (part.length > whole.length) return false;
  let found = 0;
  for (let at = 0; at < whole.length && found < part.length && whole[at] <= part[found]; at++)
    if (whole[at] === part[found]) found++;
  return found === part.length;
}
