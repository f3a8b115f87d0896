/** The traces of one scenario on the expected system. It is built once, and every alternative is compared with it. */
import { nothingToSee } from '../../../model/oracle/observed-world';
import { StateSets, type StateSet } from '../../../model/refinement/state-sets';
import { formatAction } from '../../../traces/format';
import { settle, type Action, type Observation } from '../../../traces/trace';
import { Texts } from '../../../model/oracle/logs';
import type { ComparisonMode } from '../../../model/refinement/comparison';
import { Menus, type Menu } from '../../../model/refinement/lines';
import type { NarrowScenario } from '../../../model/semantics/scenarios/narrow';
import { Run } from '../../../model/oracle/run';
import { canCall } from '../../../model/semantics/step';
import type { Variant } from '../../../spec/variant';
import type { Watch } from './watch';

export interface Node {
  readonly run: Run;
  readonly states: StateSet;
  readonly menu: Menu;
  edges?: readonly Edge[];
}

/** One more line, and in a settled trace every observation after it. */
export interface Edge {
  readonly actions: readonly Action[];
  readonly used: ReadonlySet<string>;
  readonly ends: readonly { results: readonly string[]; node: Node }[];
}

/** The lines that lead somewhere, latest first. */
export interface Path {
  readonly actions: readonly Action[];
  readonly results: readonly string[];
  readonly earlier: Path | null;
}

/** What a line and the observations after it can show together. */
export function follow(
  run: Run,
  [first, ...looks]: readonly Action[],
): { results: readonly string[]; run: Run }[] {
  return run
    .outcomes([first])
    .flatMap((made) =>
      looks.length === 0
        ? [{ results: made.allowed[0], run: made }]
        : made
            .observe(looks as Observation[])
            .map((seen) => ({ results: [...made.allowed[0], ...seen.allowed[0]], run: seen })),
    );
}

/** The actions of a path that a script needs: its calls, and each `returns` that frees a thread for another call. */
export function actionsAlong(path: Path | null): Action[] {
  if (path === null) return [];
  const { actions, results, earlier } = path;
  const isNeeded = ({ name }: Action, at: number): boolean =>
    at === 0 || (name === 'returns' && results[at] !== nothingToSee && results[at] !== 'blocks');
  return [...actionsAlong(earlier), ...actions.filter(isNeeded)];
}

export class Tree {
  readonly root: Node;
  /** The nodes that are first reached at the present depth. */
  frontier: readonly { node: Node; path: Path | null }[];
  private depth = 0;
  private readonly menus: Menus;
  readonly sets = new StateSets();
  private readonly texts = new Texts();
  private readonly nodes = new Map<Menu, Map<StateSet, Node>>();
  private readonly reached = new Set<Node>();
  private readonly moves = new Map<Menu, { actions: Action[]; after: Menu }[]>();

  constructor(
    readonly scenario: NarrowScenario,
    readonly mode: ComparisonMode,
    private readonly watch: Watch,
  ) {
    this.menus = new Menus(scenario, watch.variant);
    this.root = this.node(this.startOf(watch.variant), this.menus.of());
    this.reached.add(this.root);
    this.frontier = [{ node: this.root, path: null }];
  }

  /** The run shares this tree's names and texts, so it can be given the states of any node. */
  startOf(variant: Variant): Run {
    return Run.start(variant, this.menus.room, { mode: this.mode, texts: this.texts });
  }

  /** How many edges leave a node, without following them. */
  breadth({ menu }: Node): number {
    return this.movesOf(menu).length;
  }

  /** The edges that may be taken at the present depth. A scenario may prescribe its first lines. */
  edgesOnCourse(from: Node): readonly Edge[] {
    const given = this.scenario.opening?.[this.depth];
    const edges = this.edgesOf(from);
    return given === undefined ? edges : edges.filter(({ actions }) => formatAction(actions[0]) === given);
  }

  private edgesOf(from: Node): readonly Edge[] {
    return (from.edges ??= this.movesOf(from.menu).flatMap(({ actions, after }) => {
      if (this.mode === 'unsettled' && !this.canAlwaysAct(from, actions[0])) return [];
      const { value, used } = this.watch.during(() => follow(from.run, actions));
      const ends = value.map(({ results, run }) => ({ results, node: this.node(run, after) }));
      return ends.length === 0 ? [] : [{ actions, used, ends }];
    }));
  }

  /** A node is kept with its first path, which must be one that every conforming system can take. */
  private canAlwaysAct({ run }: Node, action: Action): boolean {
    return (
      action.kind !== 'call' ||
      run.inEachState(() => canCall(run.observed.names.thread(action.actor))).every(Boolean)
    );
  }

  deepen(): void {
    const next: { node: Node; path: Path }[] = [];
    for (const { node: from, path: earlier } of this.frontier) {
      for (const { actions, ends } of this.edgesOnCourse(from)) {
        for (const { results, node } of ends) {
          if (!this.reached.has(node)) next.push({ node, path: { actions, results, earlier } });
          this.reached.add(node);
        }
      }
    }
    this.frontier = next;
    this.depth++;
  }

  private movesOf(menu: Menu): { actions: Action[]; after: Menu }[] {
    let moves = this.moves.get(menu);
    if (moves === undefined) {
      const settled = this.mode === 'settled';
      moves = menu.calls.map(({ call, next }) => ({
        actions: settled ? [call, ...next().observations] : [call],
        after: next(),
      }));
      for (const action of settled ? [] : [settle, ...menu.observations])
        moves.push({ actions: [action], after: menu });
      this.moves.set(menu, moves);
    }
    return moves;
  }

  private node(run: Run, menu: Menu): Node {
    const known = this.nodes.get(menu) ?? new Map<StateSet, Node>();
    this.nodes.set(menu, known);
    const states = this.sets.of(run.states);
    if (!known.has(states)) known.set(states, { run, states, menu });
    return known.get(states)!;
  }
}
