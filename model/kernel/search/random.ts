/** Longer runs of a kernel, in a larger world and with every form of its calls, drawn at random. */
import { formatAction } from '../../../traces/format';
import { processesOf, resourceOf } from '../../../traces/actions';
import type { Call } from '../../../traces/trace';
import { forks, isEnding, isWait, newcomerOf, stops } from '../../../traces/traits';
import type { Variant } from '../../../spec/variant';
import { everyPattern, pick, type Choose } from '../../random/draw';
import type { Scenario } from '../../semantics/scenarios/scenario';
import { programOf } from '../run/program';
import type { KernelGraph } from './graph';
import type { Histories } from './histories';
import { firstNode, flawOf, nodeAfter, pathTo, type Menu, type Node } from './interleavings';

/** The specification's states multiply with the calls that are under way. */
const mostOverlapping = 3;
/** After so many steps without a call, the run may be going round. */
const patience = 100;

export function wideScenario(variant: Variant): Scenario {
  const { served } = programOf(variant)!;
  return {
    id: 'random',
    description: '',
    processes: 5,
    threads: served.has('thread') ? 3 : 1,
    maxCalls: 14,
    calls: [...served.keys()].flatMap((name) => everyPattern(name, 1).map(formatAction)),
  };
}

export class RandomRuns {
  /** The end of the present run. */
  current: Node;
  private readonly byName = new Map<Menu, Menu['calls'][]>();

  constructor(
    private readonly graph: KernelGraph,
    private readonly histories: Histories,
    private readonly menu: Menu,
    private readonly mostCalls: number,
  ) {
    this.current = firstNode(graph, histories, menu);
  }

  /** Gives the node at which the run goes wrong, if it does. */
  run(choose: Choose): Node | undefined {
    const { graph, histories } = this;
    const eagerness = pick([2, 4, 12], choose);
    this.current = firstNode(graph, histories, this.menu);
    for (let calls = 0, steps = 0, overlapping = 0, last = ''; ;) {
      const node = this.current;
      if (node.parting !== null || flawOf(node) !== null) return node;
      const internal = graph.internal(node.vertex);
      const rests = internal.length === 0 || node.vertex.rests === true;
      if (rests) overlapping = 0;
      const mayCall = calls < this.mostCalls && overlapping < mostOverlapping;
      const entry = mayCall && (rests || choose(eagerness) === 0) ? this.draw(node, choose) : undefined;
      if (entry === undefined && rests) return undefined;
      // A thread tends to keep running, so that others are held up for long.
      const same = choose(3) === 0 ? [] : internal.filter(({ happening }) => happening.actor === last);
      const edge = pick(
        entry ? graph.after(node.vertex, entry.call) : same.length > 0 ? same : internal,
        choose,
      );
      [calls, steps, overlapping] = entry ? [calls + 1, 0, overlapping + 1] : [calls, steps + 1, overlapping];
      last = edge.happening.actor;
      const isSound = (edge.flaw ?? edge.to.flaw) === null;
      const isOver =
        isSound &&
        (graph.internal(edge.to).length === 0 || (steps > patience ? graph.rests(edge.to) : edge.to.rests));
      this.current = nodeAfter(node, edge, entry?.next() ?? node.menu, histories, isOver === true);
    }
  }

  private draw({ menu, vertex }: Node, choose: Choose): Menu['calls'][number] | undefined {
    const groups = this.groupsOf(menu);
    const callers = vertex.outline.stances.filter((stance) => stance === 'free').length;
    for (let tries = callers === 0 ? 0 : 60; tries > 0; tries--) {
      const entry = pick(pick(groups, choose), choose);
      // The end of the last process would be the end of the run.
      if (callers === 1 && (isEnding(entry.call) || stops(entry.call)) && choose(8) > 0) continue;
      if (this.graph.canMake(vertex, entry.call)) return entry;
    }
    return undefined;
  }

  /** One group for each call, whatever its number of forms; forks, endings and waits weigh more. */
  private groupsOf(menu: Menu): Menu['calls'][] {
    if (!this.byName.has(menu)) {
      const names = [...new Set(menu.calls.map(({ call }) => call.name))];
      const where = (test: (call: Call) => boolean): Menu['calls'] =>
        menu.calls.filter(({ call }) => test(call));
      const own = names.map((name) =>
        where((call) => call.name === name && (!isEnding(call) || call.args.length !== 1)),
      );
      const groups = [...own, ...[forks, forks, isEnding, isEnding, isWait].map(where)];
      this.byName.set(
        menu,
        groups.filter(({ length }) => length > 0),
      );
    }
    return this.byName.get(menu)!;
  }
}

/** The calls of a run, in their order, of which any may be left out. */
export function menuOfRun(node: Node): Menu {
  const script = pathTo(node).flatMap(({ happening }) => happening.call ?? []);
  const pipeOf = (call: Call): string[] =>
    resourceOf(call)?.kind === 'pipes' ? [`|${resourceOf(call)!.name}`] : [];
  const known = new Map<string, Menu>();
  const from = (start: number, names: readonly string[]): Menu => {
    const key = `${start} ${names}`;
    const calls = script.slice(start).flatMap((call, at) => {
      const made = newcomerOf(call)?.kind === 'pipe' ? pipeOf(call)[0] : newcomerOf(call)?.name;
      const isKnown = [...processesOf(call), ...pipeOf(call)].every(
        (name) => name === made || names.includes(name),
      );
      return isKnown
        ? { call, next: () => from(start + at + 1, made === undefined ? names : [...names, made]) }
        : [];
    });
    if (!known.has(key)) known.set(key, { calls });
    return known.get(key)!;
  };
  return from(0, ['A']);
}
