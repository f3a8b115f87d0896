/** What the checker finds out about the open points. findings.json holds it all for `posix`; `make findings` writes it. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { ConsequenceName } from '../spec/consequences/steps';
import type { PointId } from '../spec/open-points';
import type { Edition } from '../spec/vocabulary';

/** A trace that one option allows and the other forbids, at its last line. */
export interface Witness {
  /** In the trace language. */
  trace: string;
  mode: 'settled' | 'unsettled';
  /** The number of its calls. */
  length: number;
  forbiddenBy: string;
  clause: string;
  /** What the last line can show under `forbiddenBy`. Empty if it cannot happen at all. */
  instead: string[];
  /** No real system can run it. */
  modelOnly: boolean;
}

export interface BrokenProperty {
  property: string;
  message: string;
  scenario: string;
  length: number;
  trace: string;
}

export interface OptionFinding {
  id: string;
  /** Absent if the other option allows every trace that this one does, within the bounds. */
  witness?: Witness;
  breaks: BrokenProperty[];
  /** Where the properties were checked: in the point's own scenarios, and at this depth in the standard ones. */
  checked: 'own' | 'quick' | 'standard' | 'deep';
}

export interface PointFinding {
  id: PointId;
  edition: Edition;
  /** The options that were fixed at other points, which would hide the difference if they were left open. */
  given: Record<string, string>;
  /** Every trace of these scenarios was compared, up to the length of the witness if there is one. */
  scenarios: { processes: number; threads: number; maxCalls: number; calls: readonly string[] }[];
  options: OptionFinding[];
}

/** A trace that shows `first` done and `second` not: it is forbidden if `second` must come first. */
export interface OrderWitness {
  first: ConsequenceName;
  second: ConsequenceName;
  trace: string;
  modelOnly: boolean;
  /** A reading, as `ID=OPTION`, that forbids it. */
  settledBy?: string;
}

export interface OrderFindings {
  /** The most calls and observations after the exit. */
  probes: number;
  pairs: number;
  /** The pairs whose order the specification fixes. */
  fixed: [ConsequenceName, ConsequenceName][];
  unobservable: [ConsequenceName, ConsequenceName][];
  witnesses: OrderWitness[];
}

export interface PairFindings {
  depth: 'quick' | 'standard' | 'deep';
  /** The readings, as `ID=OPTION`, that `posix` does not allow. */
  departures: string[];
  /** The readings that make a step wait for another. */
  delays: string[];
  pairs: number;
  /** `safeAlone`: neither reading breaks any property by itself. If it is false, they break only other properties. */
  conflicts: (BrokenProperty & { readings: [string, string]; safeAlone: boolean })[];
}

export interface Findings {
  points: PointFinding[];
  orders: OrderFindings;
  pairs: PairFindings;
}

/** The folder of the files that the package ships beside the compiled code. */
export const reviewFolder = join(__dirname, '../../review');
export const findingsFile = join(reviewFolder, 'findings.json');

export function savedFindings(): Findings {
  return JSON.parse(readFileSync(findingsFile, 'utf8')) as Findings;
}
