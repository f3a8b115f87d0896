/** Runs tests on a real system, judges each, and runs again those that fail. */
import { hasRace, scriptOf } from '../../traces/edits';
import { formatTrace } from '../../traces/format';
import type { Trace } from '../../traces/trace';
import { InputError, NoVerdictError } from '../../spec/errors';
import type { Target } from '../targets';
import { hasLostLines, mayBeUnseen, unexpectedIn } from './comparison';
import { conclude } from './conclude';
import { overlapped } from './overlap';
import { Recorder, type Recording } from './recorder';
import type { ConformReport, Finding, Retest, TestResult } from './report';
import { retestOf, type SavedFailure } from './retests';
import { Tally } from './tally';
import {
  combined,
  hasFailed,
  isAfterLastLine,
  isConfirmed,
  isOracleLimit,
  keyOf,
  type JudgedRun,
} from './test-results';
import { TestRuns } from './test-runs';
import type { Item, Worklist } from './worklist';

export interface Progress {
  readonly done: number;
  readonly planned: number;
  readonly findings: number;
  readonly runs: number;
}

export interface CampaignOptions {
  /** Once it aborts, the report has what was found so far, and its reason. */
  signal?: AbortSignal;
  /** The results will be stored in a baseline, so each failure is run again, to learn whether it is flaky. */
  readonly writesBaseline?: boolean;
  onProgress?(progress: Progress): void;
}

export interface ExaminedTest {
  readonly key: string;
  readonly item: Item;
  /** The runs that differ from each other. */
  readonly runs: readonly JudgedRun[];
  /** It failed, and only as the baseline says. */
  readonly isKnown: boolean;
}

/**
 * Folds failures into findings for the report; see ../triage. It cannot change a test's result. Its IDs count only
 * for a failure that the baseline cannot have seen, and the report says how many those are.
 */
export interface Triage {
  readonly findingCount: number;
  /** It may run further scripts on the target, through `record`. */
  examine(test: ExaminedTest, record: (trace: Trace) => Promise<Recording>): Promise<void>;
  /** The trace, or its part before a line that is known to hang or crash the target. */
  safePartOf(trace: Trace): Trace;
  /** `idsByTest` lacks the tests whose findings were not settled when the campaign stopped. */
  results(): { findings: Finding[]; idsByTest: ReadonlyMap<string, string[]> };
}

/** A saved finding with a race is run this many times more often than a test before it is called fixed. */
const baselineRepeats = 4;
/** A failure that has not come again after so many further runs is a flake. */
const mostReruns = { settled: 10, racing: 60 };
/** A test that the baseline has must fail so many further times in a row before it is taken to fail on every run. */
const rerunsOfChange = 5;
/** A line can go unobserved by chance, as when a table is full. */
const rerunsOfLostLines = 2;

/** A test, with the first of its runs. */
interface Begun {
  readonly item: Item;
  readonly script: Trace;
  readonly recordings: readonly Recording[];
}

export class Campaign {
  private readonly recorder: Recorder;
  private readonly tally: Tally;
  private readonly results = new Map<string, TestResult>();
  private readonly saved = new Map<Item, SavedFailure>();
  /** The test that each script was run for. */
  private readonly items = new WeakMap<Trace, Item>();
  /** Deaths of the target that no test has in its result yet. Each is examined as a test of the script that it followed. */
  private readonly deaths: Begun[] = [];
  /** A failure has been confirmed that nothing can excuse. */
  private hasFailed = false;

  constructor(
    private readonly worklist: Worklist,
    private readonly target: Target,
    private readonly triage: Triage,
    private readonly options: CampaignOptions = {},
  ) {
    this.tally = new Tally(worklist.variant, worklist);
    this.recorder = new Recorder(target, worklist.variant, () => this.countRun());
  }

  async run(start = performance.now()): Promise<ConformReport> {
    const { signal } = this.options;
    const { shard, plan, baseline } = this.worklist;
    let stopped: string | undefined;
    try {
      await this.runTests();
      await this.collectLateDeaths();
      for (const death of this.deaths.slice()) {
        this.deaths.shift();
        await this.examine(death, false);
      }
      await this.collectLateDeaths();
    } catch (error) {
      if (!(error instanceof NoVerdictError)) throw error;
      stopped = signal?.aborted ? String(signal.reason) : error.message;
      await this.target.close();
      await this.collectLateDeaths();
    }
    // Examining a death can cause others, so these are only recorded.
    for (const death of this.deaths) this.store(this.judge(death));

    const { findings, idsByTest } = this.triage.results();
    for (const [key, ids] of idsByTest) this.results.set(key, { ...this.results.get(key)!, findings: ids });
    const retests = this.retests();
    const results = {
      ...(stopped !== undefined && { stopped }),
      system: { target: this.target.name, description: this.target.description },
      plan,
      ...(shard && { shard }),
      findings,
      fixed: retests
        .filter(({ source, result }) => source === 'baseline' && result === 'fixed')
        .map(({ name }) => name),
      ...(retests.length > 0 && { retests }),
      ...this.tally.evidence(),
      seconds: Math.round(performance.now() - start) / 1000,
      tests: this.results,
    };
    return conclude(results, baseline);
  }

  /** The copies of the target run tests side by side, but the tests are examined in order. */
  private async runTests(): Promise<void> {
    const workers = Array.from({ length: this.target.copies ?? 1 }, () => (item: Item) => this.begin(item));
    // Until a hang has been examined, later tests cannot stop before it.
    const hasDied = ({ recordings }: Begun): boolean =>
      recordings.some(({ failure }) => failure !== undefined);
    for await (const [item, begun] of overlapped(this.worklist.items(), workers, hasDied)) {
      try {
        await this.examine(await begun, item.source !== 'baseline');
      } catch (error) {
        if (error instanceof InputError) error.message = `${item.name}: ${error.message}`;
        if (!isOracleLimit(error)) throw error;
        // The oracle gave up while a refused line was being looked into, so there is no recording to judge.
        this.tally.noteUnjudged();
        const key = keyOf(item.trace);
        if (!this.results.has(key))
          this.results.set(key, { result: 'unjudged', name: item.name, reason: error.message });
      }
    }
  }

  private async begin(item: Item): Promise<Begun> {
    const script = this.scriptFor(item);
    this.items.set(script, item);
    const repeats = this.worklist.plan.repeats * (item.source === 'baseline' ? baselineRepeats : 1);
    const recordings: Recording[] = [];
    while (recordings.length < (hasRace(script) ? repeats : 1)) {
      const recording = await this.record(script);
      recordings.push(recording);
      if (recording.failure !== undefined || recording.refusal?.kind === 'unsupported') break;
    }
    return { item, script, recordings };
  }

  /** A known hang cuts a test short, but never shorter than the baseline ran it, while that could cost the verdict. */
  private scriptFor({ source, trace }: Item): Trace {
    const safe = source === 'suite' || source === 'random' ? this.triage.safePartOf(trace) : trace;
    const before =
      safe === trace || this.hasFailed ? undefined : this.worklist.baseline?.tests.get(keyOf(trace));
    if (before === undefined) return safe;
    if (before.cutAfter === undefined) return trace;
    return {
      mode: trace.mode,
      lines: scriptOf(trace).lines.slice(0, Math.max(before.cutAfter, scriptOf(safe).lines.length)),
    };
  }

  private judge({ item, script, recordings }: Begun): TestRuns {
    const test = new TestRuns(item, script, this.worklist.variant, this.worklist.baseline);
    for (const recording of recordings) test.add(recording);
    return test;
  }

  /** Only a planned test counts in the totals. */
  private async examine(begun: Begun, isPlanned: boolean): Promise<void> {
    const test = this.judge(begun);
    try {
      await this.rerun(test);
    } finally {
      this.store(test);
    }
    const { key, item, result, distinct: runs } = test;
    if (isPlanned) this.tally.noteTest(item, result, runs);
    const record = (trace: Trace): Promise<Recording> => this.recordBeside(test, trace);
    try {
      await this.triage.examine(
        { key, item, runs, isKnown: hasFailed(result) && test.unexpected === 0 },
        record,
      );
      for (const run of isPlanned ? runs : [])
        if (run.limit === undefined) await this.tally.noteOptions(item, run, { record });
    } catch (error) {
      if (!isOracleLimit(error)) throw error;
      this.tally.totals.unexplained++;
    }
  }

  /** Finds out whether a failure or a lost line comes again, wherever a verdict may depend on that. */
  private async rerun(test: TestRuns): Promise<void> {
    const { baseline, shard } = this.worklist;
    const before = baseline?.tests.get(test.key);
    const isCutShort = test.result.cutAfter !== undefined;
    for (
      let reruns = 0;
      reruns < rerunsOfLostLines && !isCutShort && hasLostLines(test.result, before);
      reruns++
    )
      test.add(await this.record(test.script));

    const needsEach = baseline !== undefined || shard !== undefined || this.options.writesBaseline;
    if (test.unexpected === 0 || (this.hasFailed && !needsEach)) return;
    const least = before !== undefined && !this.hasFailed ? rerunsOfChange : 1;
    const most = hasRace(test.script) ? mostReruns.racing : mostReruns.settled;
    for (let reruns = 0; reruns < least || (test.unexpected < 2 && reruns < most); reruns++)
      test.add(await this.record(test.script));

    const { result } = test;
    const isBeyondExcuse = (line: string): boolean =>
      baseline === undefined || !mayBeUnseen(line, result, before);
    this.hasFailed ||= isConfirmed(result) && unexpectedIn(test.key, result, baseline).some(isBeyondExcuse);
  }

  private store({ key, item, saved, result, firstUnexpected }: TestRuns): void {
    const { baseline, shard } = this.worklist;
    // The findings may show only known bugs, and then this is all that a user has to go by.
    if (firstUnexpected !== undefined && (baseline ?? shard) !== undefined)
      result.trace = formatTrace(firstUnexpected.mismatches[0]?.trace ?? firstUnexpected.recorded);
    const earlier = this.results.get(key);
    // The run that a late death followed was stored without it, and so does not show that the test is flaky.
    const { wrong = [] } = result;
    const alwaysDiesLate = result.result === 'fail' && wrong.some(isAfterLastLine);
    const replaces =
      earlier === undefined ||
      (alwaysDiesLate && (earlier.wrong ?? []).every((line) => wrong.includes(line)));
    this.results.set(key, replaces ? result : combined(result, earlier));
    if (saved !== undefined) this.saved.set(item, saved);
  }

  private retests(): Retest[] {
    return [...this.saved].map(([item, saved]) =>
      retestOf(item, saved, this.results.get(keyOf(item.trace))!),
    );
  }

  private async record(trace: Trace): Promise<Recording> {
    const recording = await this.recorder.record(trace);
    if (recording.failure !== undefined) this.tally.totals.deaths++;
    return recording;
  }

  /** Runs a script that serves to explain a test. If the target dies of it, and not as in the test, that is a result too. */
  private async recordBeside(test: TestRuns, trace: Trace): Promise<Recording> {
    const item: Item = { source: 'death', name: `a trace made from ${test.item.name}`, trace };
    this.items.set(trace, item);
    const recording = await this.record(trace);
    const deathOf = ({ failure }: Recording): string | undefined =>
      failure && `${failure.kind} ${failure.line.actions[0].name}`;
    const death = deathOf(recording);
    if (death !== undefined && !test.distinct.some((run) => deathOf(run) === death))
      this.deaths.push({ item, script: trace, recordings: [recording] });
    return recording;
  }

  private async collectLateDeaths(): Promise<void> {
    for (const { trace, recording } of await this.recorder.lateDeaths()) {
      this.tally.totals.deaths++;
      const item = this.items.get(trace) ?? { source: 'death', name: 'a trace', trace };
      this.deaths.push({ item, script: trace, recordings: [recording] });
    }
  }

  private countRun(): void {
    const { totals } = this.tally;
    totals.runs++;
    const { traces: done, planned, runs } = totals;
    this.options.onProgress?.({ done, planned, findings: this.triage.findingCount, runs });
  }
}
