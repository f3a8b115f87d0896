/** Random settled runs of a variant. Their calls are drawn from the declarations, so a new call appears by itself. */
import { resourceOf } from '../../traces/actions';
import { traceOf } from '../../traces/edits';
import { isErrno } from '../../traces/keywords';
import type { Call, Trace } from '../../traces/trace';
import { isEnding, mayBlock, newcomerOf, roleOf, sends, traitsOf } from '../../traces/traits';
import type { Variant } from '../../spec/variant';
import {
  callNames,
  calls,
  signals,
  stopSignals,
  type CallDeclaration,
  type CallName,
} from '../../spec/vocabulary';
import { drawCall, everyPattern, pick, type Choose } from './draw';
import { GrowingTrace, type Preview } from './growing-trace';
import { choicesFrom } from './walk';

export interface TraceOptions {
  /** The range of lengths to aim for. A trace ends sooner if nobody can make a call. */
  readonly calls?: readonly [least: number, most: number];
  /** The default leaves out the calls that no real system can run. */
  readonly usable?: (name: CallName) => boolean;
}

const mostTries = 60;
const rivalsFor = { builds: 3, ends: 3, asks: 1 };

/** A call that blocks sets up a wake-up, and one that takes a resource asks whether it is free. */
function suits(call: Call, role: keyof typeof rivalsFor): boolean {
  if (role === 'builds' && mayBlock(call)) return true;
  return roleOf(call) === role || (role === 'asks' && traitsOf(call).seesRelease === true);
}

/** Settled traces, each one run of the variant with its results. The same seed gives the same traces. */
export class RandomTraces {
  private readonly range: readonly [number, number];
  /** By family. One whose calls name no resource acts on processes, and is listed more often. */
  private readonly families: CallName[][];
  private readonly usable: CallName[];

  constructor(
    private readonly variant: Variant,
    { calls: range = [8, 20], usable = (name) => !calls[name].modelOnly }: TraceOptions = {},
  ) {
    this.range = range;
    this.usable = callNames.filter((name) => usable(name) && variant.includes(calls[name]));
    this.families = [...new Set(this.usable.map((name) => calls[name].family))].flatMap((family) => {
      const names = this.usable.filter((name) => calls[name].family === family);
      const weight = Math.min(names.filter((name) => !everyPattern(name, 1).some(resourceOf)).length, 5);
      return family === 'processes' ? [] : Array.from({ length: Math.max(weight, 1) }, () => names);
    });
  }

  /** Each trace stands alone, so that a shard can make just its own. */
  nth(seed: number, number: number): Trace {
    const choose = choicesFrom(Math.imul(Math.imul(seed, 1_000_003) + number, 0x9e3779b1));
    const names = this.callsOfOneRun(choose);
    // A few signals a run meet each other far more often than all would.
    const few = [
      ...stopSignals.slice(choose(4)).slice(0, 1),
      ...Array.from({ length: 3 }, () => pick(signals, choose)),
    ];
    const run = new GrowingTrace(this.variant, few, choose);
    const [least, most] = this.range;
    const length = least + choose(most - least + 1);
    for (let made = 0; made < length; made++) {
      run.collect();
      const next = this.nextCall(run, names, made / length, choose);
      if (next === undefined) continue;
      run.make(next);
      if ((isEnding(next.call) || sends(next.call)) && choose(2) === 0) run.observe(false);
    }
    run.observe(true);
    return traceOf('settled', run.actions);
  }

  /** Those of processes, mostly those of signals, and two or three more families, each as likely as another. */
  private callsOfOneRun(choose: Choose): CallName[] {
    const having = (test: (call: CallDeclaration) => boolean): CallName[] =>
      this.usable.filter((name) => test(calls[name]));
    const drawn = Array.from({ length: this.families.length && 2 + choose(2) }, () =>
      pick(this.families, choose),
    );
    const needsPipe = drawn.flat().some((name) => calls[name].parameters[0] === 'pipes');
    return [
      having(({ family }) => family === 'processes'),
      having(({ family }) => family === 'signals').slice(choose(4) === 0 ? Infinity : 0),
      having(({ parameters }) => needsPipe && parameters[0] === 'new-pipe'),
      ...drawn,
    ].flatMap((family) =>
      family.flatMap((name) => Array<CallName>(Math.ceil(12 / family.length)).fill(name)),
    );
  }

  /** Of a few calls, the one with the most clauses in prospect. */
  private nextCall(
    run: GrowingTrace,
    names: readonly CallName[],
    progress: number,
    choose: Choose,
  ): Preview | undefined {
    // A trace tends to build something up, then to end processes, and then to ask what became of it.
    const role = progress < 0.55 ? 'builds' : progress < 0.72 ? 'ends' : 'asks';
    const callers = run.callers();
    const births = this.usable.filter((name) => calls[name].parameters[0] === 'new-process');
    const rivals: Preview[] = [];
    for (let tries = 0; tries < mostTries && callers.length > 0 && rivals.length < rivalsFor[role]; tries++) {
      // Runs that die out early test little, so a small family tends to grow.
      const grows = tries === 0 && births.length > 0 && role !== 'asks' && choose(callers.length ** 2) === 0;
      const call = drawCall(pick(grows ? births : names, choose), run.scopeOf(pick(callers, choose)), choose);
      if (call === undefined || (!grows && !suits(call, role) && choose(12) > 0)) continue;
      if (newcomerOf(call) !== undefined) {
        if (rivals.length === 0) return run.preview(call);
        continue;
      }
      const preview = run.preview(call);
      const isDull = isErrno(preview.result) || (!preview.changes && role !== 'asks');
      const endsRun = run.callers(preview.state).length === 0;
      if (choose(endsRun ? (progress < 0.7 ? 60 : 6) : isDull ? 4 : 1) === 0) rivals.push(preview);
    }
    if (rivals.length < 2) return rivals[0];
    const promises = rivals.map((each) => (role === 'ends' ? each.clauses.size : run.promiseOf(each)));
    return rivals[promises.indexOf(Math.max(...promises))];
  }
}
