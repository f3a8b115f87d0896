/** The clauses that fired on the way to each state, for blame. */
import type { ClauseId } from '../../spec/clauses';
import { World } from '../../spec/world';
import type { State } from './observed-world';
import type { RunOptions } from './options';
import { Run } from './run';

export interface Citation {
  readonly clause: ClauseId;
  /** False if the clause was considered, but its condition did not hold. */
  readonly acted: boolean;
  /** The names of the processes that it was about. */
  readonly subjects: readonly string[];
  /** The index of the line during which it fired. */
  readonly position: number;
}

/** A linked list of the citations along one path to a state, latest first. */
interface Past {
  readonly citations: readonly Citation[];
  readonly earlier: Past | undefined;
  /** Set where symmetry reduction renamed processes. It maps each old name to the new one. */
  readonly renamed?: ReadonlyMap<string, string>;
}

/** These clauses are cited with a process group as their subject, which stands for all of its members. */
const aboutGroups: readonly ClauseId[] = ['orphaned-group-signalled', 'regrouping-may-signal'];

/** Records which clauses fired on the way to each state of a run that has been given its `listeners`. */
export class History {
  private pasts = new Map<State, Past>();
  private reached = new Map<State, Past>();
  private fresh: Citation[] = [];
  private position = 0;
  private world: World | undefined;

  readonly listeners: RunOptions = {
    onClause: (clause, subject, acted) => {
      const subjects =
        subject === null ? [] : aboutGroups.includes(clause) ? this.world!.membersOf(subject) : [subject];
      this.fresh.push({ clause, acted, subjects: subjects.map(String), position: this.position });
    },
    onStep: (from, _step, to) => this.link(from, to),
    onDiscard: () => void (this.fresh = []),
    onRewrite: (from, to, renamed) => this.link(from, to, renamed),
  };

  /** Makes this run the current one, and drops the histories of the states that are not in it. */
  keep(run: Run): void {
    const kept = new Map<State, Past>();
    for (const state of run.length === 0 ? [] : run.states) {
      const past = this.pastOf(state);
      if (past !== undefined) kept.set(state, past);
    }
    this.pasts = kept;
    this.reached = new Map();
    this.position = run.length;
    this.world = run.observed.world;
  }

  /**
   * Yields the citations on the path to the state, latest first, with the names that the processes have in that
   * state.
   */
  *citationsBefore(state: State): Generator<Citation> {
    const renamings: ReadonlyMap<string, string>[] = [];
    const nameNow = (name: string): string =>
      renamings.reduceRight((then, names) => names.get(then) ?? then, name);
    for (let past = this.pastOf(state); past !== undefined; past = past.earlier) {
      for (const citation of past.citations.toReversed())
        yield { ...citation, subjects: citation.subjects.map(nameNow) };
      if (past.renamed) renamings.push(past.renamed);
    }
  }

  private pastOf(state: State): Past | undefined {
    return this.reached.get(state) ?? this.pasts.get(state);
  }

  private link(from: State, to: State, renamed?: Past['renamed']): void {
    if (!this.reached.has(to))
      this.reached.set(to, { citations: this.fresh, earlier: this.pastOf(from), renamed });
    this.fresh = [];
  }
}
