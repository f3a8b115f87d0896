/** Works on several items at once, and gives their results in order. */

/** How far the work may get ahead of the one who takes the results. */
const longestLead = 512;

/** With one worker nothing is begun before its turn, so each item's work knows all that the earlier ones showed. */
export async function* overlapped<Item, Result>(
  items: Iterator<Item>,
  workers: readonly ((item: Item) => Promise<Result>)[],
): AsyncGenerator<[Item, Promise<Result>]> {
  const begun: [Item, Promise<Result>][] = [];
  const idle = [...workers];
  let isWanted = true;
  const begin = (lead: number): void => {
    while (isWanted && idle.length > 0 && begun.length < lead) {
      const next = items.next();
      if (next.done) return;
      const work = idle.shift()!;
      const result = work(next.value).finally(() => {
        idle.push(work);
        if (workers.length > 1) begin(longestLead);
      });
      // A failure is told when its turn comes.
      result.catch(() => {});
      begun.push([next.value, result]);
    }
  };
  try {
    for (begin(longestLead); begun.length > 0; begin(longestLead)) yield begun.shift()!;
  } finally {
    isWanted = false;
  }
}
