/** The bugs that a campaign has told apart, each with the finding that shows it. */
import { withCanonicalNames } from '../../traces/edits';
import { isErrno } from '../../traces/keywords';
import { parseTrace } from '../../traces/parse';
import { gradeOf } from '../../model/oracle/grade';
import { readingsThatAllow } from '../../model/oracle/neighbours';
import { formatTrace } from '../../traces/format';
import { lengthOf, type Trace } from '../../traces/trace';
import { isDead } from '../../model/oracle/blame-rules';
import { clauses } from '../../spec/clauses';
import type { Variant } from '../../spec/variant';
import { CommonCauses } from './common-causes';
import type { KnownFinding } from '../campaign/baseline';
import { knownAs } from './known-findings';
import { subjectOf } from './dependence';
import { Evidence } from './evidence';
import { Explanations, type Explanation } from './explanations';
import { mismatchesIn, type Mismatch } from '../campaign/mismatch';
import type { Finding } from '../campaign/report';
import type { Reproduction } from './reproduction';
import {
  besidesSignals,
  breakOneRequirement,
  differInSignalsOnly,
  featuresOf,
  includesAll,
  looksLike,
  misreportAlike,
} from './likeness';

export interface Cause {
  finding: Finding;
  readonly explanation?: Explanation;
  /** The kinds of call that its first minimal trace uses; see `featuresOf`. */
  features: readonly string[];
  /** The readings of open points that would allow that trace. Other runs may yet rule them out. */
  readonly readings: readonly string[];
  /** Some of the mismatches that show it directly. The first is minimal. */
  readonly samples: Mismatch[];
  /** It may yet turn out to be the same bug as an earlier one, so it has not been announced. */
  mayBeDuplicate: boolean;
}

export interface CauseOptions {
  readonly baseline: readonly KnownFinding[];
  /** How many traces the campaign is to run. */
  readonly planned: number;
  /** Once it says yes, nothing more is worked out that could take long. */
  isOutOfTime(): boolean;
  onFinding(finding: Finding): void;
}

const mostSamples = 30;
/** With fewer traces than this there is too little evidence, and almost any two bugs would seem to have one cause. */
const tracesToJoinCauses = 100;

/** Of two findings with one cause, the one to show. */
export function isBetter(one: Finding, other: Finding): boolean {
  const rarity = ({ recurs }: Finding): number => ['always', 'sometimes', 'once'].indexOf(recurs);
  return (rarity(one) - rarity(other) || one.length - other.length) < 0;
}

const isConfirmed = ({ finding }: Cause): boolean => finding.recurs !== 'once';

export class Causes {
  readonly evidence = new Evidence();
  private readonly all: Cause[] = [];
  private readonly explanations: Explanations;
  private readonly commonCauses: CommonCauses;
  /** While a baseline's trace is examined, a finding may still get another ID. */
  private unannounced?: Set<Cause>;

  constructor(
    private readonly variant: Variant,
    private readonly options: CauseOptions,
  ) {
    this.explanations = new Explanations(variant);
    this.commonCauses = new CommonCauses(variant, this.evidence, options.isOutOfTime);
  }

  get count(): number {
    return this.all.filter((cause) => !cause.mayBeDuplicate).length;
  }

  has(mismatch: Mismatch): boolean {
    return this.find(mismatch) !== undefined;
  }

  /** The cause that a mismatch shows directly, if it is known. The mismatch is then among its samples. */
  match(mismatch: Mismatch): Cause | undefined {
    const cause = this.find(mismatch);
    if (cause !== undefined && cause.samples.length < mostSamples) cause.samples.push(mismatch);
    return cause;
  }

  private find(mismatch: Mismatch): Cause | undefined {
    const features = featuresOf(mismatch.trace);
    const shows = ({ explanation, samples: [minimal], features: needed }: Cause): boolean => {
      if (explanation !== undefined) return this.explanations.explains(explanation, mismatch);
      // A clause about what runs at an exit gives one finding, whichever handler shows the breach.
      if (subjectOf(mismatch) === 'effects' && subjectOf(minimal) === 'effects')
        return mismatch.clause === minimal.clause;
      if (misreportAlike(mismatch, minimal) || breakOneRequirement(mismatch, minimal)) return true;
      // A signal that is refused has not acted, so which one it was is no part of the cause.
      const isRefusal = subjectOf(minimal) === 'sending' && isErrno(minimal.action.result!);
      return (
        looksLike(mismatch, minimal) && includesAll(features, isRefusal ? besidesSignals(needed) : needed)
      );
    };
    return this.all.filter(isConfirmed).find(shows);
  }

  /** Records a shrunk mismatch, as a new cause or under a known one. `view` is a run of it with every observation added. */
  file({ best, recurs, minimal }: Reproduction, view: Trace, origin: string): Cause {
    const shown = this.withCanonicalNames(best);
    const explanation = recurs === 'once' ? undefined : this.explanations.find(best, view);
    const features = featuresOf(best.trace);
    const finding: Finding = {
      id: explanation?.id ?? best.key,
      clause: explanation?.clause ?? best.clause,
      kind: best.kind,
      recurs,
      message: shown.message,
      ...(best.console.length > 0 && { console: best.console }),
      ...(explanation?.deviation && { deviation: explanation.deviation }),
      readings: [],
      trace: formatTrace(shown.trace),
      length: lengthOf(best.trace),
      minimal,
      origin,
      count: 1,
    };
    const alike = this.all.filter((each) => (each.explanation?.id ?? each.samples[0].key) === finding.id);
    // One symptom has two causes if each minimal trace uses a kind of call that the other does not.
    const same = alike.find(
      (each) =>
        explanation !== undefined ||
        recurs === 'once' ||
        !isConfirmed(each) ||
        includesAll(each.features, features) ||
        includesAll(features, each.features),
    );
    if (same !== undefined) return this.improve(same, finding, best);
    const related =
      explanation !== undefined || recurs === 'once'
        ? undefined
        : this.all.find((each) => this.isFormOf(each, best));
    if (related !== undefined) return related;

    if (alike.length > 0)
      finding.id += `-with-${features.filter((each) => !alike[0].features.includes(each)).join('-')}`;
    const taken = this.all.map((each) => each.finding.id);
    finding.id = knownAs(
      finding.id,
      best,
      this.options.baseline.filter(({ id }) => !taken.includes(id)),
      this.variant,
    );
    while (taken.includes(finding.id)) finding.id += '-too';
    const readings = best.kind === 'forbidden' ? this.readingsFor(best, view) : [];
    const cause: Cause = { finding, explanation, features, readings, samples: [best], mayBeDuplicate: false };
    const looksDuplicate = (): boolean =>
      this.sameBugAs(cause, this.all) !== undefined || this.options.isOutOfTime();
    cause.mayBeDuplicate = this.unannounced === undefined && looksDuplicate();
    this.all.push(cause);
    this.announce(cause);
    return cause;
  }

  /** The cause that a baseline's trace is attributed to takes the baseline's ID, even if this release would name it otherwise. */
  async asKnown({ id }: KnownFinding, examine: () => Promise<Cause | undefined>): Promise<void> {
    const unannounced = (this.unannounced = new Set<Cause>());
    try {
      const cause = await examine();
      const isFree = !this.all.some(({ finding }) => finding.id === id);
      if (cause && isFree && !this.isKnown(cause)) cause.finding.id = id;
    } finally {
      this.unannounced = undefined;
      for (const cause of unannounced) this.announce(cause);
    }
  }

  /**
   * Decides which causes are duplicates, now that all the evidence is in. `ids` has the finding that each cause
   * belongs to, unless there was no time to decide that.
   */
  conclude(): { findings: Finding[]; ids: Map<Cause, string> } {
    const { isOutOfTime } = this.options;
    const distinct: Cause[] = [];
    const ids = new Map<Cause, string>();
    for (const cause of this.all) {
      const later = isConfirmed(cause) ? undefined : this.find(cause.samples[0]);
      const same = later ?? (cause.mayBeDuplicate ? this.sameBugAs(cause, distinct) : undefined);
      if (same === undefined) distinct.push(cause);
      else same.finding.count += cause.finding.count;
      if (same !== undefined || !cause.mayBeDuplicate || !isOutOfTime())
        ids.set(cause, (same ?? cause).finding.id);
    }
    const fitting = this.commonCauses.readingsThatFit(this.all);
    const findings = distinct.map(({ finding, readings }) => ({
      ...finding,
      grade: gradeOf(parseTrace(finding.trace), this.variant, finding.kind !== 'forbidden').grade,
      readings: readings.filter((reading) => fitting.includes(reading)),
    }));
    return { findings, ids };
  }

  /** A consequence that reaches only some processes has several symptoms, depending on how the others are set up. */
  private isFormOf(cause: Cause, mismatch: Mismatch): boolean {
    const [minimal] = cause.samples;
    if (cause.explanation !== undefined || !isConfirmed(cause) || minimal.clause !== mismatch.clause)
      return false;
    const both = [minimal, mismatch];
    const missesSignal = (each: Mismatch): boolean =>
      subjectOf(each) === 'life' && !isDead(each.action.result ?? '');
    const features = featuresOf(mismatch.trace);
    const isSeenOtherwise =
      subjectOf(minimal) !== subjectOf(mismatch) &&
      features.length > 0 &&
      features.join() === cause.features.join();
    return (
      (isSeenOtherwise && clauses[mismatch.clause].section.includes('Consequences')) ||
      (both.every(missesSignal) && differInSignalsOnly(cause.features, features)) ||
      both.every((each) => this.explanations.isMissingEffect(each))
    );
  }

  private isKnown({ finding }: Cause): boolean {
    return this.options.baseline.some(({ id }) => id === finding.id);
  }

  private sameBugAs(cause: Cause, earlier: readonly Cause[]): Cause | undefined {
    if (this.options.planned < tracesToJoinCauses || this.isKnown(cause) || !isConfirmed(cause))
      return undefined;
    return earlier.filter(isConfirmed).find((other) => this.commonCauses.areOneBug(cause, other));
  }

  private improve(cause: Cause, finding: Finding, best: Mismatch): Cause {
    const features = featuresOf(best.trace);
    if (finding.recurs !== 'once' && (!isConfirmed(cause) || includesAll(cause.features, features)))
      cause.features = features;
    if (!isBetter(finding, cause.finding)) return cause;
    const { id, origin, count } = cause.finding;
    cause.finding = { ...finding, id, origin, count };
    cause.samples.unshift(best);
    this.announce(cause);
    return cause;
  }

  private announce(cause: Cause): void {
    if (this.unannounced !== undefined) this.unannounced.add(cause);
    else if (!cause.mayBeDuplicate)
      this.options.onFinding({ ...cause.finding, ...(this.isKnown(cause) && { known: true }) });
  }

  /** Another bug may show in the view, and then only the mismatch's own trace can be asked about. */
  private readingsFor(best: Mismatch, view: Trace): string[] {
    const seen = mismatchesIn({ recorded: view }, this.variant);
    const isAlone = seen.every((other) => [subjectOf(best), 'life'].includes(subjectOf(other)));
    return readingsThatAllow(isAlone ? view : best.trace, this.variant);
  }

  private withCanonicalNames(mismatch: Mismatch): Pick<Mismatch, 'trace' | 'message'> {
    const trace = withCanonicalNames(mismatch.trace);
    const renamed = mismatch.kind === 'forbidden' && mismatchesIn({ recorded: trace }, this.variant).at(-1);
    return renamed || { trace, message: mismatch.message };
  }
}
