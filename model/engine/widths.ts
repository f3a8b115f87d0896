/** How many bits each field needs. */
import { refersTo } from './symmetry';
import type { System } from './system';

const walks = 24;
const stepsPerWalk = 30;

/**
 * The number of bits for each field. All rows share a field's width, except that rows which are never renamed,
 * such as init's, have their own.
 */
export class Widths {
  readonly bits: Int32Array;
  private readonly kindOf: Int32Array;

  constructor(
    private readonly system: Pick<System<unknown>, 'store' | 'symmetry'>,
    bits?: Int32Array,
  ) {
    const { store, symmetry } = system;
    const { start, stride } = store.extentOf(symmetry.table);
    const firstRenamed = start + symmetry.first * stride;
    this.kindOf = Int32Array.from(
      store.columnOf,
      (column, cell) => 2 * column + Number(cell >= firstRenamed),
    );
    this.bits = bits ?? new Int32Array(2 * store.columns.length);
  }

  of(cell: number): number {
    return this.bits[this.kindOf[cell]];
  }

  /** Makes room for the cell's value. A renaming can turn a reference to one row into a reference to the last. */
  fit(cell: number): void {
    const { store, symmetry } = this.system;
    const value = store.cells[cell];
    const isRenamed = value > symmetry.first && refersTo(store, cell, symmetry.table);
    const needed = 32 - Math.clz32(isRenamed ? store.sizeOf(symmetry.table) : value);
    this.bits[this.kindOf[cell]] = Math.max(this.of(cell), needed);
  }

  fitChanges(): void {
    const { journal, journalLength } = this.system.store;
    for (let at = 0; at < journalLength; at += 2) this.fit(journal[at]);
  }
}

/** Guesses each field's width from a few seeded random walks, so that the search seldom has to start again. */
export function guessWidths<Step>(system: System<Step>): Widths {
  const { store } = system;
  const widths = new Widths(system);
  const initial = store.save();
  store.cells.forEach((_, cell) => widths.fit(cell));
  let seed = 1;
  const random = (count: number): number => ((seed = Math.imul(seed, 1664525) + 1013904223) >>> 8) % count;
  const steps: Step[] = [];
  store.choices.source = random;
  try {
    for (let at = 0; at < walks * stepsPerWalk; at++) {
      if (at % stepsPerWalk === 0) store.load(initial);
      system.enter();
      const count = (random(3) > 0 && system.internalSteps(steps)) || system.calls(steps);
      if (count === 0) continue;
      store.choices.reset();
      system.take(steps[random(count)]);
      widths.fitChanges();
      store.commit();
    }
  } catch {
    // If the failing step lies within the bounds, the search meets it again, with a shortest path to it.
  }
  store.choices.source = null;
  store.choices.reset();
  store.load(initial);
  system.alerts.forget();
  return widths;
}
