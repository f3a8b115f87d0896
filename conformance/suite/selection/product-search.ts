/**
 * One rival in one scenario. While it is in the same states as the expected system, only the edges that use
 * what it changes need running; once it has strayed, it is followed until a result shows that it has.
 */
import { traceOf } from '../../../traces/edits';
import type { Action, Trace } from '../../../traces/trace';
import { nothingToSee, type Oracle, type State } from '../../../model/oracle/oracle';
import { unlessRivalBreaks } from './candidate';
import type { Rival } from './goals';
import { actionsAlong, follow, keyOf, type Edge, type Node, type Path, type Tree } from './tree';

interface Stray {
  readonly node: Node;
  readonly path: Path | null;
  readonly states: readonly State[];
}

export class ProductSearch {
  private oracle: Oracle | undefined;
  private strays: Stray[] = [];
  private readonly seen = new Map<Node, Set<string>>();

  constructor(
    private readonly tree: Tree,
    private readonly rival: Rival,
    /** How many edges it may follow from where the rival has strayed. */
    private allowance: number,
  ) {
    if (!rival.opaque) return;
    this.oracle = tree.oracleFor(rival.variant);
    this.strays = [{ node: tree.root, path: null, states: this.oracle.initial }];
  }

  /** The scripts of one more line at whose end the two differ. */
  *advance(): Generator<Trace> {
    const { tree, rival, strays } = this;
    this.strays = [];
    for (const { node, path } of rival.opaque ? [] : tree.frontier) {
      for (const edge of tree.edgesOnCourse(node)) {
        if (rival.changes.some((change) => edge.used.has(change)))
          yield* this.cross({ node, path, states: node.states }, edge);
      }
    }
    for (const stray of strays) {
      this.allowance -= tree.breadth(stray.node);
      if (this.allowance < 0) return;
      for (const edge of tree.edgesOnCourse(stray.node)) yield* this.cross(stray, edge);
    }
  }

  private *cross({ path: earlier, states }: Stray, { actions, ends }: Edge): Generator<Trace> {
    const oracle = (this.oracle ??= this.tree.oracleFor(this.rival.variant));
    const outcomes = unlessRivalBreaks(() => follow(oracle, states, actions));
    if (outcomes === undefined) return;
    let shared = 0;
    for (const { results, node } of ends) {
      const same = outcomes.find((outcome) => outcome.results.every((result, at) => result === results[at]));
      if (same === undefined) continue;
      shared++;
      this.keep({ node, path: { actions, results, earlier }, states: same.states });
    }
    if (shared === ends.length && shared === outcomes.length) return;
    const all = [...ends, ...outcomes].map(({ results }) => results);
    const varies = (_: Action, at: number): boolean =>
      at === 0 || all.some((results) => results[at] !== all[0][at] && all[0][at] !== nothingToSee);
    const lines = [...actionsAlong(earlier), ...actions.filter(varies)];
    yield traceOf(this.tree.mode, lines);
  }

  private keep(stray: Stray): void {
    const key = keyOf(stray.states);
    if (!this.rival.opaque && key === keyOf(stray.node.states)) return;
    const seen = this.seen.get(stray.node) ?? new Set<string>();
    this.seen.set(stray.node, seen);
    if (!seen.has(key)) this.strays.push(stray);
    seen.add(key);
  }
}
