/** Works on several items at once, and gives their results in order. */

/** The most results that may wait to be taken. */
const mostAhead = 4096;

/**
 * With one worker, an item is begun only after the result before it has been taken. With more, they work ahead. If
 * many results are waiting, nearly half the workers rest, so that the consumer can use the target itself. All rest
 * while as many `urgent` results are waiting as there are workers.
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
    return idle.length > resting && begun.length < mostAhead && urgent.size < workers.length;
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
