/** Compares two variants on every trace of a scenario, line by line and shortest first. */
import { traceOf } from '../../traces/edits';
import { noResult } from '../../traces/results';
import { settle, signatureOf, type Trace } from '../../traces/trace';
import type { Variant } from '../../spec/variant';
import { OutOfBudget, type Budget } from '../engine/budget';
import { nothingToSee } from '../oracle/observed-world';
import { Run } from '../oracle/run';
import type { Scenario } from '../semantics/scenarios/scenario';
import type { DifferenceSearch, Mismatch } from '../semantics/semantics';
import { Menus, type Menu } from './lines';
import { isApart, pairsAfter, type Apart, type Together } from './pairs';
import { ProductSearch, VisitedPairs } from './product';
import { StateSets } from './state-sets';

export type ComparisonMode = 'settled' | 'unsettled';

export interface ComparisonOptions {
  readonly budget: Budget;
  /** Give up, as if memory had run out, at this many nodes. */
  readonly mostNodes?: number;
  /**
   * Prune by inclusion of state sets. This is sound only if just the traces that the first side alone allows are
   * wanted.
   */
  readonly byInclusion?: boolean;
}

/** A pair of runs that agree so far, with the lines that can come next. */
type Position = Together & { readonly menu: Menu };
type Node = Position | Apart;

export class Comparison implements DifferenceSearch {
  depth = 0;
  private readonly search: ProductSearch<Node>;
  private readonly sets = new StateSets();
  private readonly visited: VisitedPairs;

  constructor(
    variants: readonly [Variant, Variant],
    scenario: Scenario,
    private readonly mode: ComparisonMode,
    private readonly options: ComparisonOptions,
  ) {
    const menus = new Menus(scenario, variants[0]);
    const [one, other] = variants.map((variant) => Run.start(variant, menus.room, { mode, remembers: true }));
    this.visited = new VisitedPairs(options.byInclusion ?? false);
    this.search = new ProductSearch<Node>(
      {
        afterCall: (node) => this.afterCall(node as Position),
        withoutCall: (node) => (mode === 'unsettled' ? this.afterLook(node as Position) : []),
        differs: isApart,
        visit: (node) => this.visit(node as Position),
      },
      [{ runs: [one, other], menu: menus.of() }],
      options.budget,
    );
  }

  get nodes(): number {
    return this.search.nodes;
  }

  get exhausted(): boolean {
    return this.search.exhausted;
  }

  *advance(): Generator<Mismatch> {
    for (const node of this.search.advance()) {
      const { allowedBy, run, others } = node as Apart;
      yield { allowedBy, signature: symptomOf(run, others), trace: () => traceAlong(run, this.mode) };
    }
    this.depth++;
  }

  private afterCall(position: Position): Node[] {
    if (this.nodes > (this.options.mostNodes ?? Infinity)) throw new OutOfBudget('memory');
    const nodes: Node[] = [];
    for (const { call, next } of position.menu.calls) {
      const line = [call];
      for (const pair of pairsAfter(position, (run) => run.outcomes(line))) {
        // In a settled trace the state does not change between observations, so all of them are made at once.
        const looksNow = this.mode === 'settled' && !isApart(pair);
        for (const each of looksNow ? pairsAfter(pair, (run) => run.observe(next().observations)) : [pair])
          nodes.push(isApart(each) ? each : { runs: each.runs, menu: next() });
      }
    }
    return nodes;
  }

  private afterLook(position: Position): Node[] {
    const { menu } = position;
    return [
      ...pairsAfter(position, (run) => run.outcomes([settle])),
      ...menu.observations.flatMap((look) => pairsAfter(position, (run) => run.observe([look]))),
    ].flatMap((pair): Node[] =>
      isApart(pair) ? [pair] : isSame(pair, position) ? [] : [{ runs: pair.runs, menu }],
    );
  }

  private visit(position: Position): Position | null {
    const { menu, runs } = position;
    const right = this.sets.of(runs[1].states);
    if (!this.options.byInclusion)
      return this.visited.add(menu, this.sets.of(runs[0].states), right) ? position : null;
    const fresh = runs[0].states.filter((state) => this.visited.add(menu, state, right));
    return fresh.length === 0 ? null : { menu, runs: [runs[0].withStates(fresh), runs[1]] };
  }
}

/**
 * Whether the pairs have the same states. Most observations change nothing, and this test is quicker than a look-up
 * among the visited pairs.
 */
function isSame(one: Together, other: Together): boolean {
  return one.runs.every(({ states }, side) => {
    const others = other.runs[side].states;
    return states.length === others.length && states.every((state, at) => state === others[at]);
  });
}

/** Writes the run as a trace. Every action gets an arrow, except for those that never have a result. */
function traceAlong(last: Run, mode: ComparisonMode): Trace {
  const actions = last.since().flatMap((run) =>
    run.actions.map((action, at) => {
      const result = run.allowed[0][at];
      const isPlain =
        result === noResult &&
        (run !== last || action.kind === 'settle') &&
        signatureOf(action).result === 'nothing';
      return isPlain ? action : { ...action, result };
    }),
  );
  return traceOf(
    mode,
    actions.filter(({ result }) => result !== nothingToSee),
  );
}

function symptomOf({ actions, allowed: [results], previous }: Run, others: readonly Run[]): string {
  const odd = actions.flatMap(({ name }, at) => {
    const instead = others.map(({ allowed }) => allowed[0][at]);
    return instead.includes(results[at]) ? [] : [`${name} ${results[at]} / ${instead.sort()}`];
  });
  let call = previous;
  while (call !== null && call.actions[0]?.kind !== 'call') call = call.previous;
  return `${call?.actions[0].name} ${odd}`.replace(/\b[A-Z]\b/g, '_');
}
