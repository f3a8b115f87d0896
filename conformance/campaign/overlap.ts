/** Works on several items at once, and gives their results in order. */

/** How far the work may get ahead of the one who takes the results. */
const longestLead = 4096;

/**
 * With one worker nothing is begun before its turn, so each item's work knows all that the earlier ones showed. With
 * more, nearly half rest while the taker is behind, to leave it room for work of its own; and all rest while as
 * many results wait that are `urgent`, as there are workers.
 */
export async function* overlapped<Item, Result>(
  items: Iterator<Item>,
  workers: readonly ((item: Item) => Promise<Result>)[],
  isUrgent: (result: Result) => boolean = () => false,
): AsyncGenerator<[Item, Promise<Result>]> {
  const begun: [Item, Promise<Result>][] = [];
  const urgent = new Set<Promise<Result>>();
  const idle = [...workers];
  let isWanted = true;
  const hasRoom = (): boolean => {
    const resting = begun.length > 8 * workers.length ? (workers.length - 1) >> 1 : 0;
    return idle.length > resting && begun.length < longestLead && urgent.size < workers.length;
  };
  const begin = (): void => {
    while (isWanted && hasRoom()) {
      const next = items.next();
      if (next.done) return;
      const work = idle.shift()!;
      const result: Promise<Result> = work(next.value)
        .then((value) => {
          if (isUrgent(value) && begun.some(([, each]) => each === result)) urgent.add(result);
          return value;
        })
        .finally(() => {
          idle.push(work);
          if (workers.length > 1) begin();
        });
      // A failure is told when its turn comes.
      result.catch(() => {});
      begun.push([next.value, result]);
    }
  };
  try {
    for (begin(); begun.length > 0; begin()) {
      urgent.delete(begun[0][1]);
      yield begun.shift()!;
    }
  } finally {
    isWanted = false;
  }
}
