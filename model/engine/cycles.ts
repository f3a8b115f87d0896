/**
 * Liveness checking. An obligation is something that must happen in the end, and is "owed" until it does. A
 * counterexample is a lasso: a path (the stem) to a weakly fair cycle along which the obligation stays owed.
 */
import { TooNarrow } from './codec';
import type { Search } from './search';
import type { Move } from './system';

interface Edge<Step> extends Move<Step> {
  readonly to: number;
}

export interface Lasso<Step> {
  readonly stem: Move<Step>[];
  readonly loop: Move<Step>[];
}

/** The states that a search found, with their edges. The search must have used no reduction and one thread. */
export class StateGraph<Step> {
  private readonly edges: Edge<Step>[][] = [];
  /**
   * The internal steps that each state enables. Fairness applies only to them, since no process has to make a
   * call.
   */
  private readonly enabled: Step[][] = [];
  private readonly owed: number[][] = [];

  /** `obligations` gives the numbers of what is owed in the store's state. */
  constructor(
    private readonly search: Search<Step>,
    obligations: () => number[],
    checkBudget: () => void,
  ) {
    const { expander, system } = search;
    for (let state = 0; state < search.states; state++) {
      checkBudget();
      expander.load(state);
      const owed = obligations();
      const internal: Step[] = [];
      const calls: Step[] = [];
      // A state that owes nothing lies on no cycle of interest.
      if (owed.length > 0) {
        system.internalSteps(internal);
        system.calls(calls);
      }
      this.owed.push(owed);
      this.enabled.push(internal);
      this.edges.push([...internal, ...calls].flatMap((step) => this.edgesOf(step)));
    }
  }

  /** Of the fair cycles on which this obligation stays owed, gives the one with the shortest stem. */
  lassoFor(obligation: number): Lasso<Step> | null {
    const owes = (state: number): boolean => this.owed[state].includes(obligation);
    let best: { entry: number; members: Set<number> } | null = null;
    for (const component of this.components(owes)) {
      const entry = component.reduce((least, state) => Math.min(least, state));
      const members = new Set(component);
      if ((best === null || entry < best.entry) && this.isFair(entry, members)) best = { entry, members };
    }
    return (
      best && { stem: this.search.paths().toState(best.entry), loop: this.fairLoop(best.entry, best.members) }
    );
  }

  private edgesOf(step: Step): Edge<Step>[] {
    const { expander, system, states } = this.search;
    const { store } = system;
    const edges: Edge<Step>[] = [];
    do {
      try {
        system.take(step);
        const to = expander.table.intern(expander.packSuccessor(), -1);
        if (to >= 0 && to < states) edges.push({ step, answers: store.choices.answers(), to });
      } catch (error) {
        // A value that does not fit the packing belongs to a state beyond the bound, which the search never
        // stored.
        if (!(error instanceof TooNarrow)) throw error;
      }
      store.undo();
    } while (store.choices.next());
    return edges;
  }

  /** Weak fairness: each internal step is taken somewhere in the component, or disabled somewhere. */
  private isFair(entry: number, members: Set<number>): boolean {
    if (!this.edges[entry].some(({ to }) => members.has(to))) return false;
    return this.enabled[entry].every((step) =>
      [...members].some((state) =>
        this.edges[state].some((edge) => members.has(edge.to) && this.discharges(edge, step)),
      ),
    );
  }

  private discharges(edge: Edge<Step>, step: Step): boolean {
    return edge.step === step || !this.enabled[edge.to].includes(step);
  }

  private fairLoop(entry: number, members: Set<number>): Move<Step>[] {
    const loop: Edge<Step>[] = [];
    const here = (): number => loop.at(-1)?.to ?? entry;
    for (const step of this.enabled[entry]) {
      if (loop.some((edge) => this.discharges(edge, step))) continue;
      loop.push(...this.walk(here(), members, (edge) => this.discharges(edge, step)));
    }
    if (loop.length === 0 || here() !== entry)
      loop.push(...this.walk(here(), members, ({ to }) => to === entry));
    return loop;
  }

  /** The shortest walk within the component that ends with such an edge. */
  private walk(from: number, members: Set<number>, isLast: (edge: Edge<Step>) => boolean): Edge<Step>[] {
    const walks = new Map<number, Edge<Step>[]>([[from, []]]);
    for (const [state, walk] of walks) {
      for (const edge of this.edges[state]) {
        if (!members.has(edge.to)) continue;
        if (isLast(edge)) return [...walk, edge];
        if (!walks.has(edge.to)) walks.set(edge.to, [...walk, edge]);
      }
    }
    throw new Error('a strongly connected component has a walk to each of its edges');
  }

  /** Tarjan's algorithm, without recursion, on the states that pass the test. */
  private *components(includes: (state: number) => boolean): Generator<number[]> {
    const { edges } = this;
    const order = new Int32Array(edges.length);
    const low = new Int32Array(edges.length);
    const nextEdge = new Int32Array(edges.length);
    const done = new Uint8Array(edges.length);
    const open: number[] = [];
    let counter = 0;
    for (let root = 0; root < edges.length; root++) {
      if (order[root] !== 0 || !includes(root)) continue;
      for (const trail = [root]; trail.length > 0;) {
        const state = trail.at(-1)!;
        if (order[state] === 0) {
          order[state] = low[state] = ++counter;
          open.push(state);
        }
        const edge = edges[state][nextEdge[state]++];
        if (edge !== undefined) {
          if (done[edge.to] || !includes(edge.to)) continue;
          if (order[edge.to] === 0) trail.push(edge.to);
          else low[state] = Math.min(low[state], order[edge.to]);
          continue;
        }
        trail.pop();
        if (trail.length > 0) low[trail.at(-1)!] = Math.min(low[trail.at(-1)!], low[state]);
        if (low[state] !== order[state]) continue;
        const component = open.splice(open.lastIndexOf(state));
        for (const member of component) done[member] = 1;
        yield component;
      }
    }
  }
}
