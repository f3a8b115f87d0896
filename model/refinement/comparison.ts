/**
 * Runs two oracles side by side over every trace of a scenario, shortest first. A node holds the states
 * that each side can be in after some trace; where one side can show what the other cannot, they differ.
 */
import { traceOf } from '../../traces/edits';
import { noResult } from '../../traces/results';
import { settle, signatureOf, type Action, type Observation, type Trace } from '../../traces/trace';
import type { Variant } from '../../spec/variant';
import { ModelError } from '../semantics/model-error';
import { Texts } from '../oracle/logs';
import { nothingToSee, Oracle, type Outcome, type State } from '../oracle/oracle';
import type { Scenario } from '../semantics/scenarios/scenario';
import { OutOfBudget, type Budget } from '../engine/budget';
import { Antichain } from './antichain';
import { Repertoires, type Repertoire } from './lines';

export type Side = 0 | 1;
export type ComparisonMode = 'settled' | 'unsettled';

/** A trace that one side allows, and the other forbids at its last call or among the observations after it. */
export interface Mismatch {
  readonly allowedBy: Side;
  /** Much the same for mismatches with one cause, and cheap to get. */
  readonly signature: string;
  trace(): Trace;
}

/** What has been seen, latest first. */
interface Seen {
  readonly actions: readonly Action[];
  readonly results: readonly string[];
  readonly earlier: Seen | null;
}

type Pair<T> = readonly [T, T];

interface Node {
  readonly states: Pair<readonly State[]>;
  readonly repertoire: Repertoire;
  readonly seen: Seen | null;
}

export class Comparison {
  /** Every trace of this many calls has been compared. */
  depth = 0;
  nodes = 0;
  private readonly oracles: Pair<Oracle>;
  private readonly visited = new Set<string>();
  private readonly antichain: Antichain | null;
  private readonly numbers = new Texts();
  private frontier: Node[];
  private next: Node[] = [];
  private onMismatch: (mismatch: Mismatch) => void = () => {};

  constructor(
    variants: Pair<Variant>,
    readonly scenario: Scenario,
    readonly mode: ComparisonMode,
    private readonly budget: Budget,
    private readonly mostNodes = Infinity,
    /** Only the first side's surplus is wanted, so sets of states are compared by inclusion. */
    byInclusion = false,
  ) {
    this.antichain = byInclusion ? new Antichain() : null;
    const repertoires = new Repertoires(scenario, variants[0]);
    const oracle = (variant: Variant): Oracle =>
      new Oracle(variant, mode, repertoires.sizes, repertoires.resources);
    this.oracles = [oracle(variants[0]), oracle(variants[1])];
    for (const { stepper } of this.oracles) stepper.memory = [new Map(), new Map()];
    this.frontier = [
      {
        states: [this.oracles[0].initial, this.oracles[1].initial],
        repertoire: repertoires.of(),
        seen: null,
      },
    ];
  }

  get exhausted(): boolean {
    return this.frontier.length === 0;
  }

  /** Compares the traces with one more call. */
  advance(onMismatch: (mismatch: Mismatch) => void): void {
    this.onMismatch = onMismatch;
    this.next = [];
    for (const node of this.frontier) {
      this.checkBudget();
      for (const { call, next } of node.repertoire.calls) {
        for (const after of this.follow(node, [call], next)) {
          // In a settled trace nothing moves between observations, so all of them at once tell the most.
          const nodes = this.mode === 'settled' ? this.follow(after, after.repertoire.observations) : [after];
          for (const each of nodes) this.visit(each);
        }
      }
    }
    // Observations and `settle` add no length, so their nodes belong to the same level.
    for (let at = 0; this.mode === 'unsettled' && at < this.next.length; at++) {
      this.checkBudget();
      const node = this.next[at];
      for (const action of [settle, ...node.repertoire.observations]) {
        for (const each of this.follow(node, [action])) if (!isSame(each, node)) this.visit(each);
      }
    }
    this.frontier = this.next;
    this.depth++;
  }

  private checkBudget(): void {
    this.budget.checkTime();
    this.budget.checkHeap();
    if (this.nodes > this.mostNodes) throw new OutOfBudget('memory');
  }

  private visit(node: Node): void {
    const left =
      this.antichain === null ? this.unlessVisited(node) : this.unlessIncluded(node, this.antichain);
    if (left === null) return;
    this.nodes++;
    this.next.push(left);
  }

  private unlessVisited(node: Node): Node | null {
    const key = `${node.repertoire.key} ${this.keyOf(node.states[0])} ${this.keyOf(node.states[1])}`;
    return this.visited.size < this.visited.add(key).size ? node : null;
  }

  private unlessIncluded(node: Node, antichain: Antichain): Node | null {
    const [own, matches] = node.states;
    const numbered = (states: readonly State[]): number[] =>
      states.map((state) => this.numbers.numberOf(state));
    const left = antichain.admit(
      node.repertoire.key,
      numbered(own),
      Int32Array.from(numbered(matches)).sort(),
    );
    return left.length === 0 ? null : { ...node, states: [left.map((at) => own[at]), matches] };
  }

  private keyOf(states: readonly State[]): string {
    const numbers = states.map((state) => this.numbers.numberOf(state));
    return String(numbers.length === 1 ? numbers[0] : Int32Array.from(numbers).sort());
  }

  private outcomes(side: Side, node: Node, actions: readonly Action[]): Outcome[] {
    const oracle = this.oracles[side];
    try {
      if (actions[0].kind === 'observation')
        return oracle.observe(node.states[side], actions as Observation[]);
      return oracle.outcomes(node.states[side], { actions: actions as Action[] });
    } catch (error) {
      throw (
        ModelError.from(error, oracle.world.variant)?.after(
          this.traceOf({ actions, results: [], earlier: node.seen }),
        ) ?? error
      );
    }
  }

  private follow(node: Node, actions: readonly Action[], repertoire?: () => Repertoire): Node[] {
    const outcomes = [this.outcomes(0, node, actions), this.outcomes(1, node, actions)];
    const nodes: Node[] = [];
    for (const side of [0, 1] as const) {
      for (const { results, states } of outcomes[side]) {
        const seen = { actions, results, earlier: node.seen };
        const match = outcomes[1 - side].find((other) =>
          other.results.every((result, at) => result === results[at]),
        );
        if (match === undefined)
          this.onMismatch({
            allowedBy: side,
            signature: symptomOf(seen, outcomes[1 - side]),
            trace: () => this.traceOf(seen),
          });
        else if (side === 0)
          nodes.push({ states: [states, match.states], repertoire: repertoire?.() ?? node.repertoire, seen });
      }
    }
    return nodes;
  }

  private traceOf(last: Seen): Trace {
    const actions: Action[] = [];
    for (let seen: Seen | null = last; seen !== null; seen = seen.earlier) {
      const { results } = seen;
      const shown = seen.actions.map((action, at) => {
        const obvious =
          results[at] === noResult &&
          (seen !== last || action.kind === 'settle') &&
          signatureOf(action).result === 'nothing';
        return results[at] === undefined || obvious ? action : { ...action, result: results[at] };
      });
      actions.unshift(...shown.filter(({ result }) => result !== nothingToSee));
    }
    return traceOf(this.mode, actions);
  }
}

/** Most observations tell nothing new, and that is quicker to see than to look up. */
function isSame(one: Node, other: Node): boolean {
  return one.states.every(
    (states, side) =>
      states.length === other.states[side].length &&
      states.every((state, at) => state === other.states[side][at]),
  );
}

function symptomOf({ actions, results, earlier }: Seen, rivals: readonly Outcome[]): string {
  const odd = actions.flatMap(({ name }, at) => {
    const others = rivals.map((rival) => rival.results[at]);
    return others.includes(results[at]) ? [] : [`${name} ${results[at]} / ${others.sort()}`];
  });
  let call = earlier;
  while (call !== null && call.actions[0].kind !== 'call') call = call.earlier;
  return `${call?.actions[0].name} ${odd}`.replace(/\b[A-Z]\b/g, '_');
}
