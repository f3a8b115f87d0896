/** The result of a check, as `--json` prints it. */
import type { Story } from '../../counterexamples/story';
import type { Unjudged } from '../refinement/unjudged';

export interface Counterexample {
  /** A property's ID, or `refinement`. */
  property: string;
  /** Which way it failed, for a property that is known to fail in several ways. */
  way?: string;
  clause?: string;
  message: string;
  /** `shortest`: no run of its scenario with fewer calls fails. `shrunk`: no single step can be deleted. */
  minimal: 'shortest' | 'shrunk';
  /** The number of calls. */
  length: number;
  scenario: string;
  /**
   * True if the counterexample does not fail the check: the property is known to fail in this way, a declared
   * deviation accounts for it, or it is `unseen`.
   */
  expected: boolean;
  /** It was found with the declared deviations taken out, so they do not account for it. */
  withoutDeviations?: boolean;
  /** A standard property failed on the model's fields, but no program was found that could see it. */
  unseen?: boolean;
  seed?: number;
  /** A command that finds it again. */
  replay: string;
  /** In the trace language. */
  trace: string;
  story: Story;
}

export interface SearchRecord extends Unjudged {
  /** The index of this search among all those of the check, whichever shard ran it. */
  task: number;
  /** `settled` and `unsettled` compare traces with the specification's. */
  kind: 'exhaustive' | 'random' | 'settled' | 'unsettled';
  scenario: string;
  withoutDeviations?: boolean;
  processes: number;
  threads: number;
  /** The largest number of resources of one kind, such as pipes or semaphores. */
  resources?: number;
  /**
   * True if every result of these runs was judged against the specification, as in guided runs and in runs of a
   * kernel's code.
   */
  judged?: boolean;
  /** Every run of at most this many calls was covered; for a random search, the most steps in a run. */
  calls: number;
  /** True if no longer run can reach a new state. */
  exhausted: boolean;
  /** Fair cycles were searched for too. */
  cycles?: boolean;
  states?: number;
  transitions?: number;
  runs?: number;
  seconds: number;
  /** Why it ended before its bound. */
  stopped?: 'found' | 'time' | 'memory' | 'interrupt';
  /** The properties whose premise it reached. */
  reached: string[];
  counterexamples: Counterexample[];
}

export interface Expectation {
  id: string;
  expected: 'holds' | 'fails';
  /**
   * The situation that the property is about. Some search must reach it for the check to pass, unless `lead` is
   * set.
   */
  premise?: string;
  /**
   * True for a standard property on a user's model. A violation then fails the check only if a program can observe
   * it.
   */
  lead?: boolean;
}

export interface PropertyResult extends Expectation {
  /** `not-exercised`: its premise never occurred. `undecided`: a search was cut short. */
  verdict: 'holds' | 'fails' | 'not-exercised' | 'undecided';
  /** Whether this verdict lets the check pass. */
  passes: boolean;
}

/** What was asked for. Shards can be merged only if they agree on it. */
export interface CheckPlan {
  variant: string;
  /** The flags that select the variant and the bounds. */
  flags: string[];
  seed: number;
  /** Properties were asked for by name, so any counterexample fails the check. */
  named: boolean;
  /** Scenarios or bounds were narrowed, so not every premise can be expected to occur. */
  narrowed: boolean;
  properties: Expectation[];
  deviations: { id: string; description: string; breaks: string[] }[];
  /** The calls and features that the model lacks, and that no search has therefore used. */
  unsupported?: string[];
  /**
   * For a kernel that is written as code: the calls that it implements and, unless it supports all signals, those
   * that it does.
   */
  only?: string[];
}

export interface CheckReport {
  format: 'exitspec-check';
  version: 1;
  /** `partial`: a shard found nothing wrong, but only all shards together give a verdict. */
  verdict: 'passes' | 'fails' | 'no-verdict' | 'partial';
  plan: CheckPlan;
  shard?: { index: number; count: number };
  properties: PropertyResult[];
  /** For each property and way, the shortest that any search found. */
  counterexamples: Counterexample[];
  searches: SearchRecord[];
  /** The branches of a model file's own rules that no run reached. Absent if the check failed or was cut short. */
  unreached?: { file: string; line: number; never: string }[];
  seconds: number;
}
