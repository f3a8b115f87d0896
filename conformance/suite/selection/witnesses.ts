/** For each goal, a shortest script that shows it. All scenarios go on together, one line at a time. */
import { shrink } from '../../../counterexamples/shrink';
import { asRaces, lineDeletions, withExitValue } from '../../../counterexamples/simplifications';
import type { Trace } from '../../../traces/trace';
import { scenariosOf } from '../../../model/semantics/model';
import type { ComparisonMode } from '../../../model/refinement/comparison';
import { narrowScenarios, opaqueScenarios, racingScenarios } from '../../../model/semantics/scenarios/narrow';
import { scenariosFor } from '../../../model/semantics/scenarios/open-points';
import type { Scenario } from '../../../model/semantics/scenarios/scenario';
import type { PointId } from '../../../spec/open-points';
import { strengths, type Candidate, type Candidates } from './candidate';
import type { Goal } from './goals';
import { GoalSearch } from './goal-search';
import { racesWithExit } from './races';
import { Tree } from './tree';

/** Bounds count edges, never time, so that every machine selects the same tests. */
const bounds = {
  wideTree: 2500,
  narrowTree: 12_000,
  /** Only one goal is held against it. */
  point: 12_000,
  wideStrays: 300,
  narrowStrays: 1500,
  opaqueStrays: 12_000,
};
/** Many scripts differ for one reason, so only the first few of each scenario and length are weighed. */
const weighedAtOnce = 6;
/** A witness that is weak or model-only gives way to a better one that is this much longer. */
const patience = 2;

export type Progress = (text: string) => void;

function isBetter(goal: Goal, one: Candidate, other: Candidate | undefined): boolean {
  if (one.strength(goal) === strengths.none) return false;
  if (other === undefined) return true;
  const order =
    other.handicap - one.handicap || one.strength(goal) - other.strength(goal) || other.length - one.length;
  return order > 0;
}

class WitnessSearch {
  readonly best = new Map<Goal, Candidate>();

  constructor(
    private readonly candidates: Candidates,
    private readonly onProgress: Progress,
  ) {}

  search(goals: readonly Goal[], scenarios: readonly Scenario[], mode: ComparisonMode): void {
    let runs = scenarios.map((scenario) => this.start(goals, scenario, mode));
    for (let depth = 1; runs.length > 0; depth++) {
      for (const run of runs) {
        this.onProgress(`${mode} traces of ${depth} lines`);
        const { tree } = run;
        run.allowance -= tree.frontier.reduce((sum, { node }) => sum + tree.breadth(node), 0);
        if (run.allowance < 0) tree.frontier = [];
        run.searches = run.searches.filter(({ goal }) => !this.isSettled(goal, depth));
        for (const { goal, search } of run.searches)
          if (!this.isSettled(goal, depth)) this.weigh(goal, search.advance());
        if (run.searches.length > 0 && depth < tree.scenario.maxCalls) tree.deepen();
      }
      runs = runs.filter(({ tree, searches }) => searches.length > 0 && depth < tree.scenario.maxCalls);
    }
  }

  private start(goals: readonly Goal[], scenario: Scenario, mode: ComparisonMode) {
    const tree = new Tree(scenario, mode, this.candidates.watch);
    const forOpaque = mode === 'unsettled' || opaqueScenarios.includes(scenario);
    const isNarrow = !scenariosOf(this.candidates.variant).includes(scenario);
    const isOfPoint = scenario.id.startsWith(`${goals[0]?.id}/`);
    const strays = isOfPoint ? bounds.point : isNarrow ? bounds.narrowStrays : bounds.wideStrays;
    const searches = goals.flatMap((goal) =>
      goal.rivals
        .filter(({ opaque }) => forOpaque || !opaque)
        .map((rival) => ({
          goal,
          search: new GoalSearch(tree, rival, rival.opaque ? bounds.opaqueStrays : strays),
        })),
    );
    return {
      tree,
      searches,
      allowance: isOfPoint ? bounds.point : isNarrow ? bounds.narrowTree : bounds.wideTree,
    };
  }

  private isSettled(goal: Goal, depth: number): boolean {
    const best = this.best.get(goal);
    if (best === undefined) return false;
    if (best.script.mode === 'unsettled') return true;
    return (
      (best.handicap === 0 && best.strength(goal) === strengths.always) || depth > best.length + patience
    );
  }

  weigh(goal: Goal, scripts: Iterable<Trace>): void {
    let weighed = 0;
    for (const script of scripts) {
      if (weighed >= weighedAtOnce) continue;
      const candidate = this.candidates.of(script);
      weighed += candidate === null ? 0.25 : 1;
      if (candidate !== null && isBetter(goal, candidate, this.best.get(goal)))
        this.best.set(goal, candidate);
      if (this.isSettled(goal, 0)) return;
    }
  }
}

function simplest(goal: Goal, witness: Candidate, candidates: Candidates): Candidate {
  return shrink(witness, {
    // Not 0, which a lost value also gives, and within 8 bits, so that one deviation does not fail every test.
    simpler: ({ script }) => [...asRaces(script), ...lineDeletions(script), ...withExitValue(script, '7')],
    stillFails(script, best) {
      const other = candidates.of(script);
      return other !== null && other.strength(goal) >= best.strength(goal) ? other : undefined;
    },
  });
}

export function findWitnesses(
  goals: readonly Goal[],
  candidates: Candidates,
  onProgress: Progress,
): Map<Goal, Candidate> {
  const search: WitnessSearch = new WitnessSearch(candidates, (text) =>
    onProgress(`${search.best.size} of ${goals.length} witnesses: ${text}`),
  );
  const wide = scenariosOf(candidates.variant).filter(({ maxCalls }) => Number.isFinite(maxCalls));
  const left = (): Goal[] => goals.filter((goal) => !search.best.has(goal));
  const isPoint = ({ kind }: Goal): boolean => kind === 'point';
  search.search(goals, [...narrowScenarios, ...opaqueScenarios, ...wide], 'settled');
  for (const goal of goals.filter(isPoint))
    search.search([goal], scenariosFor(goal.id as PointId), 'settled');
  // Few races are weighed, and they can be run on a real system, so they come before unsettled traces.
  const races = left().length > 0 ? [...racesWithExit(candidates.variant)] : [];
  for (const goal of left()) for (const race of races) if (!search.best.has(goal)) search.weigh(goal, [race]);
  search.search(left(), racingScenarios, 'unsettled');
  // An unsettled search counts observations and `settle` as calls.
  for (const goal of left().filter(isPoint)) {
    const longer = scenariosFor(goal.id as PointId).map((each) => ({ ...each, maxCalls: each.maxCalls + 2 }));
    search.search([goal], longer, 'unsettled');
  }
  return new Map([...search.best].map(([goal, witness]) => [goal, simplest(goal, witness, candidates)]));
}
