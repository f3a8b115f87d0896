/** Which mutations the tours so far have killed, and what it is worth to kill each of the others. */
import type { Mutation } from './mutations';

/** If so many mutants of one field have survived and none was killed, most likely nothing reads the field. */
const patience = 40;

const add = <Key>(counts: Map<Key, number>, key: Key): unknown => counts.set(key, (counts.get(key) ?? 0) + 1);

export class Scores {
  private readonly killed = new Set<number>();
  private readonly shown = new Set<string>();
  /** How often a mutant has survived: by its first coverage key, and by the text of its mutation. */
  private readonly survivals = new Map<number | string, number>();
  /** For each field, after how many calls it held something. */
  private readonly held = new Map<string, number>();

  /** Leaves out the keys that are `underWay`. A mutation that has survived before is worth less, since perhaps no line can show it. */
  worthOf({ text, keys }: Mutation, underWay?: ReadonlySet<number>): number {
    if (!this.shown.has(text) && (this.survivals.get(text) ?? 0) > patience) return 0;
    let sum = 0;
    for (const [key, worth] of keys) if (!this.killed.has(key) && !underWay?.has(key)) sum += worth;
    return sum / (1 + (this.survivals.get(keys[0][0]) ?? 0) / 2);
  }

  worthOfAll(mutations: readonly Mutation[]): number {
    return mutations.reduce((sum, mutation) => sum + this.worthOf(mutation), 0);
  }

  /** It is 1 if the field has never held anything, and falls towards 0 the more often it has. */
  rarityOf({ holds }: Mutation): number {
    return holds === undefined ? 0 : 1 / Math.sqrt(1 + (this.held.get(holds) ?? 0) / 10);
  }

  noteCall(mutations: readonly Mutation[]): void {
    for (const path of new Set(mutations.flatMap(({ holds }) => holds ?? []))) add(this.held, path);
  }

  noteKilled(mutations: readonly Mutation[]): void {
    for (const { text, keys } of mutations) {
      for (const [key] of keys) this.killed.add(key);
      this.shown.add(text);
      this.survivals.delete(keys[0][0]);
    }
  }

  noteSurvivors(mutations: readonly Mutation[]): void {
    for (const { text, keys } of mutations) for (const each of [text, keys[0][0]]) add(this.survivals, each);
  }
}
