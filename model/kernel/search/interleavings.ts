/** Searches every interleaving of a kernel's threads, beside the specification, one number of calls at a time. */
import type { Call } from '../../../traces/trace';
import type { Budget } from '../../engine/budget';
import type { Flaw } from './flaws';
import type { Edge, KernelGraph, Vertex } from './graph';
import { isSubset, type Agreeing, type Histories } from './histories';

/** The calls with which a run can go on, each with those that can follow it. */
export interface Menu {
  readonly calls: readonly { call: Call; next(): Menu }[];
}

export interface Node {
  readonly vertex: Vertex;
  readonly agreeing: Agreeing;
  readonly menu: Menu;
  readonly parent: Node | null;
  readonly edge: Edge | null;
  /** What the specification could not follow, if anything: the step, or that nothing more happens after it. */
  readonly parting: 'step' | 'rest' | null;
  readonly cost: number;
}

/** Of the runs with fewest calls, that is told in which they overlap least and init does least, and then that with fewest steps. */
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
    agreeing: histories.initial,
    menu,
    parent: null,
    edge: null,
    parting: null,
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
  const stepped = histories.after(parent.agreeing, edge.happening);
  const agreeing = rests ? histories.atRest(stepped, edge.to.outline) : stepped;
  const parting = stepped.states.length === 0 ? 'step' : agreeing.states.length === 0 ? 'rest' : null;
  return { vertex: edge.to, agreeing, menu, parent, edge, parting, cost: parent.cost + cost };
}

export class Interleavings {
  /** Every run of this many calls has been searched. */
  depth = -1;
  states = 0;
  /** The node whose steps are being taken. */
  current: Node;
  private frontier: Node[] = [];
  /** The nodes of the present level that are still to be searched, by cost. */
  private queue: Node[][] = [];
  private readonly visited = new Map<Menu, Map<Vertex, Agreeing[]>>();

  constructor(
    readonly graph: KernelGraph,
    readonly histories: Histories,
    menu: Menu,
    private readonly budget: Budget,
    /** Whether flaws of the code count, or only what programs see. */
    private readonly findsFlaws = true,
  ) {
    this.current = firstNode(graph, histories, menu);
  }

  get exhausted(): boolean {
    return this.depth > 0 && this.frontier.length === 0;
  }

  /** Searches the runs with one more call, and yields where each of them goes wrong, cheapest first. */
  *advance(): Generator<Node> {
    const { graph } = this;
    this.queue = this.depth < 0 ? [[this.current]] : [];
    for (const node of this.frontier) {
      this.checkBudget();
      this.makeCalls(node);
    }
    this.frontier = [];
    for (let cost = 0; cost < this.queue.length; cost++) {
      for (const node of this.queue[cost] ?? []) {
        if (this.isWrong(node)) yield node;
        else if (!this.isVisited(node, true)) {
          this.states++;
          this.checkBudget();
          this.frontier.push((this.current = node));
          for (const edge of graph.internal(node.vertex))
            this.offer(node, edge, node.menu, edge.happening.actor === 'init' ? costs.stepOfInit : 0);
        }
      }
      delete this.queue[cost];
    }
    this.depth++;
  }

  private makeCalls(node: Node): void {
    const { graph } = this;
    const { vertex } = (this.current = node);
    const isForking = vertex.outline.stances.includes('forking');
    const overlap = graph.rests(vertex) ? 0 : isForking ? costs.overlapWithFork : costs.overlap;
    for (const { call, next } of node.menu.calls) {
      if (!graph.canMake(vertex, call)) continue;
      for (const edge of graph.after(vertex, call)) this.offer(node, edge, next(), overlap);
    }
  }

  private offer(parent: Node, edge: Edge, menu: Menu, extra: number): void {
    // What the code does after a flaw is of no interest, and may well throw.
    const rests = !(this.findsFlaws && (edge.flaw ?? edge.to.flaw)) && this.graph.rests(edge.to);
    const node = nodeAfter(parent, edge, menu, this.histories, rests, extra + Math.max(edge.steps, 1));
    if (this.isWrong(node) || !this.isVisited(node, false)) (this.queue[node.cost] ??= []).push(node);
  }

  private isWrong(node: Node): boolean {
    return node.parting !== null || (this.findsFlaws && flawOf(node) !== null);
  }

  /** With fewer of the specification's states to agree with, a run goes wrong no later. */
  private isVisited({ menu, vertex, agreeing }: Node, marks: boolean): boolean {
    let byVertex = this.visited.get(menu);
    if (byVertex === undefined) this.visited.set(menu, (byVertex = new Map()));
    const sets = byVertex.get(vertex) ?? [];
    if (sets.some((set) => set === agreeing || (this.graph.reduces && isSubset(set, agreeing)))) return true;
    if (marks) byVertex.set(vertex, [...sets, agreeing]);
    return false;
  }

  private checkBudget(): void {
    this.budget.checkTime();
    this.budget.checkHeap();
  }
}
