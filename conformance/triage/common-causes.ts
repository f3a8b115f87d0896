/** Tests two kinds of hypothesis against all recorded runs: that two findings have one cause, and that a finding is another reading of an open point. */
import { clauses } from '../../spec/clauses';
import type { Variant } from '../../spec/variant';
import type { Cause } from './causes';
import { isSupported, type Evidence } from './evidence';
import { Hypotheses, positionsWrong, type Hypothesis } from './hypotheses';
import type { Mismatch } from '../campaign/mismatch';

const allows = (hypothesis: Hypothesis, { trace }: Mismatch): boolean =>
  hypothesis.wrongIn(trace)?.length === 0;

export class CommonCauses {
  private hypotheses?: Hypotheses;
  private readonly fitting = new Map<Cause, Hypothesis[]>();
  private readonly readings = new Map<string, Hypothesis>();

  constructor(
    private readonly variant: Variant,
    private readonly evidence: Evidence,
    /** Once it says yes, no hypothesis is tested any more, so none is borne out. */
    private readonly isOutOfTime: () => boolean,
  ) {}

  /**
   * Whether one mistake in one rule explains both minimal traces, and the other recorded runs support it. A finding's
   * longer traces are not used, since they may show other bugs too.
   */
  areOneBug(one: Cause, other: Cause): boolean {
    if ([one, other].some(({ finding }) => finding.kind !== 'forbidden' || finding.deviation)) return false;
    if (this.isOutOfTime()) return false;
    const theirs = this.hypothesesFor(other).map(({ id }) => id);
    const common = this.hypothesesFor(one).filter(({ id }) => theirs.includes(id));
    if (common.length === 0) return false;
    const features = one.features.filter((feature) => other.features.includes(feature));
    // If a rule is omitted for two triggers, those are two bugs, unless a mistake fits better than omitting the whole rule.
    const omitted = one.explanation && one.explanation.clause === other.explanation?.clause;
    const omission = omitted && this.hypotheses!.omitting(clauses[one.explanation!.clause].rule);
    const toBeat = omission ? this.evidence.weigh(omission, features).support : 0;
    const fits = (hypothesis: Hypothesis): boolean => {
      const score = this.evidence.weigh(hypothesis, features);
      return isSupported(score) && score.support > toBeat;
    };
    // If a kernel never tests for something, such as an orphaned group, each missing effect is reported separately.
    const areTwoRequirements =
      (one.explanation ?? other.explanation) && one.finding.clause !== other.finding.clause;
    if (areTwoRequirements && common.some((each) => each.isConstantAnswer && fits(each))) return false;
    return common.some(fits) && !this.isOutOfTime();
  }

  /** The readings that allow some finding's trace, and that no other result of the system speaks against. */
  readingsThatFit(causes: readonly Cause[]): string[] {
    return [...new Set(causes.flatMap(({ readings }) => readings))].filter((id) => {
      const reading = this.reading(id);
      const explained = causes.filter(({ readings }) => readings.includes(id));
      return (
        explained.every(({ samples }) => samples.every((sample) => allows(reading, sample))) &&
        !this.evidence.contradicts(reading) &&
        !this.isOutOfTime()
      );
    });
  }

  private hypothesesFor(cause: Cause): Hypothesis[] {
    if (!this.fitting.has(cause)) {
      this.hypotheses ??= new Hypotheses(this.variant, this.isOutOfTime);
      const mistakes = this.hypotheses.thatAllow(cause.samples[0]);
      this.fitting.set(cause, [...cause.readings.map((id) => this.reading(id)), ...mistakes]);
    }
    return this.fitting.get(cause)!;
  }

  /** `id` is `POINT=OPTION`. */
  private reading(id: string): Hypothesis {
    if (!this.readings.has(id)) {
      const variant = this.variant.withReadings(Object.fromEntries([id.split('=')]));
      this.readings.set(id, {
        id,
        wrongIn: (trace) => (this.isOutOfTime() ? undefined : positionsWrong(trace, variant)),
      });
    }
    return this.readings.get(id)!;
  }
}
