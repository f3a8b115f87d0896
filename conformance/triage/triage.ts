/** Puts each mismatch down to a cause, with as few runs on the target as it can. */
import { formatAction } from '../../traces/format';
import { lengthOf, type Trace } from '../../traces/trace';
import type { Variant } from '../../spec/variant';
import type { ExaminedTest, Triage } from '../campaign/campaign';
import { isShownBy } from './known-findings';
import { Causes, type Cause, type CauseOptions } from './causes';
import { antecedentOf, compareDirectness, processIn, subjectOf } from './dependence';
import { Experiments } from './experiments';
import { KnownHangs } from './hangs';
import type { Mismatch } from '../campaign/mismatch';
import { watched, withDefaultActions, withoutRace, withWait } from './probes';
import type { Recording } from '../campaign/recorder';
import { Reproduction } from './reproduction';
import { featuresOf } from './likeness';
import type { Item } from '../campaign/worklist';

/** How far one mismatch may lead on to others. */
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
  private metOnTheWay: Mismatch[] = [];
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
      while (!isKnown && this.metOnTheWay.length > 0)
        causes.push(await this.attribute(this.metOnTheWay.shift()!, [], { item, depth: 1 }));
      const found = [...(this.causesByTest.get(key) ?? []), ...causes.filter((cause) => cause !== undefined)];
      if (found.length > 0) this.causesByTest.set(key, found);
    } finally {
      this.metOnTheWay = [];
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

  /** `run` has the other mismatches of the same run. */
  private async attribute(
    mismatch: Mismatch,
    run: readonly Mismatch[],
    context: Context,
  ): Promise<Cause | undefined> {
    if (this.attributed.has(mismatch)) return this.attributed.get(mismatch);
    const antecedent = antecedentOf(mismatch, run);
    const cause =
      antecedent === undefined
        ? await this.causeOfFirst(mismatch, context)
        : await this.causeOfLater(mismatch, await this.attribute(antecedent, run, context), context);
    this.attributed.set(mismatch, cause);
    return this.noteHang(mismatch, cause);
  }

  /** It follows from the earlier one, unless it also happens without. */
  private async causeOfLater(
    mismatch: Mismatch,
    earlier: Cause | undefined,
    context: Context,
  ): Promise<Cause | undefined> {
    if (context.depth > 0) return earlier;
    const tryApart = async (): Promise<Cause | undefined> => {
      if (!isGiven(context) && this.causes.has(mismatch)) return undefined;
      const reproduction = new Reproduction(mismatch, this.experiments);
      const isShown = await reproduction.glance();
      if (!isGiven(context))
        return isShown ? this.causeOfFirst(reproduction.best, deeper(context)) : undefined;
      await reproduction.run();
      return reproduction.recurs === 'once' ? undefined : this.diagnose(reproduction, context);
    };
    const kind = `${mismatch.symptom} after ${earlier?.finding.id}`;
    return (await this.nowAndThen(kind, context, tryApart, false)) ?? earlier;
  }

  private async causeOfFirst(mismatch: Mismatch, context: Context): Promise<Cause | undefined> {
    const kind = `${mismatch.key} with ${featuresOf(mismatch.trace)}`;
    const known = (each: Mismatch): Cause | undefined => this.causes.match(each);
    const plain = isGiven(context) ? undefined : known(mismatch);
    if (plain !== undefined) return plain;
    return this.nowAndThen(kind, context, async () => {
      const reproduction = new Reproduction(mismatch, this.experiments);
      return this.keepingIfStopped(reproduction, async () => {
        await reproduction.glance();
        const { best } = reproduction;
        if (this.causes.has(best)) return known(mismatch) ?? known(best);
        const cause = isGiven(context) ? undefined : await this.behind(best, context);
        return cause ?? this.nowAndThen(mismatch.key, context, () => this.investigate(reproduction, context));
      });
    });
  }

  /** Does the work for the 1st, 2nd, 8th, 32nd… of a kind. The others get its last answer, if that is to be recalled. */
  private async nowAndThen(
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
    await reproduction.run();
    return this.diagnose(reproduction, context);
  }

  /** The cause of a mismatch that has been shrunk. It is filed if it is new. */
  private async diagnose(shrunk: Reproduction, context: Context): Promise<Cause> {
    const { best, recurs, others } = shrunk;
    this.metOnTheWay.push(...others.values());
    if (recurs !== 'always' || best.kind !== 'forbidden')
      return (
        (recurs !== 'once' && this.causes.match(best)) || this.causes.file(shrunk, best.trace, this.origin)
      );
    const cause = await this.behind(best, context);
    if (cause !== undefined) return cause;
    const { recorded, mismatches } = await this.experiments.run(watched(best, this.variant));
    const rival = context.depth < mostDepth ? await this.shorterRival(best, mismatches) : undefined;
    if (rival !== undefined) return this.diagnose(rival, deeper(context));
    const view = mismatches.some(({ key }) => key === best.key) ? recorded : best.trace;
    return this.causes.match(best) ?? this.causes.file(shrunk, view, this.origin);
  }

  /** The cause of a more direct mismatch, which a closer look at the same calls shows. */
  private async behind(mismatch: Mismatch, context: Context): Promise<Cause | undefined> {
    if (mismatch.kind !== 'forbidden' || context.depth >= mostDepth) return undefined;
    const { mismatches: seen } = await this.experiments.run(watched(mismatch, this.variant));
    const own = seen.filter(({ symptom }) => symptom === mismatch.symptom);
    const isHere = (each: Mismatch): boolean => processIn(each) === processIn(mismatch);
    // A wrong state can keep the line itself from running. And of two results that cannot both be, the earlier may be the wrong one.
    const earlier = mismatch.trace.lines.slice(0, -1).flatMap(({ actions }) => actions.map(formatAction));
    const antecedents =
      own.length === 0
        ? seen
            .filter((each) => subjectOf(each) === 'life' || earlier.includes(formatAction(each.action)))
            .slice(0, 1)
        : own.filter(isHere).map((each) => antecedentOf(each, seen));
    const direct = antecedents.includes(undefined) ? undefined : antecedents[0];
    if (direct !== undefined && direct.key !== mismatch.key)
      return this.attribute(direct, seen, deeper(context));

    for (const trace of [...withDefaultActions(mismatch), ...withWait(mismatch)]) {
      const { mismatches } = await this.experiments.run(trace);
      const plain = mismatches.find((each) =>
        subjectOf(mismatch) === 'status'
          ? each.action.kind === 'call' && each.action.result === mismatch.action.result
          : subjectOf(each) === 'life' && isHere(each),
      );
      if (plain === undefined) continue;
      // If the plainer form may be another bug's doing, it does not account for this one.
      const cause = await this.attribute(plain, mismatches, deeper(context));
      if (!cause?.doubtful) return cause;
    }
    for (const trace of withoutRace(mismatch)) {
      const { mismatches } = await this.experiments.run(trace);
      const plain = mismatches.find(({ symptom }) => symptom === mismatch.symptom);
      if (plain !== undefined) return this.attribute(plain, mismatches, deeper(context));
    }
    return undefined;
  }

  /** Of two processes whose states are wrong at once, the one that needs fewer calls may have brought the other down. */
  private async shorterRival(best: Mismatch, seen: readonly Mismatch[]): Promise<Reproduction | undefined> {
    const own = seen.find(({ key }) => key === best.key);
    const other = own && seen.find((each) => each.key !== own.key && compareDirectness(each, own) === 0);
    if (other === undefined || subjectOf(best) !== 'life') return undefined;
    const rival = new Reproduction(other, this.experiments);
    await rival.glance();
    await rival.run();
    const lead = lengthOf(best.trace) - lengthOf(rival.best.trace);
    return rival.recurs === 'always' && (lead > 0 || (lead === 0 && this.causes.has(rival.best)))
      ? rival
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
