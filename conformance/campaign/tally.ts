/** What a campaign has seen besides its findings. */
import { hasRace } from '../../language/edits';
import type { Trace } from '../../language/trace';
import { isAllowed } from '../../model/oracle/judge';
import { clauseIds, clauses, type ClauseId } from '../../spec/clauses';
import type { Variant } from '../../spec/variant';
import type { ClauseEvidence, Evidence } from './conclude';
import { review } from './mismatch';
import { OptionsTaken } from './open-points';
import type { Recorder, Recording } from './recorder';
import type { Totals } from './report';
import type { Item, Worklist } from './worklist';

export class Tally {
  readonly totals: Totals;
  private readonly clauses = new Map<ClauseId, ClauseEvidence>();
  private readonly options: OptionsTaken;
  private readonly fixed: string[] = [];
  private readonly skipped: { file: string; reason: string }[] = [];

  constructor(
    private readonly variant: Variant,
    worklist: Worklist,
  ) {
    this.totals = { traces: 0, planned: worklist.size, runs: 0, unsupported: 0, shortened: 0, unjudged: 0 };
    this.options = new OptionsTaken(variant);
    for (const id of clauseIds) {
      if (variant.includes(clauses[id]))
        this.clauses.set(id, { id, traces: 0, modelOnly: worklist.modelOnly.get(id) });
    }
  }

  /** `sound`: every run was judged to its end, and nothing in it is unexplained. */
  noteItem(item: Item, recordings: readonly Recording[], sound: boolean): void {
    const refusal = recordings.find((recording) => recording.refusal)?.refusal;
    if (item.known !== undefined) {
      const allowed = recordings.every(({ recorded }) => isAllowed(recorded, this.variant));
      if (sound && allowed && !refusal && !item.known.intermittent) this.fixed.push(item.known.id);
      return;
    }
    this.totals.traces++;
    const unsupported = refusal?.kind === 'unsupported';
    if (unsupported) this.totals.unsupported++;
    if (refusal && sound && item.source === 'file')
      this.skipped.push({ file: item.name, reason: refusal.reason });
    // A clause can fire where nothing shows it, so only a trace that was chosen for it counts.
    for (const evidence of (item.clauses ?? []).flatMap((clause) => this.clauses.get(clause) ?? [])) {
      if (unsupported) evidence.unsupported ??= refusal.reason;
      else if (sound) evidence.traces++;
    }
  }

  /** What a run says of the open points counts only if it says so again: a slow system can look blocked. */
  async noteOptions({ points = [] }: Item, { recorded }: Recording, recorder: Recorder): Promise<void> {
    const news = this.options.newsIn(this.allowedPartOf(recorded), points);
    if (news.length === 0) return;
    const again = hasRace(recorded) ? recorded : (await recorder.record(recorded)).recorded;
    const confirmed = this.options
      .newsIn(
        this.allowedPartOf(again),
        news.map(([point]) => point),
      )
      .map(String);
    for (const each of news) if (confirmed.includes(String(each))) this.options.ruleOut(...each);
  }

  evidence(): Pick<Evidence, 'fixed' | 'skipped' | 'clauses' | 'openPoints' | 'totals'> {
    const { fixed, skipped, totals } = this;
    const seen = { clauses: [...this.clauses.values()], openPoints: this.options.results(), totals };
    return { fixed, ...(skipped.length > 0 && { skipped }), ...seen };
  }

  private allowedPartOf(trace: Trace): Trace {
    const { wrong, impossible } = review(trace, this.variant);
    return { ...trace, lines: trace.lines.slice(0, wrong[0] ?? impossible) };
  }
}
