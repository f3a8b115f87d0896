/**
 * Tries to show a program what a property has seen in a model's fields. The program follows the very run
 * that broke the property, asks everything that it can on the way, and then makes each next call in turn.
 */
import { shrink } from '../../counterexamples/shrink';
import { deletionsOf } from '../../counterexamples/simplifications';
import { traceOf } from '../../traces/edits';
import { actionsOf, settle, type Action, type Call, type Mode, type Trace } from '../../traces/trace';
import { mayBlock, newcomerOf } from '../../traces/traits';
import { NoVerdictError } from '../../spec/errors';
import type { Variant } from '../../spec/variant';
import { callNames, calls } from '../../spec/vocabulary';
import type { State } from '../oracle/observed-world';
import { roomOf } from '../oracle/room';
import { agrees } from '../oracle/run';
import { countUnjudged, type Unjudged } from '../refinement/unjudged';
import { ModelError } from '../semantics/model-error';
import { Run } from '../oracle/run';
import { isAllowed } from '../oracle/judge';
import { everyCall, type Scope } from '../random/draw';
import { choicesFrom } from '../random/walk';
import { specificationFor } from '../refinement/specification';
import type { ScriptLine } from '../replay/scripts';
import { isAvailable } from '../semantics/patterns';
import { isHalted } from '../semantics/step';
import { CallGenerator } from './generator';
import { isForbidden } from './minimise';
import { Recorder } from './recording';

export interface Showing {
  /** The specification forbids it. */
  readonly trace: Trace;
  /** For each line that the script lacks, how many of the script's steps come before it. */
  readonly added: ReadonlyMap<Action, number>;
}

const questionNames = callNames.filter((name) => calls[name].result !== 'ok' && !calls[name].ends);

/** Of a call with flags, the one with all. */
function questionsOf(scope: Scope): Call[] {
  return questionNames.flatMap((name) => {
    const { parameters, flags = [] } = calls[name];
    return everyCall(name, { ...scope, groups: [] }).filter(
      (call) => call.args.length === parameters.length + flags.length && !mayBlock(call),
    );
  });
}

class Questioning extends Recorder {
  readonly added = new Map<Action, number>();
  private readonly spec: Run;
  private steps = 0;

  constructor(
    private readonly variant: Variant,
    private readonly script: Trace,
    private readonly mode: 'settled' | 'unsettled',
  ) {
    const room = roomOf(script);
    super(variant, room);
    this.spec = Run.start(specificationFor(variant), room, { mostStates: 20_000 });
  }

  /** The lines that the specification forbids, if there are any. */
  show(): Action[] | undefined {
    const { simulation } = this;
    for (const line of this.script.lines) this.follow(line);
    simulation.proceed(choicesFrom(0));
    this.observe();
    const { seen, names } = this;
    const states = this.judged(this.spec.states, this.mode);
    if (states.length === 0) return seen;

    const state = simulation.store.save();
    const made = actionsOf(this.script).filter(({ kind }) => kind === 'call');
    for (const call of [...new CallGenerator(this.variant, simulation.observed).continuations(names, made)]) {
      if (newcomerOf(call)) continue;
      simulation.store.load(state);
      this.seen = [];
      this.play({ actions: [call] }, this.mode === 'unsettled');
      if (simulation.store.save() !== state) this.ask();
      for (const action of this.seen) this.added.set(action, this.steps);
      if (this.judged(states, this.mode === 'settled' ? 'settled' : 'stepwise').length === 0)
        return [...seen, ...this.seen];
    }
    return undefined;
  }

  private follow({ actions: [action], answers = [] }: ScriptLine): void {
    const { simulation } = this;
    this.steps++;
    const step = action.kind === 'internal' ? simulation.observed.findInternalStep(action) : undefined;
    if (step !== undefined) simulation.take(step, answers);
    const result =
      action.kind === 'call' && this.names.knows(action) ? simulation.call(action, answers) : undefined;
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
    for (const action of seen.slice(from)) this.added.set(action, this.steps);
  }

  /** Puts every question that has an answer at once and changes nothing. */
  private ask(): void {
    const { simulation, names } = this;
    const state = simulation.store.save();
    const answered = new Set<string>();
    for (const actor of names.actors) {
      for (const call of questionsOf(names.scopeOf(actor, simulation.observed))) {
        const result = isAvailable(call, this.variant) ? simulation.call(call, []) : undefined;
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

/** `script` is stepwise. If it is `settled`, no call of it races, and a settled trace is tried first. */
export function showToAProgram(
  script: Trace,
  settled: boolean,
  variant: Variant,
  unjudged: Unjudged = {},
): Showing | undefined {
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
      const trace = shrink(whole, {
        simpler: (best) => deletionsOf(best, ({ actions: [action] }) => added.has(action)),
        stillFails: (candidate) => (shows(candidate) ? candidate : undefined),
      });
      return { trace, added };
    } catch (error) {
      if (error instanceof NoVerdictError) countUnjudged(unjudged, 'tooLarge');
      else if (ModelError.from(error, variant) === null) throw error;
    }
  }
  return undefined;
}
