/** Finds out whether a mismatch recurs, and how short it can be. */
import { shrinkOnTarget } from '../../counterexamples/shrink';
import { deletions, simplifications } from '../../counterexamples/simplifications';
import { hasRace, textOf, withCanonicalNames } from '../../traces/edits';
import type { Trace } from '../../traces/trace';
import { candidateFor, deletionsByKind, neededByTheRules } from './candidates';
import { earlierCauseOf } from './dependence';
import type { Experiments } from './experiments';
import type { Mismatch } from '../campaign/mismatch';
import type { Finding } from '../campaign/report';
import { roughCut } from './rough-cut';

/** The most runs on the target that shrinking one mismatch may take. */
const budget = 400;
/** A trace with more lines than this first gets the quick pass of rough-cut.ts. */
const longestShort = 8;
const reruns = { steady: 2, settled: 10, racing: 60 };

type Likeness = (found: Mismatch, best: Mismatch) => boolean;

/** In a race the blamed clause depends on which call wins, so there any clause will do. */
const sameClause: Likeness = (found, best) => hasRace(best.trace) || found.clause === best.clause;
const sameResult: Likeness = ({ action }, best) => action.result === best.action.result;

function* allSteps(trace: Trace): Generator<Trace> {
  yield* deletionsByKind(trace);
  yield* simplifications(trace);
}

/** Runs one mismatch again, and shrinks it on the target. What it has reached stands if it is interrupted. */
export class Reproduction {
  recurs: Finding['recurs'] = 'once';
  minimal = false;
  /** The mismatches with another symptom or clause that were met on the way, by their keys. */
  readonly others = new Map<string, Mismatch>();
  /** How often a candidate is run before it is taken not to show the mismatch. */
  private tries = 1;
  private limit = Infinity;
  /** Whether some run showed it with no earlier wrong result that could cause it. Every shorter trace must then do so too. */
  private standsAlone = false;

  constructor(
    public best: Mismatch,
    private readonly experiments: Experiments,
  ) {}

  /** Tries the shortest trace for which the specification requires the same result. Gives whether that showed the mismatch. */
  async tryShortest(): Promise<boolean> {
    if (this.best.kind !== 'forbidden') return false;
    return this.attempt(neededByTheRules(this.best, this.experiments.variant), sameClause);
  }

  async confirmAndShrink(): Promise<void> {
    await this.confirm();
    if (this.recurs === 'once') return;
    this.limit = this.experiments.spent + budget;
    if (this.best.trace.lines.length > longestShort) await this.simplify(roughCut(), true, sameClause);
    // The blamed clause is kept while shrinking. Only a trace that is minimal for it may move on to another clause.
    do await this.simplify(allSteps, true, sameClause);
    while (
      (await this.simplify(deletions, false, sameClause)) ||
      (this.tries === 1 && (await this.simplify(simplifications, true, sameResult)))
    );
    this.minimal = this.experiments.spent < this.limit;
    // Shrinking may have taken away what made it vary.
    if (this.recurs === 'sometimes' && (await this.countRecurrences(reruns.settled)) === reruns.settled)
      this.recurs = 'always';
  }

  private async confirm(): Promise<void> {
    const racing = hasRace(this.best.trace);
    const steady = this.best.kind !== 'forbidden' ? 1 : racing ? reruns.settled : reruns.steady;
    let [runs, seen] = [steady, await this.countRecurrences(steady)];
    for (; seen === 0 && runs < (racing ? reruns.racing : reruns.settled); runs++)
      seen += await this.countRecurrences(1);
    if (seen > 0) this.recurs = seen === runs ? 'always' : 'sometimes';
    this.tries = this.recurs === 'always' ? 1 : Math.min(Math.ceil((3 * runs) / seen), 30);
  }

  private async countRecurrences(runs: number): Promise<number> {
    let seen = 0;
    for (let run = 0; run < runs; run++) {
      const { mismatches } = await this.experiments.runAgain(this.best.trace);
      if (this.pick(mismatches, () => true)) seen++;
    }
    return seen;
  }

  private pick(mismatches: readonly Mismatch[], isLike: Likeness): Mismatch | undefined {
    const alone = mismatches.filter((each) => earlierCauseOf(each, mismatches) === undefined);
    const wanted = (each: Mismatch): boolean => each.symptom === this.best.symptom && isLike(each, this.best);
    const found = alone.find(wanted) ?? (this.standsAlone ? undefined : mismatches.find(wanted));
    if (found !== undefined && alone.includes(found)) this.standsAlone = true;
    for (const other of alone)
      if (!wanted(other) && !this.others.has(other.key)) this.others.set(other.key, other);
    return found;
  }

  private async attempt(trace: Trace, isLike: Likeness): Promise<boolean> {
    const { experiments } = this;
    for (let run = 0; run < this.tries && experiments.spent < this.limit; run++) {
      const { mismatches } = await (run === 0 ? experiments.run(trace) : experiments.runAgain(trace));
      const found = this.pick(mismatches, isLike);
      if (found === undefined) continue;
      const lostRace = hasRace(this.best.trace) && !hasRace(found.trace);
      this.best = found;
      if (lostRace && this.recurs === 'sometimes') await this.confirm();
      return true;
    }
    return false;
  }

  private async simplify(
    steps: (trace: Trace) => Iterable<Trace>,
    strictly: boolean,
    isLike: Likeness,
  ): Promise<boolean> {
    const start = this.best;
    const { experiments, limit } = this;
    const tried = new Set<string>();
    await shrinkOnTarget(start, {
      *simpler(best) {
        tried.add(textOf(withCanonicalNames(best.trace)));
        for (const step of steps(best.trace)) {
          if (experiments.spent >= limit) return;
          const candidate = candidateFor(step, best, experiments.variant, strictly);
          if (candidate === undefined || tried.has(textOf(candidate))) continue;
          tried.add(textOf(candidate));
          yield candidate;
        }
      },
      stillFails: async (candidate, best) => {
        if (!(await this.attempt(candidate, isLike))) return undefined;
        // A target that refuses a line has it replaced by others, which can bring the same trace back.
        if (!tried.has(textOf(this.best.trace)) || textOf(this.best.trace) === textOf(candidate))
          return this.best;
        this.best = best;
        return undefined;
      },
    });
    return this.best !== start;
  }
}
