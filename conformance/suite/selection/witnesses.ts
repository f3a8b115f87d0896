/** For each objective, a shortest script that shows it. All scenarios go on together, one line at a time. */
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
import type { Objective } from './objectives';
import { ObjectiveSearch } from './objective-search';
import { racesWithExit } from './races';
import { Tree } from './tree';

/**
 * How many edges a scenario's tree may have, and how many one alternative may follow after it has diverged. These
 * are counts and not seconds, so that every machine selects the same tests.
 */
const bounds = {
  wideTree: 2500,
  narrowTree: 12_000,
  /** The scenario of an open point is searched for that point alone, so it may be larger. */
  point: 12_000,
  wideDivergence: 300,
  narrowDivergence: 1500,
  opaqueDivergence: 12_000,
};
/** Many scripts differ for one reason, so only the first few of each scenario and length are weighed. */
const weighedAtOnce = 6;
/** A witness that is weak or model-only gives way to a better one that is this much longer. */
const patience = 2;

export type Progress = (text: string) => void;

function isBetter(objective: Objective, one: Candidate, other: Candidate | undefined): boolean {
  if (one.strength(objective) === strengths.none) return false;
  if (other === undefined) return true;
  const order =
    other.penalty - one.penalty ||
    one.strength(objective) - other.strength(objective) ||
    other.length - one.length;
  return order > 0;
}

class WitnessSearch {
  readonly best = new Map<Objective, Candidate>();

  constructor(
    private readonly candidates: Candidates,
    private readonly onProgress: Progress,
  ) {}

  search(objectives: readonly Objective[], scenarios: readonly Scenario[], mode: ComparisonMode): void {
    let runs = scenarios.map((scenario) => this.start(objectives, scenario, mode));
    for (let depth = 1; runs.length > 0; depth++) {
      for (const run of runs) {
        this.onProgress(`${mode} traces of ${depth} lines`);
        const { tree } = run;
        run.allowance -= tree.frontier.reduce((sum, { node }) => sum + tree.breadth(node), 0);
        if (run.allowance < 0) tree.frontier = [];
        run.searches = run.searches.filter(({ objective }) => !this.isSettled(objective, depth));
        for (const { objective, search } of run.searches)
          if (!this.isSettled(objective, depth)) this.weigh(objective, search.advance());
        if (run.searches.length > 0 && depth < tree.scenario.maxCalls) tree.deepen();
      }
      runs = runs.filter(({ tree, searches }) => searches.length > 0 && depth < tree.scenario.maxCalls);
    }
  }

  private start(objectives: readonly Objective[], scenario: Scenario, mode: ComparisonMode) {
    const tree = new Tree(scenario, mode, this.candidates.watch);
    const forOpaque = mode === 'unsettled' || opaqueScenarios.includes(scenario);
    const isNarrow = !scenariosOf(this.candidates.variant).includes(scenario);
    const isOfPoint = scenario.id.startsWith(`${objectives[0]?.id}/`);
    const allowance = isOfPoint ? bounds.point : isNarrow ? bounds.narrowDivergence : bounds.wideDivergence;
    const searches = objectives.flatMap((objective) =>
      objective.alternatives
        .filter(({ hasOwnState }) => forOpaque || !hasOwnState)
        .map((alternative) => ({
          objective,
          search: new ObjectiveSearch(
            tree,
            alternative,
            alternative.hasOwnState ? bounds.opaqueDivergence : allowance,
          ),
        })),
    );
    return {
      tree,
      searches,
      allowance: isOfPoint ? bounds.point : isNarrow ? bounds.narrowTree : bounds.wideTree,
    };
  }

  private isSettled(objective: Objective, depth: number): boolean {
    const best = this.best.get(objective);
    if (best === undefined) return false;
    if (best.script.mode === 'unsettled') return true;
    return (
      (best.penalty === 0 && best.strength(objective) === strengths.always) || depth > best.length + patience
    );
  }

  weigh(objective: Objective, scripts: Iterable<Trace>): void {
    let weighed = 0;
    for (const script of scripts) {
      if (weighed >= weighedAtOnce) continue;
      const candidate = this.candidates.of(script);
      weighed += candidate === null ? 0.25 : 1;
      if (candidate !== null && isBetter(objective, candidate, this.best.get(objective)))
        this.best.set(objective, candidate);
      if (this.isSettled(objective, 0)) return;
    }
  }
}

function simplest(objective: Objective, witness: Candidate, candidates: Candidates): Candidate {
  return shrink(witness, {
    // A lost exit value would also read as 0. One of more than 8 bits would fail every test on Linux, which cuts it.
    simpler: ({ script }) => [...asRaces(script), ...lineDeletions(script), ...withExitValue(script, '7')],
    stillFails(script, best) {
      const other = candidates.of(script);
      return other !== null && other.strength(objective) >= best.strength(objective) ? other : undefined;
    },
  });
}

export function findWitnesses(
  objectives: readonly Objective[],
  candidates: Candidates,
  onProgress: Progress,
): Map<Objective, Candidate> {
  const search: WitnessSearch = new WitnessSearch(candidates, (text) =>
    onProgress(`${search.best.size} of ${objectives.length} witnesses: ${text}`),
  );
  const wide = scenariosOf(candidates.variant).filter(({ maxCalls }) => Number.isFinite(maxCalls));
  const left = (): Objective[] => objectives.filter((objective) => !search.best.has(objective));
  const isPoint = ({ kind }: Objective): boolean => kind === 'point';
  search.search(objectives, [...narrowScenarios, ...opaqueScenarios, ...wide], 'settled');
  for (const objective of objectives.filter(isPoint))
    search.search([objective], scenariosFor(objective.id as PointId), 'settled');
  // There are few races to try, and a real system can run them, so they come before unsettled traces.
  const races = left().length > 0 ? [...racesWithExit(candidates.variant)] : [];
  for (const objective of left())
    for (const race of races) if (!search.best.has(objective)) search.weigh(objective, [race]);
  search.search(left(), racingScenarios, 'unsettled');
  // An unsettled search counts observations and `settle` as calls.
  for (const objective of left().filter(isPoint)) {
    const longer = scenariosFor(objective.id as PointId).map((each) => ({
      ...each,
      maxCalls: each.maxCalls + 2,
    }));
    search.search([objective], longer, 'unsettled');
  }
  return new Map(
    [...search.best].map(([objective, witness]) => [objective, simplest(objective, witness, candidates)]),
  );
}
