/**
 * The one generator of scripts. It is a fast-check arbitrary, which runs each line as it draws it. Properties,
 * guided runs, kernels, the suite and campaigns each give it a system to run on and a goal.
 */
import fc from 'fast-check';
import { shrink } from '../../counterexamples/shrink';
import { simplifications } from '../../counterexamples/simplifications';
import { textOf } from '../../traces/edits';
import type { Call } from '../../traces/trace';
import type { ScriptLine } from '../replay/scripts';
import type { Focus } from './calls';
import type { Choose } from './choices';
import { Script, type Executor, type Hole, type Piece } from './script';

/** The outline of one script. */
export interface Plan<State> {
  /** Lines to make, and holes to fill. Each is read only when those before it have been run. */
  readonly pieces: Iterable<Piece>;
  /** The script that the pieces are an edit of, if any. The lines that both start with are not run again. */
  readonly base?: Script<State>;
  readonly focus: Focus;
  /**
   * For an executor that follows one order of internal steps: how many of them come between a call and the next.
   * Undefined lets the system settle. With a schedule, each line also gets a seed.
   */
  schedule?(): number | undefined;
}

export interface Goal<State> {
  plan(choose: Choose): Plan<State>;
  /** Scores the script with a candidate for the hole as its last line. Undefined rejects the candidate. */
  fitness?(script: Script<State>, hole: Hole): number | undefined;
  /** Sees each line that is added. Gives the script to go on from, or undefined to take the line back. */
  keep?(script: Script<State>, choose: Choose, filled?: Hole): Script<State> | undefined;
  finish?(script: Script<State>): Script<State>;
}

/** A hole is left empty after so many failures to fill it. */
const mostTries = 4;
/** A failure may need one order of internal steps, so a simpler script is tried with so many. */
const seedsTried = 4;

export class ScriptArbitrary<State> extends fc.Arbitrary<Script<State>> {
  constructor(
    private readonly executor: Executor<State>,
    private readonly goal: Goal<State>,
  ) {
    super();
  }

  generate(random: fc.Random): fc.Value<Script<State>> {
    const { executor, goal } = this;
    const choose: Choose = (count) => (count > 1 ? random.nextInt(0, count - 1) : 0);
    const plan = goal.plan(choose);
    const script = (plan.base ?? Script.empty(executor)).rewritten(plan.pieces, (earlier, piece) =>
      'candidates' in piece
        ? this.fill(earlier, piece, plan, choose)
        : this.kept(earlier.after(piece), choose),
    );
    return new fc.Value(goal.finish?.(script) ?? script, undefined);
  }

  canShrinkWithoutContext(value: unknown): value is Script<State> {
    return value instanceof Script;
  }

  shrink(script: Script<State>): fc.Stream<fc.Value<Script<State>>> {
    return fc.stream(simplerScripts(script)).map((simpler) => new fc.Value(simpler, undefined));
  }

  /** One script of a seed. Unless the goal remembers earlier scripts, it can be made without them. */
  nth(seed: number, number: number): Script<State> {
    return fc.sample(this, { seed: (Math.imul(seed, 0x9e3779b1) + number) | 0, numRuns: 1 })[0];
  }

  /** Shrinks as `fc.assert` would, but lets an error through, such as the end of a budget. */
  minimise(script: Script<State>, stillFails: (script: Script<State>) => boolean): Script<State> {
    return shrink<Script<State>, Script<State>>(script, {
      simpler: (best) => this.shrink(best).map(({ value }) => value),
      stillFails: (candidate) => (stillFails(candidate) ? candidate : undefined),
    });
  }

  private kept(script: Script<State> | undefined, choose: Choose, filled?: Hole): Script<State> | undefined {
    const { goal } = this;
    return script === undefined || script.hasFailed || !goal.keep
      ? script
      : goal.keep(script, choose, filled);
  }

  private fill(
    script: Script<State>,
    hole: Hole,
    plan: Plan<State>,
    choose: Choose,
  ): Script<State> | undefined {
    if (script.length === this.executor.bounds.calls || script.view.callers.length === 0) return undefined;
    for (let tries = 0; tries < mostTries; tries++) {
      const fittest = this.fittest(script, hole, plan, choose);
      const next = this.kept(fittest, choose, hole);
      if (next === undefined) continue;
      if (next.hasFailed || hole.isLast) return next;
      const { callers } = next.view;
      const { actor } = fittest!.line!.actions[0] as Call;
      // A run that dies out early tests little.
      if (callers.length > 0 && !(hole.candidates[0] === 'blocking' && callers.includes(actor))) return next;
    }
    return undefined;
  }

  private fittest(
    script: Script<State>,
    hole: Hole,
    plan: Plan<State>,
    choose: Choose,
  ): Script<State> | undefined {
    const { executor, goal } = this;
    const drawn = (wanted: Hole['candidates']): Call[] =>
      wanted.flatMap(
        (each) => executor.calls.draw(each, script.view, plan.focus, choose, script.line?.actions[0]) ?? [],
      );
    let [best, bestFitness]: [Script<State> | undefined, number] = [undefined, -Infinity];
    for (const call of new Set(drawn(hole.candidates))) {
      const actions = [call, ...drawn(hole.racer === undefined ? [] : [hole.racer])];
      const next = script.after(
        plan.schedule ? { actions, seed: choose(1 << 24), steps: plan.schedule() } : { actions },
      );
      const fitness = next && (goal.fitness ? goal.fitness(next, hole) : 0);
      if (fitness !== undefined && fitness > bestFitness) [best, bestFitness] = [next, fitness];
    }
    return best;
  }
}

/** The usual simplifications keep the last line. But a script may fail at any line, so its end is cut off first. */
function* simplerLines(lines: ScriptLine[]): Generator<ScriptLine[]> {
  for (let cut = lines.length >> 1; cut >= 1; cut >>= 1) yield lines.slice(0, -cut);
  const racing = lines.filter(({ steps }) => steps !== undefined);
  const settling = (some: ScriptLine[]): ScriptLine[] =>
    lines.map((line) => (some.includes(line) ? { ...line, steps: undefined } : line));
  if (racing.length > 0) yield settling(racing);
  for (const simpler of simplifications({ mode: 'settled', lines })) yield simpler.lines;
  for (const line of racing) yield settling([line]);
}

/** Each is run again, which leaves out the lines that can no longer be made. */
function* simplerScripts<State>(script: Script<State>): Generator<Script<State>> {
  const keyOf = (lines: ScriptLine[]): string =>
    `${textOf({ mode: 'settled', lines })} ${lines.map(({ steps }) => steps)}`;
  const attempts = script.lines.some(({ seed }) => seed !== undefined) ? seedsTried : 1;
  const own = keyOf(script.lines);
  const seen = new Set([own]);
  for (const lines of simplerLines(script.lines)) {
    const simpler = script.rewritten(lines);
    const key = keyOf(simpler.lines);
    if (seen.has(key)) continue;
    seen.add(key);
    if (simpler.line !== undefined) yield simpler;
    for (let attempt = 1; attempt < attempts; attempt++) {
      const again = script.rewritten(
        lines.map((line) => ({ ...line, seed: (line.seed ?? 0) + attempt * 7919 })),
      );
      if (again.line !== undefined && keyOf(again.lines) !== own) yield again;
    }
  }
}
