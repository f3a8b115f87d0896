/** Takes a script through the oracle line by line, keeping to lines that every conforming system can run. */
import { nthProcessName, nthThreadName, processOf } from '../../traces/actions';
import { formatAction } from '../../traces/format';
import { noResult } from '../../traces/results';
import type { Action, Observation, Trace } from '../../traces/trace';
import { newcomerOf } from '../../traces/traits';
import { withAllowedResults } from '../../model/oracle/annotate';
import { logOf, threadLogOf } from '../../model/oracle/logs';
import { visibleLife } from '../../model/oracle/observations';
import { Oracle, statesOf, type State } from '../../model/oracle/oracle';
import { resourceNames } from '../../model/random/draw';
import { canCall } from '../../model/semantics/step';
import type { ClauseId } from '../../spec/clauses';
import { NoVerdictError } from '../../spec/errors';
import type { Variant } from '../../spec/variant';
import { resourceKinds, type ObservationName } from '../../spec/vocabulary';

/** A script has the names of `nthProcessName`, `nthThreadName` and `resourceNames`, up to these. */
export const room = { processes: 6, threads: 3, childSignals: 8 };

export const observation = (name: ObservationName, subject: string): Observation =>
  name === 'returns'
    ? { kind: 'observation', name, actor: subject, args: [] }
    : { kind: 'observation', name, args: [subject] };

/** Null if the oracle meets too many states. */
export function withinBounds<T>(work: () => T): T | null {
  try {
    return work();
  } catch (error) {
    if (error instanceof NoVerdictError) return null;
    throw error;
  }
}

/** One world with room for any script, since a world costs more to build than a script to run. */
export class Runner {
  readonly oracle: Oracle;
  private readonly actions = new Map<string, Action>();

  constructor(readonly variant: Variant) {
    const resources = new Map(
      resourceKinds.map((kind) => [kind, new Map(resourceNames[kind].map((name, at) => [name, at]))]),
    );
    const sizes = Object.fromEntries([...resources].map(([kind, { size }]) => [kind, size]));
    this.oracle = new Oracle(variant, 'settled', { ...room, ...sizes }, resources);
    const { names, world } = this.oracle;
    for (let born = 0; born < room.processes; born++) {
      const name = nthProcessName(born);
      if (born > 0) names.assign(name, world.processes[born + 1]);
      for (let own = 0; own < room.threads - 1; own++) names.thread(`${name}.${nthThreadName(own)}`);
    }
  }

  start(): Run {
    return new Run(this, null, [], [], this.oracle.initial, new Set());
  }

  /** One object for each action, so that the oracle binds it once. */
  shared(action: Action): Action {
    const text = formatAction(action);
    if (!this.actions.has(text)) this.actions.set(text, action);
    return this.actions.get(text)!;
  }
}

/** The lines so far, with every state that they can lead to. It never changes. */
export class Run {
  /** Every thread that was started: `P` or `P.t`. */
  readonly threads: readonly string[];
  private known?: { lives: string[]; callers: string[]; news: Observation[] };

  constructor(
    readonly runner: Runner,
    readonly previous: Run | null,
    /** The last line, with what it can show and the clauses that fire in it. */
    readonly actions: readonly Action[],
    readonly allowed: string[][],
    readonly states: readonly State[],
    readonly fired: ReadonlySet<ClauseId>,
  ) {
    const born = actions.flatMap((action) => newcomerOf(action) ?? []).filter(({ kind }) => kind !== 'pipe');
    const earlier = previous?.threads ?? ['A'];
    this.threads = born.length === 0 ? earlier : [...earlier, ...born.map(({ name }) => name)];
  }

  /** The last line's result, if only one is allowed. */
  get result(): string | undefined {
    return this.allowed.length === 1 ? this.allowed[0][0] : undefined;
  }

  get processes(): string[] {
    return this.threads.filter((name) => name === processOf(name));
  }

  /** The threads that can make a call on every conforming system. */
  get callers(): readonly string[] {
    return this.survey().callers;
  }

  /** The runs that end at each line after this earlier one. */
  since(earlier: Run | null = null): Run[] {
    return this === earlier || this.previous === null ? [] : [...this.previous.since(earlier), this];
  }

  /** With an arrow where one result is allowed, and a comment where several are. */
  get trace(): Trace {
    const runs = this.since();
    return withAllowedResults(
      { mode: 'settled', lines: runs.map((run) => ({ actions: [...run.actions] })) },
      runs,
    );
  }

  /** Reads the world in each state. */
  inEachState<T>(read: () => T): T[] {
    const { oracle } = this.runner;
    oracle.claimWorld();
    return this.states.map((state) => (oracle.world.store.load(state), read()));
  }

  /** One more line; null if its caller may be stopped, blocked or dead. */
  then(...line: Action[]): Run | null {
    const { runner } = this;
    const { oracle } = runner;
    const actions = line.map((action) => runner.shared(action));
    const fired = new Set<ClauseId>();
    oracle.world.listener = (clause, _subject, acted) => acted && fired.add(clause);
    try {
      const each = this.states.map((state) => oracle.outcomes([state], { actions }));
      if (each.some((outcomes) => outcomes.length === 0)) return null;
      const outcomes = each.flat();
      const allowed = [...new Map(outcomes.map(({ results }) => [results.join(), [...results]])).values()];
      return new Run(runner, this, actions, allowed.sort(), statesOf(outcomes), fired);
    } finally {
      oracle.world.listener = null;
    }
  }

  /** The calls, and then a look at all that they changed, before a later line can hide it. */
  call(...calls: Action[]): Run | null {
    const made = this.then(...calls);
    if (made === null) return null;
    const [before, { lives, news }] = [this.survey().lives, made.survey()];
    const changed = made.processes.filter((_, at) => lives[at] !== (before[at] ?? 'running'));
    return [...changed.map((name) => observation('state', name)), ...news].reduce((run, look) => {
      const next = run.then(look);
      // Which of several sleepers goes on may be open, and one that has died has nothing to tell.
      const isIdle = look.name === 'returns' && ['blocks', noResult, undefined].includes(next?.result);
      return next === null || isIdle ? run : next;
    }, made);
  }

  private survey(): NonNullable<Run['known']> {
    if (this.known !== undefined) return this.known;
    const { names } = this.runner.oracle;
    const { processes, threads } = this;
    const lives = processes.map(() => new Set<string>());
    const busy = new Set<string>();
    const news = new Map<string, Observation>();
    const note = (name: ObservationName, subject: string): unknown =>
      news.set(`${name} ${subject}`, observation(name, subject));
    this.inEachState(() => {
      for (const name of threads) {
        const thread = names.thread(name);
        const log = threadLogOf(thread);
        if (!canCall(thread) || log.awaiting || log.started !== 0) busy.add(name);
        if (log.result !== 0) note('returns', name);
      }
      processes.forEach((name, at) => {
        const process = names.process(name);
        const { handled, effects } = logOf(process);
        lives[at].add(visibleLife(process));
        if (!handled.isEmpty) note('signals', name);
        if (handled.has('SIGCHLD')) note('siginfo', name);
        if (!effects.isEmpty) note('effects', name);
      });
    });
    return (this.known = {
      lives: lives.map((each) => [...each].sort().join()),
      callers: threads.filter((name) => !busy.has(name)),
      news: [...news.values()],
    });
  }
}
