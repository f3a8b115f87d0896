/** Counts of what a search found but could not judge. They are reported, so that nothing is dropped silently. */

export interface Unjudged {
  /** The lines and traces that had too many states for the oracle. */
  tooLarge?: number;
  /** The differences that a search found and the oracle did not confirm. A search with one proves nothing. */
  unconfirmed?: number;
}

export function countUnjudged(counts: Unjudged, what: keyof Unjudged): void {
  counts[what] = (counts[what] ?? 0) + 1;
}
