/** How large a trace may be, and how hard the oracle works on one. */

/** A trace that exceeds one of these limits is bad input. */
export const sizeLimits = {
  /**
   * Processes at one time. One that is gone still counts while its ID names a group, or a later line reads its log.
   */
  processes: 256,
  threadsOfOneProcess: 64,
  resourcesOfOneKind: 256,
  /** SIGCHLDs pending for one parent. As in a real system, further ones are lost. */
  queuedSigchlds: 32,
} as const;

/** Limits on the oracle's work. A trace that exceeds one gets no verdict. */
export interface Effort {
  /** The most states that may be explored for one line, or kept between lines. */
  readonly mostStates: number;
  /**
   * Work is measured as the summed size of the states visited. What one line leaves unspent carries over to later
   * lines, up to this amount.
   */
  readonly mostWork: number;
  /** What each line adds to the work that may be spent. */
  readonly workForEachLine: number;
}

export const standardEffort: Effort = {
  mostStates: 500_000,
  mostWork: 60_000_000,
  workForEachLine: 2_000_000,
};

/** For `--depth deep`. */
export const deepEffort: Effort = { ...standardEffort, mostWork: 20 * standardEffort.mostWork };
