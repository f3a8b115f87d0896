/** The result of a campaign, as `conform --json` prints it, and the baseline that can be made from it. */
import type { Grade } from '../../model/oracle/judge-report';

export interface System {
  /** `host`, `gvisor`, `qemu`, `qemu-user`, `proot` or `command`. */
  target: string;
  /** The runtime, kernel and C library, with their versions. */
  description: string;
}

/** What was asked for. Shards can be merged only if they agree on it. */
export interface ConformPlan {
  /** The profile, with any model or fault on top of it. */
  variant: string;
  /** The flags that select the variant. */
  flags: string[];
  /** Whether the suite that covers the clauses was run. */
  suite: boolean;
  /** The traces that were given, if any. */
  files: string[];
  runs: number;
  seed: number;
  /** How often a trace with a race is run. */
  repeats: number;
  /** Stands for the text of the suite and of the files. */
  digest: string;
  /** The IDs of the findings in the baseline, if there was one. */
  baseline?: string[];
}

export interface Finding {
  /** Names the cause, so it is the same whichever trace met it. */
  id: string;
  clause: string;
  /** `forbidden`: a result that the variant does not allow. Otherwise the target gave no result. */
  kind: 'forbidden' | 'hung' | 'crashed';
  /** How often its trace showed it when that was run again. */
  recurs: 'always' | 'sometimes' | 'once';
  message: string;
  /** Of its trace alone. Absent if only the profile or the model forbids that. */
  grade?: Grade;
  /** The last that the target printed before it hung or crashed. */
  console?: string[];
  /** The named deviation that explains it. */
  deviation?: { id: string; profile: string; description: string };
  /** Options of open points, as `ID=OPTION`, each of which would allow the trace and fits the system's other results. */
  readings: string[];
  /** With the observed results. Its last line is forbidden. */
  trace: string;
  /** In calls. */
  length: number;
  /** False if shrinking was cut short. */
  minimal: boolean;
  /** The trace that met it first. */
  origin: string;
  /** How many traces met it. */
  count: number;
  /** The baseline has it, or has the results of all the tests that met it. */
  known?: boolean;
}

/** What a baseline keeps of a test. Lines are counted from 1 in the script, without comments and blank lines. */
export interface StoredResult {
  /**
   * `flaky`: it failed, but not in the same way on every run. `skip`: the lines that ran were allowed, but one that
   * matters did not run. `unjudged`: it passed a limit of the oracle, or the model panics or spins in it.
   */
  result: 'pass' | 'fail' | 'flaky' | 'skip' | 'unjudged';
  /** For people only. */
  name?: string;
  /** The first wrong line of each run, as `7: state C -> running`, and each death, as `3: A setsid (hung)`. */
  wrong?: string[];
  /** The lines that were wrong after the first. */
  later?: string[];
  /** The lines that have no result, because of what the target lacks. */
  unobserved?: number[];
  /** Only so many lines were run, since the next is known to hang or crash the target. */
  cutAfter?: number;
}

export interface TestResult extends StoredResult {
  /** How often it failed when it was run again. Absent if it was not, since the verdict did not depend on it. */
  recurs?: 'always' | 'sometimes' | 'once';
  /**
   * How it stands to the baseline. `known`: it fails as recorded. `alike`: the baseline cannot have seen this
   * failure, which is matched by likeness. `undecided`: that matching was cut short. `not-observed`: a line that
   * the baseline saw has no result.
   */
  change?: 'new' | 'known' | 'alike' | 'undecided' | 'not-observed' | 'fixed';
  /** What the baseline has for it. */
  was?: string;
  /** The IDs of the findings that it was attributed to. */
  findings?: string[];
  /** The lines whose result the target could show only in part. */
  partial?: string[];
  /** Why the target died, or why the test is skipped or unjudged. */
  reason?: string;
  /** A run that failed, with its results. Only a shard or a campaign with a baseline has it, for a failure that is not known. */
  trace?: string;
}

/** A saved finding that was run again: one of the baseline's, or a given trace whose arrows are forbidden. */
export interface Retest {
  /** The ID in the baseline, or the file. */
  name: string;
  source: 'baseline' | 'file';
  /** `intermittent`: it did not show, but the baseline says that it does not always. */
  result: 'fixed' | 'still-failing' | 'not-observed' | 'intermittent';
  /** Why it was not observed. */
  reason?: string;
}

export interface ClauseResult {
  id: string;
  /**
   * `undecided`: no finding breaks it, but a test of it was forbidden or was not run to its end. `not-run`: no trace
   * of this campaign tested it.
   */
  verdict:
    'conforms' | 'deviates' | 'hung' | 'unsupported' | 'model-only' | 'unstable' | 'undecided' | 'not-run';
  /** How many traces of the suite tested it and were allowed. */
  traces: number;
  /** How many had a line that the target lacks. */
  unsupported?: number;
  /** How many were forbidden, for whatever cause, or were not run to their end. */
  undecided?: number;
  /** By ID. */
  findings: string[];
  /** Why it is model-only, or why some of its tests are unsupported. */
  reason?: string;
}

export interface PointResult {
  id: string;
  /** `taken`: one option fits all that was seen. `varies`: none does. `undecided`: several do. */
  verdict: 'taken' | 'varies' | 'undecided';
  /** The one that is taken. It may be one that the variant forbids, and then a finding has it as a reading. */
  option?: string;
  /** The options under which some recorded trace, otherwise allowed, is forbidden. */
  ruledOut: string[];
}

export interface Totals {
  /** The suite's, the given and the random traces that were run, and how many were to be. */
  traces: number;
  planned: number;
  /** Every run on the target, repeats and shrinking included. */
  runs: number;
  /** Traces with a line that the target lacks. */
  unsupported: number;
  /** Traces that were cut short before a line that is known to hang or crash the target. */
  shortened: number;
  /** Traces that passed a limit of the oracle, or in which the model panics or spins. */
  unjudged: number;
  /** Traces that were not run in full, for whatever reason. */
  incomplete?: number;
  /** How often the target crashed or hung, in any run or between two. */
  deaths?: number;
  /** Failed tests that could not be shrunk or explained in full, since that passed a limit of the oracle. */
  unexplained?: number;
}

export interface Lack {
  reason: string;
  /** How many traces it was the first to keep from running in full. */
  traces: number;
}

export interface ConformReport {
  format: 'exitspec-conform';
  version: 1;
  /**
   * `passes`: no test failed, or only as the baseline has it. `partial`: the same for one shard, which
   * gives no verdict alone.
   */
  verdict: 'passes' | 'fails' | 'no-verdict' | 'partial';
  /** Why the campaign did not do all that was planned. */
  stopped?: string;
  system: System;
  plan: ConformPlan;
  shard?: { index: number; count: number };
  findings: Finding[];
  /** The IDs in the baseline whose traces are now allowed. */
  fixed: string[];
  retests?: Retest[];
  /** The given traces that the target could not run in full. */
  skipped?: { file: string; reason: string }[];
  /** What the target lacks, the most costly first. */
  lacks?: Lack[];
  clauses: ClauseResult[];
  openPoints: PointResult[];
  /** By the digest of each script. The verdict rests on these. Releases up to 0.2.0 have none. */
  tests?: { [digest: string]: 'pass' | TestResult };
  totals: Totals;
  seconds: number;
}

/** The known results of one system. */
export interface Baseline {
  format: 'exitspec-baseline';
  /** Version 1 has no tests. */
  version: 1 | 2;
  findings: {
    id: string;
    clause: string;
    message: string;
    /** It does not show on every run, so a run without it does not prove it fixed. */
    intermittent?: boolean;
    /** One line of the trace in each string. */
    trace: string[];
  }[];
  /** By the digest of each script. */
  tests?: { [digest: string]: 'pass' | StoredResult };
}
