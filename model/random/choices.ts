/** Random choices. */

/** Gives a number from 0 to `count - 1`. */
export type Choose = (count: number) => number;

export const pick = <T>(items: readonly T[], choose: Choose): T => items[choose(items.length)];

export const repeated = <T>(count: number, item: T): T[] => Array<T>(count).fill(item);

/** A script keeps one seed for each line, which stands for all the choices that the system makes in that line. */
export function choicesFrom(seed: number): Choose {
  let state = seed;
  return (count) => {
    state = (state + 0x6d2b79f5) | 0;
    const mixed = Math.imul(state ^ (state >>> 15), 0x2c1b3c6d);
    return (Math.imul(mixed ^ (mixed >>> 13), 0x297a2d39) >>> 8) % count;
  };
}

/** How many steps are taken if each is the last with a chance of one in `odds`. */
export function geometric(odds: number, choose: Choose): number {
  let count = 0;
  while (choose(odds) > 0) count++;
  return count;
}
