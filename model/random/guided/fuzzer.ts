/**
 * Coverage-guided differential fuzzing. Each script edits or extends one that reached something new: a clause,
 * a branch of the model's own rules, a pair of facts about a process, or a state that the specification cannot be in.
 */
import { actionsOf } from '../../../traces/trace';
import { isEnding, sends } from '../../../traces/traits';
import { callNames } from '../../../spec/vocabulary';
import { ScriptArbitrary, type Goal, type Plan } from '../arbitrary';
import { pick, repeated, type Choose } from '../choices';
import { callIn, editsWeighted } from '../edits';
import { hole, type Hole, type Piece, type Script } from '../script';
import { Corpus } from './corpus';
import { factsAround, factsOf } from './facts';
import type { Lockstep, Position } from './lockstep';

type Guided = Script<Position>;

// prettier-ignore
const edit = editsWeighted({
  insert: 2, insertSeveral: 2, insertBeforeLast: 2, insertMuchSetup: 4, insertBlocking: 2, append: 2, replaceEnding: 2,
  remove: 2, repeat: 2, redraw: 2, delegate: 2, twinProcess: 2, twinResource: 1, interpose: 1, preempt: 2,
});

/** Every possible next call is tried after the first divergence of each kind, for so many kinds. */
const mostKindsContinued = 8;

export class Fuzzer implements Goal<Position> {
  runs = 0;
  readonly scripts: ScriptArbitrary<Position>;
  private readonly corpus = {
    facts: new Corpus<Guided>(),
    clauses: new Corpus<Guided>(),
    branches: new Corpus<Guided>(),
    branchesAndFacts: new Corpus<Guided>(),
    divergences: new Corpus<Guided>(),
  };
  /** A kind of divergence is the set of fields in which the model's state differs. */
  private readonly kindsOfDivergence = new Map<string, number>();
  private readonly toContinue: Guided[] = [];
  /** Whether the present script extends an earlier one, and does not edit it. */
  private isExtending = false;
  private hasDiverged = false;

  constructor(private readonly lockstep: Lockstep) {
    this.scripts = new ScriptArbitrary(lockstep, this);
  }

  /** Yields the scripts at whose last line the model seemed to give a forbidden result, while `goesOn`. */
  *failures(seed: number, goesOn: () => boolean): Generator<Guided> {
    while (goesOn()) {
      const script = this.scripts.nth(seed, this.runs++);
      const failed = script.hasFailed ? script : this.failedContinuation();
      if (failed !== undefined) yield failed;
    }
  }

  plan(choose: Choose): Plan<Position> {
    const { facts, clauses, branches, branchesAndFacts, divergences } = this.corpus;
    const usual = [clauses, branches, branches, branchesAndFacts];
    const edited =
      choose(12) === 0
        ? undefined
        : (pick([...usual, divergences, divergences], choose).pick(choose) ??
          pick(usual, choose).pick(choose));
    const base = edited ?? (choose(2) === 0 ? facts.pick(choose) : undefined);
    const focus = this.lockstep.calls.focus(choose, base && choose(2) === 0 ? actionsOf(base) : []);
    this.isExtending = edited === undefined;
    if (edited !== undefined)
      return { base, focus, pieces: this.withTail(edit(edited.lines, choose)), schedule: () => undefined };
    const isRacy = choose(5) === 0;
    const pieces = [...(base?.lines ?? []), ...repeated(12, hole('any'))];
    return { base, focus, pieces, schedule: () => (isRacy && choose(2) === 0 ? choose(5) : undefined) };
  }

  /** A line that is taken back has been judged all the same, and may enter the corpus. */
  keep(script: Guided, choose: Choose, filled?: Hole): Guided | undefined {
    const { state, earlier, view } = script;
    const cost =
      script.length + Number(!state.settled || !earlier!.state.settled) + (view.callers.length > 0 ? 0 : 3);
    this.noteCoverage(script, cost);
    if (state.outcome === 'idle') return undefined;
    if (state.spec !== null) this.noteDivergence(script, cost);
    // What has been set up is worth trying with several endings, so most that were not asked for are taken back.
    const isByChance = filled?.candidates[0] === 'any' || filled?.candidates[0] === 'setup';
    if (isByChance && isEnding(callIn(script.line!)) && choose(3) > 0) return undefined;
    if (this.isExtending && view.callers.length > 0) this.noteFacts(script, cost);
    this.hasDiverged = state.spec !== null;
    return script;
  }

  /** What a script has left in the model's state may show only some calls later. */
  private *withTail(pieces: readonly Piece[]): Generator<Piece> {
    yield* [...pieces, hole('any')];
    if (this.hasDiverged) yield* repeated(3, hole('any'));
  }

  /** A difference in state comes long before one in results, so a new kind is followed up at once. */
  private failedContinuation(): Guided | undefined {
    for (const script of this.toContinue.splice(0)) {
      for (const call of this.lockstep.calls.every(script.view, actionsOf(script))) {
        const next = script.after({ actions: [call] });
        // If one line is too large to judge from this state, most are.
        if (next === undefined) break;
        if (next.hasFailed) return next;
      }
    }
    return undefined;
  }

  /** Coverage keys: (clause, count), (branch, count), (branch, clause) and (branch, fact about the processes). */
  private noteCoverage(script: Guided, cost: number): void {
    const { lockstep, corpus } = this;
    const cited = countsOf(lockstep.citations);
    for (const [clause, count] of cited) corpus.clauses.offer(clause, [Math.min(count, 3)], script, cost);
    if (lockstep.hits.length === 0) return;
    const { process, targets } = lockstep.model.taken[0].step;
    const subject = sends(callIn(script.line!)) ? targets[0] : process;
    const facts = lockstep.before((world) => factsAround(world, world.processes[subject.index]));
    for (const [probe, count] of countsOf(lockstep.hits)) {
      // Each of the model's rules runs twice, to check that it is deterministic.
      corpus.branches.offer(probe, [-Math.min(count >> 1, 5), ...cited.keys()], script, cost);
      corpus.branchesAndFacts.offer(probe, facts, script, cost);
    }
  }

  /** Coverage keys: each pair of facts about a process that the last call concerned. */
  private noteFacts(script: Guided, cost: number): void {
    const { observed, taken } = this.lockstep.model;
    for (const process of [taken[0].step.process, ...taken[0].step.targets]) {
      const facts = factsOf(observed.world, process);
      for (const fact of facts) this.corpus.facts.offer(fact, facts, script, cost);
    }
  }

  /** Coverage keys: (kind of divergence, number of threads) and (kind of divergence, call that began it). */
  private noteDivergence(script: Guided, cost: number): void {
    const { kindsOfDivergence: kinds } = this;
    const fields = this.lockstep.divergentFields(script.state);
    if (!kinds.has(fields) && kinds.set(fields, kinds.size).size <= mostKindsContinued)
      this.toContinue.push(script);
    if (script.earlier!.state.spec !== null) return;
    const details = [-script.names.threads.length, callNames.indexOf(callIn(script.line!).name)];
    this.corpus.divergences.offer(kinds.get(fields)!, details, script, cost);
  }
}

function countsOf(numbers: readonly number[]): Map<number, number> {
  const counts = new Map<number, number>();
  for (const number of numbers) counts.set(number, (counts.get(number) ?? 0) + 1);
  return counts;
}
