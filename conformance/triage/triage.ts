/**
 * Attributes each mismatch of a failed test to a cause, by shrinking it and by running related scripts on the target.
 * All of this is heuristic. It shapes the report, and never changes the result of a test.
 */
import { formatAction } from '../../traces/format';
import { lengthOf, type Trace } from '../../traces/trace';
import type { Variant } from '../../spec/variant';
import type { ExaminedTest, Triage } from '../campaign/campaign';
import { isShownBy } from './known-findings';
import { Causes, type Cause, type CauseOptions } from './causes';
import { earlierCauseOf, compareDirectness, processIn, subjectOf } from './dependence';
import { Experiments } from './experiments';
import { KnownHangs } from './hangs';
import type { Mismatch } from '../campaign/mismatch';
import { withObservations, withDefaultActions, withoutRace, withWait } from './probes';
import type { Recording } from '../campaign/recorder';
import { Reproduction } from './reproduction';
import { featuresOf } from './likeness';
import type { Item } from '../campaign/worklist';

/** Looking into one mismatch can reveal another. This limits how deep that recursion goes. */
const mostDepth = 4;
/** A trace that a user gave may be the only one to show its bug, so the first few of a kind are all shrunk. */
const shrunkOfGiven = 3;

interface Context {
  readonly item: Item;
  readonly depth: number;
}

const isGiven = ({ item, depth }: Context): boolean => item.source === 'file' && depth === 0;
const deeper = ({ item, depth }: Context): Context => ({ item, depth: depth + 1 });

export class FoldingTriage implements Triage {
  private readonly causes: Causes;
  private readonly hangs: KnownHangs;
  private readonly experiments: Experiments;
  private readonly attributed = new WeakMap<Mismatch, Cause | undefined>();
  private readonly causesByTest = new Map<string, Cause[]>();
  /** For each kind of mismatch: how many were met, and the cause of the last that was looked into. */
  private readonly kinds = new Map<string, { cause?: Cause; count: number }>();
  /** Other mismatches, which showed while one was being shrunk. */
  private metWhileShrinking: Mismatch[] = [];
  private current!: { test: ExaminedTest; record: (trace: Trace) => Promise<Recording> };
  /** While this holds, the baseline's findings explain the known failures, which then need no shrinking. */
  private isBaselineCurrent = true;

  constructor(
    private readonly variant: Variant,
    options: CauseOptions,
  ) {
    this.causes = new Causes(variant, {
      ...options,
      onFinding: (finding) =>
        options.onFinding({ ...finding, ...(this.current.test.isKnown && { known: true }) }),
    });
    this.hangs = new KnownHangs(variant);
    this.experiments = new Experiments((trace) => this.current.record(trace), variant);
  }

  get findingCount(): number {
    return this.causes.count;
  }

  private get origin(): string {
    return this.current.test.item.name;
  }

  safePartOf(trace: Trace): Trace {
    return this.hangs.safePartOf(trace);
  }

  async examine(test: ExaminedTest, record: (trace: Trace) => Promise<Recording>): Promise<void> {
    const { key, item, runs, isKnown } = test;
    const { known } = item;
    this.current = { test, record };
    for (const { recorded, mismatches } of runs) this.causes.evidence.add(recorded, mismatches);
    const all = runs.flatMap(({ mismatches }) => mismatches);
    if (known !== undefined && !known.intermittent && all.length === 0) this.isBaselineCurrent = false;

    const met = new Set<Cause | undefined>();
    const needsNoRuns = isKnown && known === undefined && this.isBaselineCurrent;
    const attributeAll = async (): Promise<Cause | undefined> => {
      for (const { mismatches } of runs) {
        for (const mismatch of mismatches.toSorted(compareDirectness)) {
          const cause = needsNoRuns
            ? this.noteHang(mismatch, this.causes.match(mismatch))
            : await this.attribute(mismatch, mismatches, { item, depth: 0 });
          met.add(cause);
        }
      }
      const own = known && all.findLast((each) => isShownBy(known, each, this.variant));
      return own && this.attributed.get(own);
    };
    try {
      await (known === undefined ? attributeAll() : this.causes.asKnown(known, attributeAll));
      const causes = [...met];
      while (!isKnown && this.metWhileShrinking.length > 0)
        causes.push(await this.attribute(this.metWhileShrinking.shift()!, [], { item, depth: 1 }));
      const found = [...(this.causesByTest.get(key) ?? []), ...causes.filter((cause) => cause !== undefined)];
      if (found.length > 0) this.causesByTest.set(key, found);
    } finally {
      this.metWhileShrinking = [];
      for (const cause of met)
        if (cause !== undefined && cause.finding.origin !== item.name) cause.finding.count++;
    }
  }

  results(): ReturnType<Triage['results']> {
    const { findings, ids } = this.causes.conclude();
    const idsByTest = new Map<string, string[]>();
    for (const [key, causes] of this.causesByTest)
      if (causes.every((cause) => ids.has(cause)))
        idsByTest.set(key, [...new Set(causes.map((cause) => ids.get(cause)!))]);
    return { findings, idsByTest };
  }

  private noteHang({ kind }: Mismatch, cause?: Cause): Cause | undefined {
    if (cause?.finding.recurs === 'always' && kind !== 'forbidden') this.hangs.note(cause.samples[0]);
    return cause;
  }

  /** `siblings` are all the mismatches of the same run. */
  private async attribute(
    mismatch: Mismatch,
    siblings: readonly Mismatch[],
    context: Context,
  ): Promise<Cause | undefined> {
    if (this.attributed.has(mismatch)) return this.attributed.get(mismatch);
    const earlier = earlierCauseOf(mismatch, siblings);
    const cause =
      earlier === undefined
        ? await this.causeOfFirst(mismatch, context)
        : await this.causeOfLater(mismatch, await this.attribute(earlier, siblings, context), context);
    this.attributed.set(mismatch, cause);
    return this.noteHang(mismatch, cause);
  }

  /** A mismatch that may be an effect of an earlier one gets the same cause, unless it can be reproduced without that one. */
  private async causeOfLater(
    mismatch: Mismatch,
    earlier: Cause | undefined,
    context: Context,
  ): Promise<Cause | undefined> {
    if (context.depth > 0) return earlier;
    const tryApart = async (): Promise<Cause | undefined> => {
      if (!isGiven(context) && this.causes.has(mismatch)) return undefined;
      const reproduction = new Reproduction(mismatch, this.experiments);
      const isShown = await reproduction.tryShortest();
      if (!isGiven(context))
        return isShown ? this.causeOfFirst(reproduction.best, deeper(context)) : undefined;
      await reproduction.confirmAndShrink();
      return reproduction.recurs === 'once' ? undefined : this.diagnose(reproduction, context);
    };
    const kind = `${mismatch.symptom} after ${earlier?.finding.id}`;
    return (await this.sampled(kind, context, tryApart, false)) ?? earlier;
  }

  /** For a mismatch that no earlier one of its run explains. */
  private async causeOfFirst(mismatch: Mismatch, context: Context): Promise<Cause | undefined> {
    const kind = `${mismatch.key} with ${featuresOf(mismatch.trace)}`;
    const known = (each: Mismatch): Cause | undefined => this.causes.match(each);
    const plain = isGiven(context) ? undefined : known(mismatch);
    if (plain !== undefined) return plain;
    return this.sampled(kind, context, async () => {
      const reproduction = new Reproduction(mismatch, this.experiments);
      return this.keepingIfStopped(reproduction, async () => {
        await reproduction.tryShortest();
        const { best } = reproduction;
        if (this.causes.has(best)) return known(mismatch) ?? known(best);
        const cause = isGiven(context) ? undefined : await this.moreDirectCause(best, context);
        if (cause !== undefined) return cause;
        // A trace without the calls that this symptom's known cause needs is a kind of its own: it may show another bug.
        const used = featuresOf(best.trace);
        const lacking =
          this.kinds.get(mismatch.key)?.cause?.features.filter((each) => !used.includes(each)) ?? [];
        const own = lacking.length === 0 ? mismatch.key : `${mismatch.key} without ${lacking}`;
        return this.sampled(own, context, () => this.investigate(reproduction, context));
      });
    });
  }

  /**
   * To save runs, only the 1st, 2nd, 8th, 32nd… mismatch of a kind is looked into. If `recalled`, the others get the
   * cause that was last found for that kind.
   */
  private async sampled(
    kind: string,
    context: Context,
    work: () => Promise<Cause | undefined>,
    recalled = true,
  ): Promise<Cause | undefined> {
    const seen = this.kinds.get(kind) ?? { count: 0 };
    this.kinds.set(kind, seen);
    const count = ++seen.count;
    const always = context.item.source === 'baseline' ? Infinity : isGiven(context) ? shrunkOfGiven : 1;
    if (count <= always || Number.isInteger(Math.log2(2 * count) / 2)) return (seen.cause = await work());
    return recalled ? seen.cause : undefined;
  }

  private async investigate(reproduction: Reproduction, context: Context): Promise<Cause> {
    await reproduction.confirmAndShrink();
    return this.diagnose(reproduction, context);
  }

  /** The cause of a mismatch that has been shrunk. It is filed if it is new. */
  private async diagnose(shrunk: Reproduction, context: Context): Promise<Cause> {
    const { best, recurs, others } = shrunk;
    this.metWhileShrinking.push(...others.values());
    if (recurs !== 'always' || best.kind !== 'forbidden')
      return (
        (recurs !== 'once' && this.causes.match(best)) || this.causes.file(shrunk, best.trace, this.origin)
      );
    const cause = await this.moreDirectCause(best, context);
    if (cause !== undefined) return cause;
    const { recorded, mismatches } = await this.experiments.run(withObservations(best, this.variant));
    const competing =
      context.depth < mostDepth ? await this.shorterSimultaneous(best, mismatches) : undefined;
    if (competing !== undefined) return this.diagnose(competing, deeper(context));
    const view = mismatches.some(({ key }) => key === best.key) ? recorded : best.trace;
    return this.causes.match(best) ?? this.causes.file(shrunk, view, this.origin);
  }

  /** Runs the same calls with more observations. If those show a more direct mismatch, gives the cause of that one. */
  private async moreDirectCause(mismatch: Mismatch, context: Context): Promise<Cause | undefined> {
    if (mismatch.kind !== 'forbidden' || context.depth >= mostDepth) return undefined;
    const { mismatches: seen } = await this.experiments.run(withObservations(mismatch, this.variant));
    const own = seen.filter(({ symptom }) => symptom === mismatch.symptom);
    const isHere = (each: Mismatch): boolean => processIn(each) === processIn(mismatch);
    // A wrong state can keep the line itself from running. And of two results that cannot both be, the earlier may be the wrong one.
    const earlier = mismatch.trace.lines.slice(0, -1).flatMap(({ actions }) => actions.map(formatAction));
    const earlierCauses =
      own.length === 0
        ? seen
            .filter((each) => subjectOf(each) === 'life' || earlier.includes(formatAction(each.action)))
            .slice(0, 1)
        : own.filter(isHere).map((each) => earlierCauseOf(each, seen));
    const direct = earlierCauses.includes(undefined) ? undefined : earlierCauses[0];
    if (direct !== undefined && direct.key !== mismatch.key)
      return this.attribute(direct, seen, deeper(context));

    for (const trace of [...withDefaultActions(mismatch), ...withWait(mismatch, this.variant)]) {
      const { mismatches } = await this.experiments.run(trace);
      const plain = mismatches.find((each) =>
        subjectOf(mismatch) === 'status'
          ? each.action.kind === 'call' && each.action.result === mismatch.action.result
          : subjectOf(each) === 'life' && isHere(each),
      );
      if (plain === undefined) continue;
      // A cause that may itself be a duplicate is too uncertain to explain this mismatch.
      const cause = await this.attribute(plain, mismatches, deeper(context));
      if (!cause?.mayBeDuplicate) return cause;
    }
    for (const trace of withoutRace(mismatch)) {
      const { mismatches } = await this.experiments.run(trace);
      const plain = mismatches.find(({ symptom }) => symptom === mismatch.symptom);
      if (plain !== undefined) return this.attribute(plain, mismatches, deeper(context));
    }
    return undefined;
  }

  /** If two processes are in a wrong state at once, the mismatch that needs fewer calls is taken to cause the other. */
  private async shorterSimultaneous(
    best: Mismatch,
    seen: readonly Mismatch[],
  ): Promise<Reproduction | undefined> {
    const own = seen.find(({ key }) => key === best.key);
    const other = own && seen.find((each) => each.key !== own.key && compareDirectness(each, own) === 0);
    if (other === undefined || subjectOf(best) !== 'life') return undefined;
    const competing = new Reproduction(other, this.experiments);
    await competing.tryShortest();
    await competing.confirmAndShrink();
    const saved = lengthOf(best.trace) - lengthOf(competing.best.trace);
    return competing.recurs === 'always' && (saved > 0 || (saved === 0 && this.causes.has(competing.best)))
      ? competing
      : undefined;
  }

  /** A mismatch that has been seen is never lost, even if the campaign is stopped before it is understood. */
  private async keepingIfStopped<T>(reproduction: Reproduction, work: () => Promise<T>): Promise<T> {
    try {
      return await work();
    } catch (error) {
      if (!this.causes.has(reproduction.best))
        this.causes.file(reproduction, reproduction.best.trace, this.origin);
      throw error;
    }
  }
}
