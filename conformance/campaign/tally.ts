/** Counts what a campaign has seen: its totals, and its evidence on each clause and open point. */
import { hasRace } from '../../traces/edits';
import type { Trace } from '../../traces/trace';
import { isAllowed } from '../../model/oracle/judge';
import { clauseIds, clauses, type ClauseId } from '../../spec/clauses';
import type { Variant } from '../../spec/variant';
import type { CampaignResults, ClauseEvidence } from './conclude';
import { clausesHiddenIn, rankedLacks } from './lacks';
import { OptionsTaken } from './open-points';
import type { Recorder, Recording } from './recorder';
import type { Lack, TestResult, Totals } from './report';
import { hasFailed, type JudgedRun } from './test-results';
import { wrongLines } from './wrong-lines';
import type { Item, Worklist } from './worklist';

export class Tally {
  readonly totals: Required<Totals>;
  private readonly clauses = new Map<ClauseId, ClauseEvidence>();
  private readonly options: OptionsTaken;
  private readonly lacks: Lack[] = [];
  private readonly skipped: { file: string; reason: string }[] = [];

  constructor(
    private readonly variant: Variant,
    worklist: Worklist,
  ) {
    this.totals = {
      traces: 0,
      planned: worklist.size,
      runs: 0,
      unsupported: 0,
      shortened: 0,
      unjudged: 0,
      incomplete: 0,
      deaths: 0,
      unexplained: 0,
    };
    this.options = new OptionsTaken(variant);
    for (const id of clauseIds.filter((each) => variant.includes(clauses[each]))) {
      // A test is undecided until it has been run.
      const undecided = worklist.testsFor(id);
      this.clauses.set(id, {
        id,
        traces: 0,
        unsupported: 0,
        undecided,
        modelOnly: worklist.modelOnly.get(id),
      });
    }
  }

  /** `runs` are the runs of the test that differ from each other. */
  noteTest(item: Item, result: TestResult, runs: readonly JudgedRun[]): void {
    const mismatches = runs.flatMap((run) => run.mismatches);
    const refusals = runs.flatMap(({ refusal }) => refusal ?? []);
    const lack = refusals.find(({ kind }) => kind === 'unsupported');
    const shortened = result.cutAfter !== undefined;
    const allowed = !shortened && !hasFailed(result) && result.result !== 'unjudged';
    this.totals.traces++;
    if (shortened) this.totals.shortened++;
    if (result.result === 'unjudged') this.totals.unjudged++;
    if (shortened || lack !== undefined || result.result === 'skip') this.totals.incomplete++;
    if (lack !== undefined) this.totals.unsupported++;
    if (lack !== undefined) this.lacks.push({ reason: lack.reason, traces: 1 });
    if (refusals.length > 0 && allowed && item.source === 'file')
      this.skipped.push({ file: item.name, reason: refusals[0].reason });
    // `judge` would blame this clause for the run, whichever finding it is attributed to.
    const blamed = mismatches.length > 0 && !item.clauses?.includes(mismatches[0].clause);
    if (blamed && this.clauses.has(mismatches[0].clause)) this.clauses.get(mismatches[0].clause)!.undecided++;
    if (!allowed || (lack === undefined && refusals.length > 0)) return;
    const hidden = clausesHiddenIn(runs[0].recorded);
    // A clause can fire where nothing shows it, so only a trace that was chosen for it counts.
    for (const evidence of (item.clauses ?? []).flatMap((clause) => this.clauses.get(clause) ?? [])) {
      evidence.undecided--;
      const reason = lack?.reason ?? hidden.get(evidence.id as ClauseId);
      evidence[reason === undefined ? 'traces' : 'unsupported']++;
      evidence.lack ??= reason;
    }
  }

  noteUnjudged(): void {
    this.totals.traces++;
    this.totals.unjudged++;
  }

  /** An option is ruled out only if a second run agrees, since a slow call can look like a blocked one. */
  async noteOptions(
    { points = [] }: Item,
    { recorded }: Recording,
    recorder: Pick<Recorder, 'record'>,
  ): Promise<void> {
    const ruledOut = this.options.newlyRuledOutBy(this.allowedPartOf(recorded), points);
    if (ruledOut.length === 0) return;
    const again = hasRace(recorded) ? recorded : (await recorder.record(recorded)).recorded;
    const confirmed = this.options
      .newlyRuledOutBy(
        this.allowedPartOf(again),
        ruledOut.map(([point]) => point),
      )
      .map(String);
    for (const each of ruledOut) if (confirmed.includes(String(each))) this.options.ruleOut(...each);
  }

  evidence(): Pick<CampaignResults, 'skipped' | 'lacks' | 'clauses' | 'openPoints' | 'totals'> {
    const { skipped, totals } = this;
    const seen = { clauses: [...this.clauses.values()], openPoints: this.options.results(), totals };
    return { ...(skipped.length > 0 && { skipped }), ...rankedLacks(this.lacks), ...seen };
  }

  private allowedPartOf(trace: Trace): Trace {
    if (isAllowed(trace, this.variant)) return trace;
    return { ...trace, lines: trace.lines.slice(0, wrongLines(trace, this.variant)[0]?.position) };
  }
}
