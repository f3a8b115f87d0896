/** The result of a diff, as `--json` prints it. */
import type { Unjudged } from './unjudged';

export interface DiffEntry {
  /**
   * `deviation`: a side does what POSIX forbids. `narrowing`: it only takes fewer of the options that POSIX
   * leaves open. `reading`: it takes an ambiguous text in another sense.
   */
  kind: 'deviation' | 'narrowing' | 'reading';
  /** The side that deviates, narrows the options or takes the other reading. */
  of: string;
  /** The declared deviation or the open point. Absent if none accounts for it. */
  name?: string;
  allowedBy: string;
  forbiddenBy: string;
  /** The side `of` panics or spins at the last line. `reason` says how, and `clause` is empty. */
  kernelFailed?: true;
  clause: string;
  reason: string;
  scenario: string;
  /** The number of calls. */
  length: number;
  /** In the trace language. Its last line is the forbidden one. */
  trace: string;
}

/** How far one scenario was compared. */
export interface Coverage extends Unjudged {
  scenario: string;
  mode: 'settled' | 'unsettled';
  /** Set if only one side's traces were searched: 0 for the first, and 1 for the second. */
  side?: number;
  /** The number of processes in a whole trace, not at one time, since a trace never reuses a name. */
  processes: number;
  threads: number;
  calls: number;
  /** True if no longer trace can reach a new pair of state sets. */
  exhausted: boolean;
  nodes: number;
  seconds: number;
  /** Why it ended before its bound. */
  stopped?: 'found' | 'time' | 'memory' | 'interrupt';
}

export interface DiffReport {
  format: 'exitspec-diff';
  version: 1;
  /** `equivalent` means within the bounds that `coverage` gives. */
  verdict: 'equivalent' | 'different' | 'no-verdict';
  sides: string[];
  differences: DiffEntry[];
  coverage: Coverage[];
  /** If the comparison found no difference: what `check` then said of each side that is no plain profile. */
  checks?: { side: string; verdict: 'passes' | 'fails' | 'no-verdict'; failing: string[] }[];
}
