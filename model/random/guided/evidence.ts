/**
 * A property has found something wrong in a model's fields. This looks for a program that can see it. The program
 * follows the very run that broke the property, asks all that it can on the way, and then tries each next call.
 */
import { shrink } from '../../../counterexamples/shrink';
import { deletionsOf } from '../../../counterexamples/simplifications';
import { traceOf } from '../../../traces/edits';
import { actionsOf, settle, type Action, type Mode, type Trace } from '../../../traces/trace';
import { mayBlock, newcomerOf } from '../../../traces/traits';
import { NoVerdictError } from '../../../spec/errors';
import type { Variant } from '../../../spec/variant';
import { isAllowed } from '../../oracle/judge';
import type { State } from '../../oracle/observed-world';
import { roomOf } from '../../oracle/room';
import { agrees, Run } from '../../oracle/run';
import { specificationFor } from '../../refinement/specification';
import { countUnjudged, type Unjudged } from '../../refinement/unjudged';
import type { ScriptLine } from '../../replay/scripts';
import { ModelError } from '../../semantics/model-error';
import { isAvailable } from '../../semantics/patterns';
import { givesValue, questions } from '../../semantics/questions';
import { isHalted } from '../../semantics/step';
import { CallSource } from '../calls';
import { choicesFrom } from '../choices';
import { isForbidden } from './minimise';
import { Recorder } from './recording';

class Questioning extends Recorder {
  /** The lines that the script does not have. */
  readonly added = new Set<Action>();
  private readonly spec: Run;

  constructor(
    private readonly variant: Variant,
    private readonly script: Trace,
    private readonly mode: 'settled' | 'unsettled',
  ) {
    const room = roomOf(script);
    super(variant, room);
    this.spec = Run.start(specificationFor(variant), room, { mostStates: 20_000 });
  }

  /** Gives the lines of a trace that the specification forbids, if it finds one. */
  show(): Action[] | undefined {
    const { simulation } = this;
    for (const line of this.script.lines) this.follow(line);
    simulation.proceed(choicesFrom(0));
    this.observe();
    const { seen, names } = this;
    const states = this.judged(this.spec.states, this.mode);
    if (states.length === 0) return seen;

    const state = simulation.store.save();
    const calls = new CallSource((call) => isAvailable(call, this.variant));
    for (const call of calls.every(simulation.view(names), actionsOf(this.script))) {
      if (newcomerOf(call)) continue;
      simulation.store.load(state);
      this.seen = [];
      this.play({ actions: [call] }, this.mode === 'unsettled');
      if (simulation.store.save() !== state) this.ask();
      for (const action of this.seen) this.added.add(action);
      if (this.judged(states, this.mode === 'settled' ? 'settled' : 'stepwise').length === 0)
        return [...seen, ...this.seen];
    }
    return undefined;
  }

  private follow({ actions: [action], answers = [] }: ScriptLine): void {
    const { simulation } = this;
    const step = action.kind === 'internal' ? simulation.observed.findInternalStep(action) : undefined;
    if (step !== undefined) simulation.take(step, answers);
    const result = action.kind === 'call' ? simulation.call(action, answers) : undefined;
    if (result !== undefined) this.note(action, result);
    simulation.proceed(() => 0, 0);
    if (simulation.settled || this.mode === 'unsettled') this.observe();
  }

  private observe(): void {
    const { simulation, seen } = this;
    const last = seen.at(-1);
    // In a settled trace, a call that has led to its caller's stop or death has no result.
    if (this.mode === 'settled' && last?.kind === 'call' && isHalted(simulation.observed.bind(last)))
      delete last.result;
    const from = seen.length;
    if (this.mode === 'unsettled' && simulation.settled) seen.push({ ...settle });
    this.look();
    this.ask();
    for (const action of seen.slice(from)) this.added.add(action);
  }

  /** Asks every question that is answered at once and changes nothing, and notes each distinct answer. */
  private ask(): void {
    const { simulation, names } = this;
    const state = simulation.store.save();
    const answered = new Set<string>();
    const asked = questions(names, givesValue).filter(
      (each) => !mayBlock(each) && isAvailable(each, this.variant),
    );
    for (const actor of names.threads) {
      for (const call of asked.map((each) => ({ ...each, actor }))) {
        const result = simulation.call(call, []);
        const answer = `${call.name} ${call.args.length === 0 ? actor : call.args} ${result}`;
        if (simulation.store.save() !== state) simulation.store.load(state);
        else if (result !== undefined && !answered.has(answer)) this.note(call, result);
        answered.add(answer);
      }
    }
  }

  private judged(start: readonly State[], mode: Mode): readonly State[] {
    let run = this.spec.withStates(start);
    for (const action of this.seen) {
      const agreeing = run.outcomes([action], mode).filter(({ allowed }) => agrees([action], allowed[0]));
      if (agreeing.length === 0) return [];
      run = Run.join(agreeing);
    }
    return run.states;
  }
}

/** Gives a forbidden trace. `script` is stepwise; `settled` says that none of its calls race, so a settled trace may do. */
export function showToAProgram(
  script: Trace,
  settled: boolean,
  variant: Variant,
  unjudged: Unjudged = {},
): Trace | undefined {
  const specification = specificationFor(variant);
  for (const mode of settled ? (['settled', 'unsettled'] as const) : (['unsettled'] as const)) {
    try {
      const questioning = new Questioning(variant, script, mode);
      const actions = questioning.show();
      if (actions === undefined) continue;
      const { added } = questioning;
      const shows = (trace: Trace): boolean =>
        isForbidden(trace, specification, unjudged) && isAllowed(trace, variant);
      const whole = traceOf(mode, actions);
      if (!shows(whole)) continue;
      return shrink(whole, {
        simpler: (best) => deletionsOf(best, ({ actions: [action] }) => added.has(action)),
        stillFails: (candidate) => (shows(candidate) ? candidate : undefined),
      });
    } catch (error) {
      if (error instanceof NoVerdictError) countUnjudged(unjudged, 'tooLarge');
      else if (ModelError.from(error, variant) === null) throw error;
    }
  }
  return undefined;
}
