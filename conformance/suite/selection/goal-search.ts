/**
 * One rival in one scenario. While it is in the same states as the expected system, only the edges that use
 * what it changes need running; once its states differ, it is followed until a result shows that.
 */
import { nothingToSee } from '../../../model/oracle/observed-world';
import { ProductSearch, VisitedPairs } from '../../../model/refinement/product';
import { traceOf } from '../../../traces/edits';
import type { Action, Trace } from '../../../traces/trace';
import type { Run } from '../../../model/oracle/run';
import { unlessRivalBreaks } from './candidate';
import type { Rival } from './goals';
import { actionsAlong, follow, type Edge, type Node, type Path, type Tree } from './tree';

/** A node of the tree, with the states that the rival has there. */
interface Pair {
  readonly node: Node;
  readonly path: Path | null;
  readonly run: Run;
}

type Crossing = Pair | { readonly script: Trace };

export class GoalSearch {
  private start: Run | undefined;
  private readonly search: ProductSearch<Crossing>;
  private readonly visited = new VisitedPairs(false);

  constructor(
    private readonly tree: Tree,
    private readonly rival: Rival,
    /** How many edges it may follow from where the rival's states differ. */
    private allowance: number,
  ) {
    this.search = new ProductSearch<Crossing>(
      {
        afterCall: (pair) => this.followAll(pair as Pair),
        differs: (crossing) => 'script' in crossing,
        visit: (pair) => (this.isNew(pair as Pair) ? pair : null),
      },
      rival.opaque ? [{ node: tree.root, path: null, run: this.rivalsStart() }] : [],
    );
  }

  /** The scripts of one more line at whose end the two differ. */
  *advance(): Generator<Trace> {
    for (const crossing of this.search.advance(this.rival.opaque ? [] : this.departures()))
      if ('script' in crossing) yield crossing.script;
  }

  private rivalsStart(): Run {
    return (this.start ??= this.tree.startOf(this.rival.variant));
  }

  /** The edges of the tree's present level that use what the rival changes. */
  private *departures(): Generator<Crossing> {
    const { tree, rival } = this;
    for (const { node, path } of tree.frontier) {
      for (const edge of tree.edgesOnCourse(node)) {
        if (rival.changes.some((change) => edge.used.has(change)))
          yield* this.cross({ node, path, run: this.rivalsStart().withStates(node.run.states) }, edge);
      }
    }
  }

  private *followAll(pair: Pair): Generator<Crossing> {
    this.allowance -= this.tree.breadth(pair.node);
    if (this.allowance >= 0)
      for (const edge of this.tree.edgesOnCourse(pair.node)) yield* this.cross(pair, edge);
  }

  private *cross({ path: earlier, run }: Pair, { actions, ends }: Edge): Generator<Crossing> {
    const outcomes = unlessRivalBreaks(() => follow(run, actions));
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

  /** Where the rival has the tree's own states, the tree's frontier stands for it. */
  private isNew({ node, run }: Pair): boolean {
    const states = this.tree.sets.of(run.states);
    return (this.rival.opaque || states !== node.states) && this.visited.add(node.repertoire, node, states);
  }
}
