/** Searches every interleaving of a kernel's threads, beside the specification, one number of calls at a time. */
import type { Budget } from '../../engine/budget';
import type { Menu } from '../../refinement/lines';
import { ProductSearch, VisitedPairs } from '../../refinement/product';
import type { Flaw } from './flaws';
import type { Edge, KernelGraph, Vertex } from './graph';
import type { SpecStates, Histories } from './histories';

export interface Node {
  readonly vertex: Vertex;
  readonly specStates: SpecStates;
  readonly menu: Menu;
  readonly parent: Node | null;
  readonly edge: Edge | null;
  /**
   * Where the specification could not match the kernel: at the `step` itself, or at `rest`, because the kernel is
   * quiescent after the step and the specification would not be.
   */
  readonly mismatch: 'step' | 'rest' | null;
  readonly cost: number;
}

/**
 * Among the failing runs with fewest calls, the easiest to read is reported: the one in which calls overlap least
 * and init does least, and then the one with fewest steps. Each step costs 1, plus these penalties.
 */
const costs = { overlap: 1000, overlapWithFork: 4000, stepOfInit: 500 };

export const flawOf = ({ edge, vertex }: Node): Flaw | null => edge?.flaw ?? vertex.flaw;

export function pathTo(last: Node): Edge[] {
  const path: Edge[] = [];
  for (let node = last; node.parent !== null; node = node.parent) path.push(node.edge!);
  return path.reverse();
}

export function firstNode(graph: KernelGraph, histories: Histories, menu: Menu): Node {
  return {
    vertex: graph.initial,
    specStates: histories.initial,
    menu,
    parent: null,
    edge: null,
    mismatch: null,
    cost: 0,
  };
}

export function nodeAfter(
  parent: Node,
  edge: Edge,
  menu: Menu,
  histories: Histories,
  rests: boolean,
  cost = 0,
): Node {
  const stepped = histories.after(parent.specStates, edge.visible);
  const specStates = rests ? histories.atRest(stepped, edge.to.outline) : stepped;
  const mismatch = stepped.states.length === 0 ? 'step' : specStates.states.length === 0 ? 'rest' : null;
  return { vertex: edge.to, specStates, menu, parent, edge, mismatch, cost: parent.cost + cost };
}

export class Interleavings {
  /** Every run of this many calls has been searched. */
  depth = -1;
  /** The node whose steps are being taken. */
  current: Node;
  private readonly search: ProductSearch<Node>;
  private readonly visited: VisitedPairs;

  constructor(
    readonly graph: KernelGraph,
    readonly histories: Histories,
    menu: Menu,
    budget: Budget,
    /** Whether flaws of the code count, or only what programs see. */
    private readonly findsFlaws = true,
  ) {
    this.current = firstNode(graph, histories, menu);
    this.visited = new VisitedPairs(graph.reduces);
    this.search = new ProductSearch<Node>(
      {
        afterCall: (node) => this.afterCall(node),
        withoutCall: (node) => this.afterInternalStep(node),
        differs: (node) => this.isWrong(node),
        visit: (node) => (this.visited.add(node.menu, node.vertex, node.specStates.states) ? node : null),
        costOf: ({ cost }) => cost,
      },
      [],
      budget,
    );
  }

  get states(): number {
    return this.search.nodes;
  }

  get exhausted(): boolean {
    return this.depth > 0 && this.search.exhausted;
  }

  /** Searches the runs with one more call, and yields the nodes at which they fail, cheapest first. */
  *advance(): Generator<Node> {
    yield* this.search.advance(this.depth < 0 ? [this.current] : []);
    this.depth++;
  }

  private afterCall(node: Node): Node[] {
    const { graph } = this;
    const { vertex } = (this.current = node);
    const isForking = vertex.outline.statuses.includes('forking');
    const overlap = graph.rests(vertex) ? 0 : isForking ? costs.overlapWithFork : costs.overlap;
    return node.menu.calls.flatMap(({ call, next }) =>
      graph.canMake(vertex, call)
        ? graph.after(vertex, call).flatMap((edge) => this.along(node, edge, next(), overlap))
        : [],
    );
  }

  private afterInternalStep(node: Node): Node[] {
    this.current = node;
    return this.graph
      .internal(node.vertex)
      .flatMap((edge) =>
        this.along(node, edge, node.menu, edge.visible.actor === 'init' ? costs.stepOfInit : 0),
      );
  }

  /** The node that the edge leads to, unless it has been visited. */
  private along(parent: Node, edge: Edge, menu: Menu, extra: number): Node[] {
    // The kernel is not run past a flaw, because it may well throw there.
    const rests = !(this.findsFlaws && (edge.flaw ?? edge.to.flaw)) && this.graph.rests(edge.to);
    const node = nodeAfter(parent, edge, menu, this.histories, rests, extra + Math.max(edge.steps, 1));
    return this.isWrong(node) || !this.visited.has(menu, node.vertex, node.specStates.states) ? [node] : [];
  }

  private isWrong(node: Node): boolean {
    return node.mismatch !== null || (this.findsFlaws && flawOf(node) !== null);
  }
}
