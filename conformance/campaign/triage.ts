/** Turns mismatches into findings, one for each cause. */
import { hasRace, lineThatCompletes, withCanonicalNames } from '../../language/edits';
import { formatTrace } from '../../language/format';
import { lengthOf, type Trace } from '../../language/trace';
import { isAllowed } from '../../model/oracle/judge';
import type { Variant } from '../../spec/variant';
import { Explanations, type Explanation } from './explanations';
import { mismatchAtEnd, mismatchesIn, type Mismatch } from './mismatch';
import { readingsThatAllow } from './open-points';
import { withFullView } from './probes';
import type { Recorder, Recording } from './recorder';
import type { Finding } from './report';
import { Reproduction } from './reproduction';
import { symptomOf } from './symptom';
import type { Item } from './worklist';

/** A symptom whose shrinking has led this often to a finding that is known is taken to stand for it. */
const fruitlessShrinks = 3;
const mostMismatchesOfOneRun = 4;

const idOf = (mismatch: Mismatch, explanation?: Explanation): string =>
  explanation?.id ?? `${mismatch.clause}.${symptomOf(mismatch)}`;

export class Triage {
  readonly findings = new Map<string, Finding>();
  private readonly explanations: Explanations;
  private readonly leads = new Map<string, { finding?: Finding; fruitless: number }>();
  private readonly deadly: Trace[] = [];

  constructor(
    private readonly variant: Variant,
    private readonly recorder: Recorder,
    private readonly onFinding: (finding: Finding) => void,
  ) {
    this.explanations = new Explanations(variant);
  }

  /** The trace up to where it repeats the calls that are known to hang or crash the target. */
  safePartOf(trace: Trace): Trace {
    const ends = this.deadly.map((pattern) => lineThatCompletes(pattern, trace)).filter((line) => line >= 0);
    return ends.length === 0 ? trace : { ...trace, lines: trace.lines.slice(0, Math.min(...ends)) };
  }

  /** Gives whether the run was judged to its end, and is allowed but for what has been explained. */
  async examine(recording: Recording, item: Item): Promise<boolean> {
    const { recorded, failure } = recording;
    const origin = item.name;
    const allowed = isAllowed(recorded, this.variant);
    if (allowed && failure === undefined) return true;
    const met = new Set<Finding | undefined>();
    const pursued = new Set<string>();
    try {
      for (let count = 0; count < mostMismatchesOfOneRun; count++) {
        // Each finding may change what is still unexplained.
        const mismatch = this.firstMismatch(recording, pursued);
        if (mismatch === undefined) break;
        met.add(await this.pursue(mismatch, item));
      }
      if (!allowed) met.add(this.findings.get(this.explanations.adoptedFor(recorded)?.id ?? ''));
    } finally {
      for (const finding of met) if (finding !== undefined && finding.origin !== origin) finding.count++;
    }
    return failure === undefined && isAllowed(recorded, this.explanations.lenient);
  }

  private firstMismatch(recording: Recording, pursued: Set<string>): Mismatch | undefined {
    for (const mismatch of mismatchesIn(recording, this.explanations.lenient)) {
      if (pursued.has(idOf(mismatch))) continue;
      pursued.add(idOf(mismatch));
      return mismatch;
    }
    return undefined;
  }

  private explain({ kind, clause }: Mismatch, trace: Trace): Explanation | undefined {
    return kind === 'forbidden' ? this.explanations.find(trace, clause) : undefined;
  }

  private apparentCause(mismatch: Mismatch): string {
    return idOf(mismatch, this.explain(mismatch, mismatch.trace));
  }

  private established(id: string): Finding | undefined {
    const finding = this.findings.get(id);
    return finding?.recurs === 'once' ? undefined : finding;
  }

  private async pursue(mismatch: Mismatch, item: Item): Promise<Finding | undefined> {
    const id = this.apparentCause(mismatch);
    if (this.established(id)) return this.established(id);
    const lead = this.leads.get(id) ?? { fruitless: 0 };
    this.leads.set(id, lead);
    if (lead.fruitless >= fruitlessShrinks) return lead.finding;

    const before = this.findings.size;
    lead.finding = await this.shrink(mismatch, item);
    if (this.findings.size === before && lead.finding?.recurs !== 'once') lead.fruitless++;
    return lead.finding;
  }

  private async shrink(mismatch: Mismatch, { source, name: origin }: Item): Promise<Finding | undefined> {
    let reproduction = new Reproduction(mismatch, this.recorder, this.explanations.lenient);
    let view: Trace;
    try {
      // A glance can mistake a second bug for what follows from the first, which another random trace puts right.
      if (source === 'random' && mismatch.kind === 'forbidden' && !hasRace(mismatch.trace)) {
        await reproduction.glance();
        const known = this.established(this.apparentCause(reproduction.best));
        if (known !== undefined) return known;
      }
      await reproduction.run();
      view = await this.fullViewOf(reproduction);
      [reproduction, view] = (await this.shorterRival(reproduction, view)) ?? [reproduction, view];
    } catch (error) {
      this.file(reproduction, reproduction.best.trace, origin);
      throw error;
    }
    return this.file(reproduction, view, origin);
  }

  /** An explanation must fit everything that can be seen, not just the line that went wrong. */
  private async fullViewOf({ best, recurs }: Reproduction): Promise<Trace> {
    if (best.kind !== 'forbidden' || recurs !== 'always') return best.trace;
    const { recorded } = await this.recorder.record(withFullView(best));
    return isAllowed(recorded, this.explanations.lenient) ? best.trace : recorded;
  }

  /** Where the cause is explained, another of its symptoms may need fewer calls. */
  private async shorterRival(
    { best }: Reproduction,
    view: Trace,
  ): Promise<[Reproduction, Trace] | undefined> {
    const { lenient } = this.explanations;
    const cause = this.explain(best, view);
    const other =
      cause &&
      [...mismatchesIn({ recorded: view }, lenient)].find((each) => symptomOf(each) !== symptomOf(best));
    if (other === undefined) return undefined;
    const rival = new Reproduction(other, this.recorder, lenient);
    await rival.run();
    if (rival.recurs !== 'always' || lengthOf(rival.best.trace) >= lengthOf(best.trace)) return undefined;
    const rivalView = await this.fullViewOf(rival);
    return this.explain(rival.best, rivalView)?.id === cause!.id ? [rival, rivalView] : undefined;
  }

  private file({ best, recurs, minimal }: Reproduction, view: Trace, origin: string): Finding | undefined {
    const trace = withCanonicalNames(best.trace);
    const shown = best.kind === 'forbidden' ? mismatchAtEnd(trace, this.variant) : { ...best, trace };
    // It is wrong only in the light of an earlier result that a known finding accounts for.
    if (shown === undefined) return undefined;
    const explanation = recurs === 'once' ? undefined : this.explain(best, view);
    const finding: Finding = {
      id: idOf(best, explanation),
      clause: explanation?.clause ?? shown.clause,
      kind: best.kind,
      recurs,
      message: shown.message,
      ...(explanation?.deviation && { deviation: explanation.deviation }),
      readings: best.kind === 'forbidden' ? readingsThatAllow(view, this.variant) : [],
      trace: formatTrace(shown.trace),
      length: lengthOf(trace),
      minimal,
      origin,
      count: 1,
    };
    const earlier = this.findings.get(finding.id);
    if (earlier !== undefined && !isBetter(finding, earlier)) return earlier;
    if (earlier !== undefined) Object.assign(finding, { origin: earlier.origin, count: earlier.count });
    this.findings.set(finding.id, finding);
    if (explanation !== undefined) this.explanations.adopt(explanation);
    if (best.kind !== 'forbidden' && recurs === 'always') this.deadly.push(trace);
    this.onFinding(finding);
    return finding;
  }
}

/** Of two findings with one cause, the one to show. */
export function isBetter(one: Finding, other: Finding): boolean {
  const doubt = ({ recurs }: Finding): number => ['always', 'sometimes', 'once'].indexOf(recurs);
  return (doubt(one) - doubt(other) || one.length - other.length) < 0;
}
