/**
 * Searches one scenario for scripts that tell one alternative from the expected system. While both are in the same
 * states, only the edges that use a changed rule are run. Once they diverge, every edge is, until a result differs.
 */
import { nothingToSee } from '../../../model/oracle/observed-world';
import { ProductSearch, VisitedPairs } from '../../../model/refinement/product';
import { traceOf } from '../../../traces/edits';
import type { Action, Trace } from '../../../traces/trace';
import type { Run } from '../../../model/oracle/run';
import { unlessItBreaks } from './candidate';
import type { Alternative } from './objectives';
import { actionsAlong, follow, type Edge, type Node, type Path, type Tree } from './tree';

/** A node of the tree, with the states that the alternative has there. */
interface Pair {
  readonly node: Node;
  readonly path: Path | null;
  readonly run: Run;
}

type Successor = Pair | { readonly script: Trace };

export class ObjectiveSearch {
  private start: Run | undefined;
  private readonly search: ProductSearch<Successor>;
  private readonly visited = new VisitedPairs(false);

  constructor(
    private readonly tree: Tree,
    private readonly alternative: Alternative,
    /** How many more edges the search may follow from nodes where the two have diverged. */
    private allowance: number,
  ) {
    this.search = new ProductSearch<Successor>(
      {
        afterCall: (pair) => this.followAll(pair as Pair),
        differs: (successor) => 'script' in successor,
        visit: (pair) => (this.isNew(pair as Pair) ? pair : null),
      },
      alternative.hasOwnState ? [{ node: tree.root, path: null, run: this.startOfAlternative() }] : [],
    );
  }

  /** Goes one line deeper, and yields each script at whose last line the two give different results. */
  *advance(): Generator<Trace> {
    for (const successor of this.search.advance(this.alternative.hasOwnState ? [] : this.departures()))
      if ('script' in successor) yield successor.script;
  }

  private startOfAlternative(): Run {
    return (this.start ??= this.tree.startOf(this.alternative.variant));
  }

  /** The edges of the tree's present level that use what the alternative changes. */
  private *departures(): Generator<Successor> {
    const { tree, alternative } = this;
    for (const { node, path } of tree.frontier) {
      for (const edge of tree.edgesOnCourse(node)) {
        if (alternative.changes.some((change) => edge.used.has(change)))
          yield* this.cross({ node, path, run: this.startOfAlternative().withStates(node.run.states) }, edge);
      }
    }
  }

  private *followAll(pair: Pair): Generator<Successor> {
    this.allowance -= this.tree.breadth(pair.node);
    if (this.allowance >= 0)
      for (const edge of this.tree.edgesOnCourse(pair.node)) yield* this.cross(pair, edge);
  }

  private *cross({ path: earlier, run }: Pair, { actions, ends }: Edge): Generator<Successor> {
    const outcomes = unlessItBreaks(() => follow(run, actions));
    if (outcomes === undefined) return;
    let shared = 0;
    for (const { results, node } of ends) {
      const same = outcomes.find((outcome) => outcome.results.every((result, at) => result === results[at]));
      if (same === undefined) continue;
      shared++;
      yield { node, path: { actions, results, earlier }, run: same.run };
    }
    if (shared === ends.length && shared === outcomes.length) return;
    const all = [...ends, ...outcomes].map(({ results }) => results);
    const varies = (_: Action, at: number): boolean =>
      at === 0 || all.some((results) => results[at] !== all[0][at] && all[0][at] !== nothingToSee);
    yield { script: traceOf(this.tree.mode, [...actionsAlong(earlier), ...actions.filter(varies)]) };
  }

  /** A pair that has not diverged is not kept, since the tree's own frontier covers it. */
  private isNew({ node, run }: Pair): boolean {
    const states = this.tree.sets.of(run.states);
    return (
      (this.alternative.hasOwnState || states !== node.states) && this.visited.add(node.menu, node, states)
    );
  }
}
