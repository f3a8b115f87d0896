/** The goal of one tour: each line is the one that does most to kill mutants that no earlier tour has killed. */
import { processOf } from '../../../traces/actions';
import { forks } from '../../../traces/traits';
import { withinEffort } from '../../../model/oracle/judge';
import type { Run } from '../../../model/oracle/run';
import type { Goal, Plan } from '../../../model/random/arbitrary';
import type { Pool, Wanted } from '../../../model/random/calls';
import { pick, repeated, type Choose } from '../../../model/random/choices';
import { callIn } from '../../../model/random/edits';
import { hole, type Hole, type Script } from '../../../model/random/script';
import type { SettledRuns } from '../../../model/random/settled';
import { isAboutResource } from '../../../model/semantics/questions';
import type { Family } from '../../../spec/vocabulary';
import { withQuestions } from '../questions';
import { follow, spreads, type Mutant } from './mutant';
import { mutationsOf } from './mutations';
import type { Scores } from './scores';
import { isIdle, summaryOf, type CallSummary } from './summary';
import { themeOf, type Theme } from './theme';

/** So many calls are drawn for each line, and each is tried on so many mutants. */
const [candidates, followed] = [24, 8];
/** What a line gains, as a share of the worth of the mutations concerned. `rare` is for setting a field that is seldom set. */
const gains = { killed: 1, spread: 0.5, lost: -0.3, made: 0.7, rare: 3 };
/** This percentage of lines is taken without a score, since the first steps towards a rare state gain nothing. */
const blindShare = 25;

export class Tour implements Goal<Run> {
  theme!: Theme;
  /** The run that the mutants have followed so far. */
  private run: Run;
  private mutants: Mutant[] = [];
  private readonly past: CallSummary[] = [];
  /** The coverage keys of this tour's mutants. */
  private readonly underWay = new Set<number>();
  /** In most tours the first process stays alive, to wait and to ask. */
  private keepsRoot = false;

  constructor(
    private readonly runs: SettledRuns,
    private readonly family: Family,
    private readonly scores: Scores,
  ) {
    this.run = runs.initial;
  }

  plan(choose: Choose): Plan<Run> {
    this.theme = themeOf(this.family, this.runs.calls, choose);
    this.keepsRoot = choose(10) < 7;
    return { pieces: this.holes(choose), focus: this.theme };
  }

  fitness({ state, line, view }: Script<Run>, { candidates: [own, ...others] }: Hole): number | undefined {
    const [made] = state.since(this.run);
    const { family, beside } = this.theme;
    // Among few processes, calls meet more often.
    const mostAlive = [family, ...beside].some((each) => each === 'groups' || each === 'subreaper') ? 4 : 3;
    if (made.result === undefined || view.callers.length === 0) return undefined;
    if (
      (this.keepsRoot && !view.alive.includes('A')) ||
      (forks(callIn(line!)) && view.alive.length > mostAlive)
    )
      return undefined;
    if (others.length === 0) return isIdle(made) ? undefined : 0;
    // Only the calls of one pool count for the mutations that they allow, or births and ends would always win.
    const isOwn = (own as Pool).names.includes(callIn(line!).name);
    return isOwn ? this.shownBy(made) + this.allowedBy(made) : this.shownBy(made) / 2;
  }

  /** Starts a mutant for each mutation of the new call, and adds the observations that kill a mutant. */
  keep(script: Script<Run>): Script<Run> {
    const [made] = script.state.since(this.run);
    const summary = summaryOf(made);
    const mutations = mutationsOf(made, summary, this.past);
    this.scores.noteCall(mutations);
    this.advanceTo(made);
    for (const mutation of mutations.filter((each) => this.scores.worthOf(each, this.underWay) > 0)) {
      for (const [key] of mutation.keys) this.underWay.add(key);
      this.mutants.push({ states: mutation.states(), mutations: [mutation], worth: 0 });
    }
    this.advanceTo(script.state);
    this.past.push(summary);

    let last = script;
    for (const look of script.names.observations) {
      const seen = isAboutResource(look) || look.name === 'siginfo' ? null : this.run.always(look);
      if (seen?.result === undefined || !this.mutants.some((each) => follow(each, seen) === 'killed'))
        continue;
      last = last.after({ actions: [look] }) ?? last;
      this.advanceTo(last.state);
    }
    return last;
  }

  /** The closing questions may kill more. They are not a part of the script, since they depend on the variant. */
  finish(script: Script<Run>): Script<Run> {
    const earlier = script.earlier?.state;
    this.advanceTo((earlier && withinEffort(() => withQuestions(earlier, this.run))) ?? this.run);
    for (const { mutations } of this.mutants) this.scores.noteSurvivors(mutations);
    return script;
  }

  private *holes(choose: Choose): Generator<Hole> {
    const { pools } = this.theme;
    for (let left = 2 * this.runs.bounds.calls; left > 0; left--) {
      const own = pick(pools, choose);
      const others = Array.from({ length: candidates / 2 }, (): Wanted => pick(pools, choose));
      if (new Set(this.run.callers.map(processOf)).size === 1 && choose(3) === 0) yield hole('fork');
      else if (choose(100) < (this.past.length < 4 ? 2 : 1) * blindShare) yield hole(own);
      else yield hole(...repeated(candidates / 2, own), ...others);
    }
  }

  private shownBy(next: Run): number {
    return this.mutants.slice(0, followed).reduce((sum, mutant) => {
      const fate = follow(mutant, next);
      const gain =
        typeof fate === 'string' ? gains[fate] : spreads(mutant.states, fate, next) ? gains.spread : 0;
      return sum + gain * mutant.worth;
    }, 0);
  }

  /** Each further mutation counts less, since only some can be followed up. */
  private allowedBy(next: Run): number {
    const { scores } = this;
    const mutations = mutationsOf(next, summaryOf(next), this.past);
    const rarity = Math.max(0, ...mutations.map((each) => (each.isOfChange ? scores.rarityOf(each) : 0)));
    return mutations
      .map((each) => scores.worthOf(each, this.underWay))
      .sort((one, other) => other - one)
      .reduce((sum, worth, at) => sum + worth * gains.made ** at, gains.rare * rarity);
  }

  /** Takes the mutants through the lines up to this run, and joins those that have come to the same states. */
  private advanceTo(later: Run): void {
    for (const run of later.since(this.run)) {
      this.mutants = this.mutants.flatMap((mutant) => {
        const fate = follow(mutant, run);
        if (typeof fate !== 'string') return { ...mutant, states: fate };
        if (fate === 'killed') this.scores.noteKilled(mutant.mutations);
        else this.scores.noteSurvivors(mutant.mutations);
        return [];
      });
    }
    this.run = later;
    const joined = new Map<string, Mutant>();
    for (const { states, mutations: own } of this.mutants) {
      const mutations = [...(joined.get(states.join())?.mutations ?? []), ...own];
      joined.set(states.join(), { states, mutations, worth: this.scores.worthOfAll(mutations) });
    }
    this.mutants = [...joined.values()]
      .filter(({ worth }) => worth > 0)
      .sort((one, other) => other.worth - one.worth);
  }
}
