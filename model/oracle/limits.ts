/** How large a trace may be, and how hard the oracle works on one. */

/** A trace that needs more is bad input. */
export const sizeLimits = {
  /** Processes at one time, with those that are gone but still name a group or have a log to be read. */
  processes: 256,
  threadsOfOneProcess: 64,
  resourcesOfOneKind: 256,
  /** Pending for one parent; as in a real system, further ones are lost. */
  queuedSigchlds: 32,
} as const;

/** A trace that needs more gets no verdict. */
export interface Effort {
  /** While one line settles, and in the set that is kept between lines. */
  readonly mostStates: number;
  /** Work is the summed size of the states met. Easy lines save it up for the hard ones, to at most this much. */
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
