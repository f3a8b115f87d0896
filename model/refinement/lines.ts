/** The lines with which a trace of one scenario can go on, given the names that it has introduced. */
import type { Action, Call, Observation } from '../../language/trace';
import type { Variant } from '../../spec/variant';
import { observations } from '../../spec/vocabulary';
import type { ObservationName, ResourceKind } from '../../spec/vocabulary';
import type { Sizes } from '../../spec/world';
import type { Resources } from '../oracle/name-table';
import type { Scenario } from '../scenarios/standard';
import { assignments, patternsOf, roomFor } from '../transition-system/alphabet';
import { nthProcessName, nthThreadName, processesOf, renameAction, resourceOf } from '../../language/actions';

export interface Repertoire {
  readonly key: string;
  /** Each with the repertoire after it. */
  readonly calls: readonly { call: Call; next(): Repertoire }[];
  readonly observations: readonly Observation[];
}

/** An observation is made only in a scenario with a call that could change what it shows. */
const prompts: Record<Exclude<ObservationName, 'returns' | 'state'>, (call: Call) => boolean> = {
  signals: ({ args }) => args[1] === 'catch',
  siginfo: ({ args }) => args[0] === 'SIGCHLD' && args[1] === 'catch',
  effects: ({ name }) => /atexit|at_quick|fputs|cleanup|setspecific/.test(name),
  lockers: ({ name }) => name.startsWith('mlock'),
  shm_exists: ({ name }) => name === 'shm_unlink',
  sem_exists: ({ name }) => name === 'sem_unlink',
  writer: ({ name }) => name === 'aio_write',
  eventnames: ({ name }) => name === 'posix_trace_create',
};

/** Names are given in the order of birth, which takes the place of symmetry reduction. None is used twice. */
export class Repertoires {
  readonly sizes: Sizes;
  readonly resources: Resources;
  private readonly patterns: readonly Call[];
  private readonly known = new Map<string, Repertoire>();
  private readonly actions = new Map<string, Action>();

  constructor(scenario: Scenario, variant: Variant) {
    this.patterns = patternsOf(scenario, variant);
    ({ sizes: this.sizes, resources: this.resources } = roomFor(scenario, this.patterns));
  }

  /** `names` are the processes, threads and pipes (as `|X`) so far. */
  of(names: readonly string[] = ['A']): Repertoire {
    const key = names.toSorted().join(' ');
    let repertoire = this.known.get(key);
    if (repertoire === undefined) {
      const threads = names.filter((name) => !name.startsWith('|'));
      const calls = threads.flatMap((actor) =>
        this.patterns.flatMap((pattern) => this.instances(pattern, actor, names)),
      );
      this.known.set(key, (repertoire = { key, calls, observations: this.observations(threads) }));
    }
    return repertoire;
  }

  private instances(pattern: Call, actor: string, names: readonly string[]): Repertoire['calls'] {
    const [owner] = actor.split('.');
    const processes = names.filter((name) => !/[.|]/.test(name));
    const started = names.filter((name) => name.startsWith(`${owner}.`)).length;
    const resource = resourceOf(pattern);
    const pipe = resource?.kind === 'pipes' ? `|${resource.name}` : undefined;
    if (pipe !== undefined && names.includes(pipe) === (pattern.name === 'pipe')) return [];
    if (pattern.name === 'return' && actor !== owner) return [];
    if (pattern.name === 'fork' && processes.length === this.sizes.processes) return [];
    if (pattern.name === 'thread' && started === this.sizes.threads - 1) return [];

    const newcomers: Record<string, string | undefined> = {
      fork: nthProcessName(processes.length),
      thread: `${owner}.${nthThreadName(started)}`,
      pipe,
    };
    const newcomer = newcomers[pattern.name];
    let after: Repertoire | undefined;
    const next = (): Repertoire => (after ??= this.of(newcomer === undefined ? names : [...names, newcomer]));
    return assignments(processesOf(pattern).slice(1), pattern.name === 'fork' ? [newcomer!] : processes).map(
      (chosen) => ({
        call: this.shared(
          renameAction(pattern, {
            process: (name) => chosen.get(name) ?? owner,
            thread: (name) => (name.includes('.') ? newcomer! : actor),
          }),
        ),
        next,
      }),
    );
  }

  private observations(threads: readonly string[]): Observation[] {
    const processes = threads.filter((name) => !name.includes('.'));
    const prompted = Object.entries(prompts).filter(([, prompt]) => this.patterns.some(prompt));
    const names = ['state', ...prompted.map(([name]) => name)] as ObservationName[];
    const blocks = this.patterns.some(
      ({ name, args }) => /^(wait|read|setlkw|semop)/.test(name) && !args.includes('WNOHANG'),
    );
    return [
      ...(blocks ? threads : []).map((actor): Observation => ({
        kind: 'observation',
        name: 'returns',
        actor,
        args: [],
      })),
      ...names.flatMap((name) => {
        const [kind] = observations[name].parameters;
        const subjects =
          kind === 'process' ? processes : [...(this.resources.get(kind as ResourceKind)?.keys() ?? [])];
        return subjects.map((subject): Observation => ({ kind: 'observation', name, args: [subject] }));
      }),
    ];
  }

  /** One object for each call, so that an oracle binds it once. */
  private shared(call: Call): Call {
    const key = JSON.stringify(call);
    if (!this.actions.has(key)) this.actions.set(key, call);
    return this.actions.get(key) as Call;
  }
}
