/** The states of a kernel in one small world, and its steps between them, each with what a program sees of it. */
import { formatResult, noResult } from '../../../traces/results';
import type { Call, Observation } from '../../../traces/trace';
import { forks } from '../../../traces/traits';
import type { Variant } from '../../../spec/variant';
import type { World } from '../../../spec/world';
import { ObservedWorld } from '../../oracle/observed-world';
import type { NamedRoom } from '../../oracle/room';
import { ModelError } from '../../semantics/model-error';
import { Texts } from '../../oracle/logs';
import type { Step } from '../../semantics/step';
import { contexts, type Context } from '../run/context';
import type { Processor } from '../run/processor';
import { programOf, type Program } from '../run/program';
import { restingAmong } from '../../semantics/resting';
import { flawOfState, type Flaw } from './flaws';

/** What a program sees of one step. These are interned, so equal ones are the same object. */
export interface VisibleStep {
  readonly actor: string;
  /** The call that this step begins, if any. */
  readonly call: Call | null;
  /** The result of the actor's call, if the call returns in this step. */
  readonly result: string | undefined;
  /**
   * Whether this step starts the new thread of a fork or a thread creation. That call must then have taken effect.
   */
  readonly starts: boolean;
  /**
   * What each of the graph's observations shows after the step. An entry is null if the observer would have to wait
   * for a lock, or the process does not exist yet.
   */
  readonly seen: readonly (string | null)[];
}

export interface Edge {
  readonly to: Vertex;
  readonly step: Step;
  readonly answers: readonly number[];
  /** The number of kernel steps that were merged into this edge. */
  readonly steps: number;
  readonly visible: VisibleStep;
  readonly flaw: Flaw | null;
}

/** `free`: in user mode. `calling`: inside a call. `forking`: inside a call that creates a process or a thread. */
export type ThreadStatus = 'none' | 'free' | 'calling' | 'forking' | 'trapped' | 'stopped';

/**
 * The part of a state that is visible from outside the kernel. These are interned, so equal ones are the same
 * object.
 */
export interface Outline {
  /** The status of each thread in `room.actors`. */
  readonly statuses: readonly ThreadStatus[];
  /** The life-cycle state of each process, by slot; null for a process that has not been born. */
  readonly lives: readonly (string | null)[];
}

export interface Vertex {
  readonly state: string;
  readonly outline: Outline;
  readonly flaw: Flaw | null;
  internal: readonly Edge[] | undefined;
  calls: Map<Call, readonly Edge[]> | undefined;
  rests: boolean | undefined;
}

/**
 * To check that the kernel is deterministic, some steps are run twice: all of the `first` steps, and then one in
 * every `oneIn`.
 */
const repeats = { first: 2000, oneIn: 32 };

function interned<T>(known: Map<string, T>, key: string, make: () => T): T {
  let value = known.get(key);
  if (value === undefined) known.set(key, (value = make()));
  return value;
}

export class KernelGraph {
  readonly observed: ObservedWorld;
  readonly world: World;
  readonly program: Program;
  readonly processor: Processor;
  readonly observations: readonly Observation[];
  readonly texts = new Texts();
  readonly initial: Vertex;
  transitions = 0;
  /** Whether some step has misused a lock, or touched a field without its lock. */
  hasMisuse = false;
  /** The step that was being taken, if one has thrown. */
  failed: { from: Vertex; step: Step } | null = null;
  private readonly actors: readonly Context[];
  private readonly vertices = new Map<string, Vertex>();
  private readonly visibles = new Map<string, VisibleStep>();
  private readonly outlines = new Map<string, Outline>();

  constructor(
    readonly variant: Variant,
    readonly room: NamedRoom,
    readonly reduces: boolean,
  ) {
    this.observed = new ObservedWorld(variant, room, { texts: this.texts });
    this.world = this.observed.world;
    this.program = programOf(variant)!;
    this.processor = this.program.processorOf(this.world);
    this.actors = room.actors.map((name) => this.processor.contextOf(this.observed.names.thread(name)));
    const names = this.program.served.has('sigaction')
      ? (['state', 'signals', 'siginfo'] as const)
      : (['state'] as const);
    this.observations = names.flatMap((name) =>
      room.actors
        .slice(0, room.sizes.processes)
        .map((process): Observation => ({ kind: 'observation', name, args: [process] })),
    );
    this.load(this.observed.initial);
    this.initial = this.vertexHere();
  }

  /** Loads a state. The world is shared with every oracle of the same size, so it must be claimed first. */
  load(state: string): void {
    this.observed.claim();
    this.world.store.load(state);
  }

  /** Only a thread in user mode makes a call, and only about processes that have begun to run. */
  canMake({ outline }: Vertex, call: Call): boolean {
    if (outline.statuses[this.room.actors.indexOf(call.actor)] !== 'free') return false;
    return (
      forks(call) || this.observed.bind(call).targets.every(({ index }) => outline.lives[index] !== null)
    );
  }

  after(from: Vertex, call: Call): readonly Edge[] {
    let edges = (from.calls ??= new Map()).get(call);
    if (edges === undefined) {
      this.load(from.state);
      from.calls.set(call, (edges = this.edgesOf(from, this.observed.bind(call))));
    }
    return edges;
  }

  internal(from: Vertex): readonly Edge[] {
    if (from.internal !== undefined) return from.internal;
    this.load(from.state);
    return (from.internal = this.observed.internalSteps().flatMap((step) => this.edgesOf(from, step)));
  }

  /** Whether the kernel is quiescent: nothing that a program could see will happen until a program makes a call. */
  rests(vertex: Vertex): boolean {
    // Fast path: follow the first edge from each state. If that reaches a quiescent state, as it usually does, no
    // earlier state on the path is quiescent. Only a cycle needs the search for strongly connected components.
    const way = new Set<Vertex>();
    let last = vertex;
    while (last.rests === undefined && !way.has(last)) {
      const [edge] = this.internal(last);
      if (edge === undefined) last.rests = true;
      else way.add(last);
      last = edge?.to ?? last;
    }
    if (last.rests !== undefined) for (const each of way) each.rests = false;
    else {
      const successors = (each: Vertex): Vertex[] => this.internal(each).map(({ to }) => to);
      for (const [each, rests] of restingAmong([vertex], successors)) each.rests = rests;
    }
    return vertex.rests!;
  }

  /** Gives the vertex of the world's current state. */
  vertexHere(): Vertex {
    const state = this.world.store.saveSinceLoad();
    return interned(this.vertices, state, () => ({
      state,
      outline: this.outlineHere(),
      flaw: flawOfState(this.processor, this.program),
      internal: undefined,
      calls: undefined,
      rests: undefined,
    }));
  }

  /** Runs the step once, with the store's current nondeterministic choices, and gives its result. */
  take(step: Step): string {
    const { processor, observed } = this;
    processor.merging.isOn = this.reduces;
    try {
      return observed.take(step);
    } finally {
      processor.merging.isOn = false;
    }
  }

  private edgesOf(from: Vertex, step: Step): Edge[] {
    const { store } = this.world;
    const edges: Edge[] = [];
    this.failed = { from, step };
    do {
      if (++this.transitions < repeats.first || this.transitions % repeats.oneIn === 0)
        this.checkRepeatable(step);
      edges.push(this.edgeOf(step));
      store.undo();
    } while (store.choices.next());
    this.failed = null;
    return edges;
  }

  private checkRepeatable(step: Step): void {
    const { store } = this.world;
    const [first, second] = [0, 1].map(() => {
      const result = this.take(step);
      const outcome = `${result} ${this.world.events.map((event) => Object.values(event).map((part) => formatResult(part as string)))} ${store.saveSinceLoad()}`;
      store.undo();
      store.choices.position = 0;
      return outcome;
    });
    if (first === second) return;
    throw new ModelError(
      'the kernel',
      'is not deterministic: run twice from one state, a step did two different things. Keep state in its tables, and choose with anyOf.',
    );
  }

  private edgeOf(step: Step): Edge {
    const { world, processor, observed } = this;
    const thread = step.thread!;
    const call = step.action.kind === 'call' ? step.action : null;
    const started = this.actors.filter(({ cells }) => cells.alive).length;
    const wasAlive = processor.contextOf(thread).cells.alive;
    let result: string | undefined = this.take(step);
    for (const event of world.events) if (event.kind === 'returned') result = formatResult(event.result);
    if (result === 'blocks' || result === noResult) result = undefined;
    const ended = Number(wasAlive && !processor.contextOf(thread).cells.alive);
    const starts = this.actors.filter(({ cells }) => cells.alive).length + ended > started;
    const seen = this.observations.map((each) => {
      const process = observed.names.process(each.args[0]);
      const canSee = each.name === 'state' ? processor.isVisible[process.index] : contexts(process).born;
      return canSee ? observed.look(each) : null;
    });
    this.hasMisuse ||= processor.misuse !== null;
    const actor = observed.names.threadName(thread);
    const key = `${actor} ${call?.name} ${call?.args} ${result} ${starts} ${seen}`;
    return {
      step,
      answers: world.store.choices.answers(),
      steps: processor.merging.steps,
      flaw: processor.misuse,
      visible: interned(this.visibles, key, () => ({ actor, call, result, starts, seen })),
      to: this.vertexHere(),
    };
  }

  private outlineHere(): Outline {
    const statuses = this.actors.map(({ thread, cells }): ThreadStatus => {
      // A thread may be stopped as it enters exit, and has then not ended.
      if (cells.alive && thread.owner.life === 'stopped') return 'stopped';
      if (!thread.exists) return 'none';
      if (thread.blockedIn !== 'call') return thread.blockedIn === null ? 'free' : 'trapped';
      return ['fork', 'thread'].includes(this.program.routines[cells.routine].name) ? 'forking' : 'calling';
    });
    const lives = this.world.processes.map((process) => (contexts(process).born ? process.life : null));
    return interned(this.outlines, `${statuses} ${lives}`, () => ({ statuses, lives }));
  }
}
