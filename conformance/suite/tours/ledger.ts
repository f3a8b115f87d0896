/** Which slips the tours so far have caught, and what it is worth to catch each of the others. */
import type { Slip } from './slips';

/** A field that has not shown after so many slips is most likely read by nothing. */
const patience = 40;

const add = <Key>(counts: Map<Key, number>, key: Key): unknown => counts.set(key, (counts.get(key) ?? 0) + 1);

export class Ledger {
  private readonly caught = new Set<number>();
  private readonly shown = new Set<string>();
  /** By the slip at its call, and by its text alone. */
  private readonly escapes = new Map<number | string, number>();
  /** For each field, after how many calls it held something. */
  private readonly held = new Map<string, number>();

  /** Without the cases that are `atHand`. A slip that has escaped before may be one that no line can show. */
  worthOf({ text, cases }: Slip, atHand?: ReadonlySet<number>): number {
    if (!this.shown.has(text) && (this.escapes.get(text) ?? 0) > patience) return 0;
    let sum = 0;
    for (const [key, worth] of cases) if (!this.caught.has(key) && !atHand?.has(key)) sum += worth;
    return sum / (1 + (this.escapes.get(cases[0][0]) ?? 0) / 2);
  }

  worthOfAll(slips: readonly Slip[]): number {
    return slips.reduce((sum, slip) => sum + this.worthOf(slip), 0);
  }

  /** From 1 down to 0: how seldom the field has held anything. */
  rarityOf({ holds }: Slip): number {
    return holds === undefined ? 0 : 1 / Math.sqrt(1 + (this.held.get(holds) ?? 0) / 10);
  }

  noteCall(slips: readonly Slip[]): void {
    for (const path of new Set(slips.flatMap(({ holds }) => holds ?? []))) add(this.held, path);
  }

  noteCaught(slips: readonly Slip[]): void {
    for (const { text, cases } of slips) {
      for (const [key] of cases) this.caught.add(key);
      this.shown.add(text);
      this.escapes.delete(cases[0][0]);
    }
  }

  noteEscapes(slips: readonly Slip[]): void {
    for (const { text, cases } of slips) for (const each of [text, cases[0][0]]) add(this.escapes, each);
  }
}
