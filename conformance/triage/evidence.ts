/** What the system did in the campaign's traces, against which a hypothesis about its bugs is tested. */
import type { Trace } from '../../traces/trace';
import { subjectOf } from './dependence';
import type { Hypothesis } from './hypotheses';
import type { Mismatch } from '../campaign/mismatch';
import { featuresOf, includesAll } from './likeness';

interface JudgedTrace {
  readonly trace: Trace;
  readonly features: readonly string[];
  /** The positions of its wrong lines. */
  readonly wrong: readonly number[];
  /** The wrong lines that leave the system in another state than the oracle's, so that the rest of the run is no evidence. */
  readonly spoiling: readonly number[];
}

/** In how many runs a hypothesis explains a wrong line, and in how many it would make a right line wrong. */
export interface Score {
  support: number;
  against: number;
}

const most = { kept: 5000, weighed: 300, against: 4 };

/** Another bug can undo this one's effect, so a few runs may speak against a true hypothesis. */
export const isSupported = ({ support, against }: Score): boolean => support > 0 && 4 * against <= support;

export class Evidence {
  private readonly runs: JudgedTrace[] = [];

  add(trace: Trace, mismatches: readonly Mismatch[]): void {
    if (this.runs.length === most.kept) return;
    const positionOf = (mismatch: Mismatch): number => mismatch.trace.lines.length - 1;
    const forbidden = mismatches.filter(({ kind }) => kind === 'forbidden');
    const spoilsRest = (each: Mismatch): boolean =>
      !['status', 'effects', 'signals'].includes(subjectOf(each));
    this.runs.push({
      trace,
      features: featuresOf(trace),
      wrong: forbidden.map(positionOf),
      spoiling: forbidden.filter(spoilsRest).map(positionOf),
    });
  }

  /** Among the runs that have these features. It gives up once the hypothesis is clearly false. */
  weigh(hypothesis: Hypothesis, features: readonly string[]): Score {
    const relevant = this.runs.filter((run) => includesAll(run.features, features));
    const stride = Math.max(relevant.length / most.weighed, 1);
    const score = { support: 0, against: 0 };
    for (let at = 0; at < relevant.length; at += stride) {
      const { trace, wrong, spoiling } = relevant[Math.floor(at)];
      const still = hypothesis.wrongIn(trace);
      if (still === undefined) continue;
      const end = still.find((position) => spoiling.includes(position)) ?? Infinity;
      if (still.some((position) => position < end && !wrong.includes(position))) score.against++;
      else if (wrong.some((position) => position < end && !still.includes(position))) score.support++;
      if (score.against >= most.against && 2 * score.against > score.support) break;
    }
    return score;
  }

  /** Whether any run that was right up to some line is wrong there under the hypothesis. */
  contradicts(hypothesis: Hypothesis): boolean {
    return this.runs.some(({ trace, wrong }) => {
      const sound = { ...trace, lines: trace.lines.slice(0, wrong[0]) };
      return (hypothesis.wrongIn(sound)?.length ?? 0) > 0;
    });
  }
}
