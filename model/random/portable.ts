/** Random scripts that every conforming system can run: for campaigns, for `generate --count` and for `scripts()`. */
import { processOf, resourceOf } from '../../traces/actions';
import { isErrno } from '../../traces/keywords';
import { actionsOf, type Call } from '../../traces/trace';
import { isEnding, roleOf, traitsOf, whyModelOnly } from '../../traces/traits';
import type { Variant } from '../../spec/variant';
import { withinEffort } from '../oracle/judge';
import type { Run } from '../oracle/run';
import { underRules } from '../semantics/model';
import { isAvailable } from '../semantics/patterns';
import { worthAskingAfter } from '../semantics/questions';
import { ScriptArbitrary, type Goal, type Plan } from './arbitrary';
import type { Wanted } from './calls';
import { pick, repeated, type Choose } from './choices';
import { callIn } from './edits';
import { hole, type Hole, type Script } from './script';
import { emptyRun, SettledRuns } from './settled';

export interface PortableOptions {
  readonly maxCalls?: number;
  /** The default leaves out the calls that only a model can make. */
  admits?(call: Call): boolean;
  /** In one script of four, an ending races with another call. */
  readonly races?: boolean;
}

const settingUp = hole('any', 'any', 'any', 'blocking');
const ending = hole('ending', 'ending', 'ending');
const asking = hole('any', 'any', 'any', 'any');

/** A script sets something up, ends some processes, and then asks what became of it. */
class ManyConsequences implements Goal<Run> {
  /** It follows one order of steps only, which is enough to count the clauses of an exit. */
  private readonly quick: Run;

  constructor(
    private readonly runs: SettledRuns,
    private readonly races: boolean,
  ) {
    const { variant, observed } = runs.initial;
    this.quick = emptyRun(variant, { oneOrder: true, texts: observed.texts });
  }

  plan(choose: Choose): Plan<Run> {
    const most = this.runs.bounds.calls;
    const length = most - choose(Math.floor(0.6 * most) + 1);
    const [setUp, ended] = [Math.round(0.55 * length), Math.max(Math.round(0.17 * length), 1)];
    const endings = repeated(ended, ending);
    if (this.races && choose(4) === 0)
      endings[choose(ended)] = { ...ending, racer: pick<Wanted>(['any', 'blocking', 'ending'], choose) };
    const pieces = [
      ...repeated(setUp, settingUp),
      ...endings,
      ...repeated(Math.max(length - setUp - ended, 0), asking),
    ];
    // The end of the last caller is worth a look too, since it may orphan a stopped group.
    return { pieces: [...pieces, { ...ending, isLast: true }], focus: this.runs.calls.focus(choose) };
  }

  fitness({ state, earlier, line, view }: Script<Run>, filled: Hole): number | undefined {
    const [made] = state.since(earlier!.state);
    if (view.callers.length === 0 && !filled.isLast) return undefined;
    const call = callIn(line!);
    // A call that takes a resource asks too: whether the resource is free.
    if (filled === asking)
      return roleOf(call) === 'asks' || traitsOf(call).seesRelease ? (resourceOf(call) ? 2 : 1) : 0;
    if (filled !== settingUp) return made.fired.size;
    const changesNothing = isErrno(made.result ?? '') || made.states[0] === earlier!.state.states[0];
    if (changesNothing || isEnding(call)) return 0;
    // A call sets up as many clauses as would fire if some process ended next.
    const clauses = new Set(made.fired);
    const from = this.quick.withStates(state.states.slice(0, 1));
    for (const actor of view.callers.filter((thread) => thread === processOf(thread))) {
      const exit: Call = { kind: 'call', actor, name: '_exit', args: ['0'] };
      for (const clause of withinEffort(() => from.outcomes([exit])[0]?.fired) ?? []) clauses.add(clause);
    }
    return 1 + clauses.size;
  }

  /** Until here only the expected changes were observed. A wrong system may have changed anything else. */
  finish(script: Script<Run>): Script<Run> {
    return script.names.observations
      .filter(worthAskingAfter(actionsOf(script)))
      .filter((each) => isAvailable(each, this.quick.variant))
      .reduce((last, each) => last.after({ actions: [each] }) ?? last, script);
  }
}

/** The whole trace of a script, with its observations and arrows, is `script.state.trace`. */
export function portableScripts(variant: Variant, options: PortableOptions = {}): ScriptArbitrary<Run> {
  const { maxCalls = 20, admits = (call) => !whyModelOnly([call]), races = false } = options;
  const runs = new SettledRuns(underRules(variant), { calls: maxCalls, resources: 2, mostOpen: 12, admits });
  return new ScriptArbitrary(runs, new ManyConsequences(runs, races));
}
