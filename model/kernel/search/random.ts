/** Longer runs of a kernel, in a larger world and with every form of its calls, each in one random interleaving. */
import { formatAction } from '../../../traces/format';
import { settle } from '../../../traces/trace';
import type { Variant } from '../../../spec/variant';
import { ScriptArbitrary, type Goal, type Plan } from '../../random/arbitrary';
import { CallSource, viewOf, type View, type Wanted } from '../../random/calls';
import { choicesFrom, geometric, pick, type Choose } from '../../random/choices';
import { everyPattern } from '../../random/draw';
import { ScriptNames, type Bounds } from '../../random/names';
import { hole, type Executor, type Script } from '../../random/script';
import type { ScriptLine } from '../../replay/scripts';
import { isAvailable } from '../../semantics/patterns';
import type { Scenario } from '../../semantics/scenarios/scenario';
import type { Menu } from '../../refinement/lines';
import { programOf } from '../run/program';
import type { Edge, KernelGraph } from './graph';
import type { Histories } from './histories';
import { firstNode, flawOf, nodeAfter, pathTo, type Node } from './interleavings';

/** The most calls in progress at once. Each further one multiplies the specification's states. */
const mostOverlapping = 3;
/** After this many steps without a call, check whether the kernel is in a loop that it cannot leave. */
const stepsBeforeLoopCheck = 100;

export function wideScenario(variant: Variant): Scenario {
  const { served } = programOf(variant)!;
  return {
    id: 'random',
    description: '',
    processes: 5,
    threads: served.has('thread') ? 3 : 1,
    maxCalls: 14,
    calls: [...served.keys()].flatMap((name) => everyPattern(name).map(formatAction)),
  };
}

interface Position {
  readonly node: Node;
  /** How many calls have begun since the kernel last came to rest. */
  readonly overlapping: number;
}

export class RandomRuns implements Executor<Position>, Goal<Position> {
  readonly calls: CallSource;
  readonly bounds: Bounds;
  readonly initial: Position;
  /** The node whose steps are being taken. */
  current: Node;

  constructor(
    private readonly graph: KernelGraph,
    private readonly histories: Histories,
    { processes, threads = 1, maxCalls }: Scenario,
  ) {
    this.calls = new CallSource((call) => isAvailable(call, graph.variant));
    this.bounds = { processes, threads, resources: 1, calls: maxCalls };
    this.current = firstNode(graph, histories, { calls: [], observations: [] });
    this.initial = { node: this.current, overlapping: 0 };
  }

  /** Makes one run of the seed, and gives the node at which it goes wrong, if it does. */
  run(seed: number, number: number): Node | undefined {
    const script = new ScriptArbitrary(this, this).nth(seed, number);
    return script.hasFailed ? script.state.node : undefined;
  }

  plan(choose: Choose): Plan<Position> {
    const odds = pick([2, 4, 12], choose);
    const wanted: Wanted[] = ['any', 'any', 'any', 'any', 'fork', 'ending'];
    const holes = Array.from({ length: this.bounds.calls }, () => hole(pick(wanted, choose)));
    const pieces = [...holes, { actions: [settle] }];
    return { pieces, focus: this.calls.focus(choose), schedule: () => geometric(odds, choose) };
  }

  after(
    { state }: Script<Position>,
    { actions: [call], seed = 0, steps = Infinity }: ScriptLine,
  ): Position | undefined {
    const { graph } = this;
    const choose = choicesFrom(seed);
    let { overlapping } = state;
    this.current = state.node;
    if (call.kind === 'call') {
      if (!graph.canMake(state.node.vertex, call)) return undefined;
      this.take(pick(graph.after(state.node.vertex, call), choose), 0);
      overlapping++;
    }
    for (let taken = 0; !this.hasFailed({ node: this.current }); taken++) {
      const { vertex, edge } = this.current;
      const internal = graph.internal(vertex);
      if (internal.length === 0 || vertex.rests) return { node: this.current, overlapping: 0 };
      if (taken >= steps && overlapping < mostOverlapping && vertex.outline.statuses.includes('free')) break;
      // Prefer the thread that ran last, so that some runs delay the other threads for a long time.
      const same = internal.filter(({ visible }) => visible.actor === edge?.visible.actor);
      this.take(pick(same.length > 0 && choose(3) > 0 ? same : internal, choose), taken);
    }
    return { node: this.current, overlapping };
  }

  view({ state: { node }, names }: Script<Position>): View {
    const { graph } = this;
    const callers = graph.room.actors.filter((_, at) => node.vertex.outline.statuses[at] === 'free');
    graph.load(node.vertex.state);
    return viewOf(names, callers, (name) => graph.observed.names.process(name));
  }

  hasFailed({ node }: Pick<Position, 'node'>): boolean {
    return node.mismatch !== null || flawOf(node) !== null;
  }

  private take(edge: Edge, stepsSinceCall: number): void {
    const { graph, current } = this;
    const rests =
      (edge.flaw ?? edge.to.flaw) === null &&
      (graph.internal(edge.to).length === 0 ||
        (stepsSinceCall > stepsBeforeLoopCheck ? graph.rests(edge.to) : edge.to.rests));
    this.current = nodeAfter(current, edge, current.menu, this.histories, rests === true);
  }
}

/** Gives a menu of all the subsequences of the run's calls. A breadth-first search of that menu shrinks the run. */
export function menuOfRun(node: Node): Menu {
  const script = pathTo(node).flatMap(({ visible }) => visible.call ?? []);
  const known = new Map<string, Menu>();
  const from = (start: number, names: ScriptNames): Menu => {
    const key = `${start} ${names.threads} ${names.resources('pipes')}`;
    const calls = script.flatMap((call, at) =>
      at >= start && names.knows(call) ? { call, next: () => from(at + 1, names.after(call)) } : [],
    );
    if (!known.has(key)) known.set(key, { calls, observations: [] });
    return known.get(key)!;
  };
  return from(0, ScriptNames.of([]));
}
