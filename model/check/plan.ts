/** Plans a check: which searches it makes, and what it expects of each property. */
import { match } from 'ts-pattern';
import { refinement } from '../refinement/specification';
import { semanticsOf } from '../semantics/model';
import type { Scenario } from '../semantics/scenarios/scenario';
import { ExhaustiveSearch } from './exhaustive';
import { InterleavingSearch } from './interleavings';
import { needsEvidence } from './evidence';
import { random, searchesOf, selectScenarios } from './options';
import { isExpected, type Batch, type Pass, type ScenarioSearch } from './pass';
import type { CheckPlan, Expectation } from './report';
import type { Task } from './tasks';

const defaultRuns = { quick: 30, standard: 500, deep: 5000 };
const batchSize = 50;

export interface Searches {
  readonly exhaustive: ScenarioSearch[];
  /** The scenarios whose traces are compared with the specification's, each with the number of its task. */
  readonly compared: [Scenario, number][];
  readonly batches: Task[];
}

const refines = ({ named, variant }: Pass): boolean =>
  named.length > 0 ? named.includes(refinement) : variant.hasUserModel;

/**
 * Plans this shard's share of the searches. The model's semantics names the kinds of search, and the options select
 * among them.
 */
export function planSearches(passes: readonly Pass[]): Searches {
  const [first] = passes;
  const { variant, options, properties } = first;
  const { scenarios: names = [], seed = 1, depth = 'standard', runs = defaultRuns[depth] } = options;
  const { index, count } = options.shard ?? { index: 1, count: 1 };
  const scenarios = selectScenarios(variant, options, [random]);
  const onlyKnownFailures = names.length === 0 && properties.every(({ ways }) => ways !== undefined);
  const searches: Searches = { exhaustive: [], compared: [], batches: [] };

  let tasks = 0;
  /** Numbers the items as tasks, and keeps this shard's. */
  const share = <T>(items: readonly T[]): [T, number][] =>
    items.map((item): [T, number] => [item, tasks++]).filter(([, task]) => task % count === index - 1);
  const addBatches = (kind: Extract<Task, Batch>['kind'], pass = 0): void => {
    if (names.length > 0 && !names.includes(random)) return;
    for (const [batch, task] of share(Array.from({ length: Math.ceil(runs / batchSize) }, (_, at) => at))) {
      const own = {
        seed: (seed + batch * 1_000_003) | 0,
        runs: Math.min(batchSize, runs - batch * batchSize),
      };
      searches.batches.push({ kind, pass, task, ...own });
    }
  };

  for (const kind of semanticsOf(variant).searches) {
    match(kind)
      .with('states', () => {
        const wanted = scenarios
          .filter(({ showsFailures }) => properties.length > 0 && (showsFailures || !onlyKnownFailures))
          .flatMap((scenario) => searchesOf(scenario, variant, options));
        for (const pass of passes)
          searches.exhaustive.push(...share(wanted).map((each) => new ExhaustiveSearch(pass, ...each)));
      })
      .with('interleavings', () => {
        searches.exhaustive.push(...share(scenarios).map((each) => new InterleavingSearch(first, ...each)));
      })
      .with('traces', () => {
        if (refines(first)) searches.compared.push(...share(scenarios));
      })
      .with('random-runs', (own) => {
        if (!onlyKnownFailures && properties.length > 0)
          for (const pass of passes.keys()) addBatches(own, pass);
      })
      .with('guided-runs', 'random-interleavings', (own) => {
        if (refines(first)) addBatches(own);
      })
      .exhaustive();
  }
  return searches;
}

export function planOf(pass: Pass): CheckPlan {
  const { variant, options, named } = pass;
  const { scenarios = [], processes, calls, runs, seed = 1 } = options;
  const { only, unsupported } = semanticsOf(variant).vocabulary(variant);
  const expectations = pass.properties.map((property): Expectation => {
    const { id, premise, ways } = property;
    const excused = isExpected(pass, { property });
    const wantsEvidence = needsEvidence(pass, property) && !excused;
    return {
      id,
      expected: ways !== undefined || excused ? 'fails' : 'holds',
      ...(premise !== undefined && { premise }),
      ...(wantsEvidence && { lead: true }),
    };
  });
  return {
    variant: variant.name,
    flags: [...scenarios, ...pass.flags, ...(runs === undefined ? [] : ['--runs', String(runs)])],
    seed,
    named: named.length > 0,
    narrowed: scenarios.length > 0 || processes !== undefined || calls !== undefined,
    properties: [...expectations, ...(refines(pass) ? [{ id: refinement, expected: 'holds' } as const] : [])],
    deviations: variant.deviations.map(({ id, description, breaks }) => ({
      id,
      description,
      breaks: [...breaks],
    })),
    ...(only && { only: [...only] }),
    ...(unsupported.length > 0 && { unsupported: [...unsupported] }),
  };
}
