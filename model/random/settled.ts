/** Runs scripts on the oracle, for real systems: it takes only the lines that every conforming system can make. */
import { noResult } from '../../traces/results';
import type { Action, Call, Observation } from '../../traces/trace';
import type { Variant } from '../../spec/variant';
import type { ObservationName } from '../../spec/vocabulary';
import { withinEffort } from '../oracle/judge';
import { logOf, threadLogOf } from '../oracle/logs';
import { visibleLife } from '../oracle/observations';
import type { RunOptions } from '../oracle/options';
import { roomForAny } from '../oracle/room';
import { Run } from '../oracle/run';
import type { ScriptLine } from '../replay/scripts';
import { isAvailable } from '../semantics/patterns';
import { CallSource, viewOf, type View } from './calls';
import type { Bounds } from './names';
import type { Executor, Script } from './script';

const room = { processes: 6, threads: 3, childSignals: 8 };
const mostResources = 3;

export const emptyRun = (variant: Variant, options: RunOptions = {}): Run =>
  Run.start(variant, roomForAny(room, mostResources), { notesClauses: true, ...options });

export const observation = (name: ObservationName, subject: string): Observation =>
  name === 'returns'
    ? { kind: 'observation', name, actor: subject, args: [] }
    : { kind: 'observation', name, args: [subject] };

interface Survey {
  /** For each process, all that `state` can show. */
  readonly lives: readonly string[];
  /** The observations of the logs that have something in them. */
  readonly news: readonly Observation[];
}

const surveys = new WeakMap<Run, Survey>();

function surveyOf(run: Run): Survey {
  const known = surveys.get(run);
  if (known !== undefined) return known;
  const { observed, threads, processes } = run;
  const lives = processes.map(() => new Set<string>());
  const news = new Map<string, Observation>();
  const note = (name: ObservationName, subject: string): unknown =>
    news.set(`${name} ${subject}`, observation(name, subject));
  run.inEachState(() => {
    for (const name of threads) {
      if (threadLogOf(observed.names.thread(name)).result !== 0) note('returns', name);
    }
    processes.forEach((name, at) => {
      const process = observed.names.process(name);
      const { handled, effects } = logOf(process);
      lives[at].add(visibleLife(process));
      if (!handled.isEmpty) note('signals', name);
      if (handled.has('SIGCHLD')) note('siginfo', name);
      if (!effects.isEmpty) note('effects', name);
    });
  });
  const survey = { lives: lives.map((each) => [...each].sort().join()), news: [...news.values()] };
  surveys.set(run, survey);
  return survey;
}

/** Makes the calls, and then observes all that they changed, before a later line can hide it. */
export function callAndLook(run: Run, ...calls: Action[]): Run | null {
  const made = run.always(...calls);
  if (made === null) return null;
  const [before, { lives, news }] = [surveyOf(run).lives, surveyOf(made)];
  const changed = made.processes.filter((_, at) => lives[at] !== (before[at] ?? 'running'));
  return [...changed.map((name) => observation('state', name)), ...news].reduce((last, look) => {
    const next = last.always(look);
    // It may be open which of several blocked calls returns, and a caller that has died has no result.
    const showsNothing = look.name === 'returns' && ['blocks', noResult, undefined].includes(next?.result);
    return next === null || showsNothing ? last : next;
  }, made);
}

export interface SettledOptions extends Partial<Pick<Bounds, 'calls' | 'resources'>> {
  /** A line is refused if it leaves more states than this. Where much is open, few results can be predicted. */
  readonly mostOpen: number;
  admits?(call: Call): boolean;
}

/** A script's state is its run, which also has the observations that `callAndLook` adds. */
export class SettledRuns implements Executor<Run> {
  readonly calls: CallSource;
  readonly bounds: Bounds;
  readonly initial: Run;
  private readonly mostOpen: number;

  constructor(
    variant: Variant,
    { calls = Infinity, resources = mostResources, mostOpen, admits }: SettledOptions,
  ) {
    this.calls = new CallSource((call) => isAvailable(call, variant) && (admits?.(call) ?? true));
    this.bounds = { processes: room.processes, threads: room.threads, resources, calls };
    // Only the rules of a profile allow the oracle to leave out orders of steps, so a model needs more states.
    this.initial = emptyRun(variant, { mostStates: variant.isProfile ? 400 : 4000 });
    this.mostOpen = mostOpen;
  }

  after({ state }: { state: Run }, { actions }: ScriptLine): Run | undefined {
    const run = withinEffort(() => callAndLook(state, ...actions));
    return run && run.states.length <= this.mostOpen ? run : undefined;
  }

  view({ state, names }: Pick<Script<Run>, 'state' | 'names'>): View {
    const { callers, observed } = state;
    const [first] = state.split();
    return first.inEachState(() => viewOf(names, callers, (name) => observed.names.process(name)))[0];
  }
}
