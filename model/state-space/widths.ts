/** Guesses how many bits each field needs. */
import { widen } from './codec';
import { refersTo } from './symmetry';
import type { System } from './system';

const walks = 24;
const stepsPerWalk = 30;

/** A renaming can put any row into a reference, so one that is used at all needs room for the last. */
export function makeRoomForRenaming<Step>({ store, symmetry }: System<Step>, widths: Int32Array): void {
  const needed = 32 - Math.clz32(store.sizeOf(symmetry.table));
  widths.forEach((width, column) => {
    if (width > 0 && refersTo(store, column, symmetry.table)) widths[column] = needed;
  });
}

/** Guesses each field's width from a few fixed walks, so that the search seldom has to start again. */
export function guessWidths<Step>(system: System<Step>): Int32Array {
  const { store } = system;
  const widths = new Int32Array(store.columns.length);
  const initial = store.save();
  store.cells.forEach((_, cell) => widen(widths, store, cell));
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
      for (let entry = 0; entry < store.journalLength; entry += 2) widen(widths, store, store.journal[entry]);
      store.commit();
    }
  } catch {
    // If the failing step lies within the bounds, the search meets it again, with a shortest path to it.
  }
  store.choices.source = null;
  store.choices.reset();
  store.load(initial);
  system.findings.forget();
  return widths;
}
