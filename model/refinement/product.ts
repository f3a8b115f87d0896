/**
 * Breadth-first search of the product of two systems. A node pairs a state of the left system with the set of
 * states that the right system can be in after the same results. Each level adds one call, so the first difference
 * is a shortest one.
 */
import type { Budget } from '../engine/budget';
import { isSubset, type StateSet } from './state-sets';

export interface Product<Node> {
  /** The nodes that one more call leads to. */
  afterCall(node: Node): Iterable<Node>;
  /** The nodes that follow without a call: after an internal step or an observation. */
  withoutCall?(node: Node): Iterable<Node>;
  /** Whether the two sides have differed. Such a node is reported, and not searched further. */
  differs(node: Node): boolean;
  /** Marks the node as visited. Gives the part of it that is new, or null. */
  visit(node: Node): Node | null;
  /** Among the nodes with equally many calls, cheaper ones come first. No step may lower it. */
  costOf?(node: Node): number;
}

export class ProductSearch<Node> {
  /** The new nodes of the level that is being searched, and the number of all before it. */
  private level: Node[] = [];
  private earlier = 0;

  constructor(
    private readonly product: Product<Node>,
    /** The new nodes of the last level. */
    private frontier: readonly Node[],
    private readonly budget?: Budget,
  ) {}

  /** How many nodes have been visited. */
  get nodes(): number {
    return this.earlier + this.level.length;
  }

  /** True if no longer run can reach a new node. */
  get exhausted(): boolean {
    return this.frontier.length === 0;
  }

  /** Searches the next level, to which the `seeds` also belong, and yields each node at which the sides differ. */
  *advance(seeds: Iterable<Node> = []): Generator<Node> {
    const { product } = this;
    this.earlier = this.nodes;
    const level: Node[] = (this.level = []);
    /** By cost, the nodes that must wait for cheaper ones. */
    const waiting: Node[][] = [];
    let cost = 0;
    let expanded = 0;

    function* take(nodes: Iterable<Node>): Generator<Node> {
      for (const node of nodes) {
        const own = product.costOf?.(node) ?? 0;
        if (own > cost) (waiting[own] ??= []).push(node);
        else if (product.differs(node)) yield node;
        else {
          const fresh = product.visit(node);
          if (fresh !== null) level.push(fresh);
        }
      }
    }

    yield* take(seeds);
    for (const node of this.frontier) {
      this.checkBudget();
      yield* take(product.afterCall(node));
    }
    for (; expanded < level.length || cost < waiting.length; cost++) {
      yield* take(waiting[cost] ?? []);
      delete waiting[cost];
      for (; expanded < level.length; expanded++) {
        this.checkBudget();
        yield* take(product.withoutCall?.(level[expanded]) ?? []);
      }
    }
    this.frontier = level;
  }

  private checkBudget(): void {
    this.budget?.checkTime();
    this.budget?.checkHeap();
  }
}

/**
 * The pairs that a search has visited, kept apart by a context such as the names in use. If the right side can
 * match everything that the left does from one set of states, it can also do so from any superset. So with
 * `byInclusion`, a pair counts as visited once the same left state has been visited with a subset.
 */
export class VisitedPairs {
  private readonly sets = new Map<object, Map<unknown, StateSet[]>>();

  constructor(private readonly byInclusion: boolean) {}

  has(context: object, left: unknown, right: StateSet): boolean {
    const sets = this.sets.get(context)?.get(left);
    return (
      sets !== undefined && sets.some((set) => set === right || (this.byInclusion && isSubset(set, right)))
    );
  }

  /** Gives whether the pair is new. */
  add(context: object, left: unknown, right: StateSet): boolean {
    if (this.has(context, left, right)) return false;
    let byLeft = this.sets.get(context);
    if (byLeft === undefined) this.sets.set(context, (byLeft = new Map()));
    const others = byLeft.get(left) ?? [];
    byLeft.set(left, [...(this.byInclusion ? others.filter((set) => !isSubset(right, set)) : others), right]);
    return true;
  }
}
