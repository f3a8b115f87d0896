/** What the searches of a check share. */
import { formatTrace } from '../../traces/format';
import { lengthOf } from '../../traces/trace';
import type { Property } from '../../properties/property';
import type { Variant } from '../../spec/variant';
import { flagsOf } from '../loading/recipe';
import type { Explanation } from '../replay/tell';
import { semanticsOf } from '../semantics/model';
import type { Scenario } from '../semantics/scenarios/scenario';
import { Budget } from '../engine/budget';
import type { Alert } from '../transition-system/monitor';
import { boundFlags, selectProperties, type CheckOptions } from './options';
import type { Counterexample, SearchRecord } from './report';

/** One variant with the properties to check on it. Every search of a check belongs to a pass. */
export interface Pass {
  readonly variant: Variant;
  readonly properties: readonly Property[];
  /** The properties that were asked for by name, if any were. */
  readonly named: readonly string[];
  /** The properties that a declared deviation is known to break. */
  readonly excused: readonly string[];
  /**
   * True for the second pass, which checks the excused properties without the declared deviations, to show that no
   * other failure hides behind them.
   */
  readonly withoutDeviations: boolean;
  /** Whether a standard property fails the check only if a program can see the violation. */
  readonly wantsEvidence: boolean;
  readonly options: CheckOptions;
  readonly budget: Budget;
  /** The flags of a command that repeats the check. */
  readonly flags: readonly string[];
}

/** Random runs come in batches with seeds of their own, so that shards can share them out and one can be replayed alone. */
export interface Batch {
  readonly task: number;
  readonly seed: number;
  readonly runs: number;
}

/** The exhaustive search of one scenario. It goes one call at a time, in step with the other scenarios. */
export interface ScenarioSearch {
  readonly record: SearchRecord;
  /** Whether it has more to do, given the length of the shortest counterexample so far. */
  goesOn(shortestFailure: number): boolean;
  advance(): void;
  /** Ends the search. If it has not reached its bound, `stopped` is recorded as the reason. */
  finish(stopped: SearchRecord['stopped']): void;
}

export function passesOf(variant: Variant, options: CheckOptions): Pass[] {
  selectProperties(variant, options.properties);
  // A search of interleavings checks all properties at once, and stops a run at its first failure. So no property
  // can be left out or excused.
  const checksAll = semanticsOf(variant).searches.includes('interleavings');
  const named = checksAll ? [] : (options.properties ?? []);
  const properties = selectProperties(variant, named);
  const first: Pass = {
    variant,
    properties,
    named,
    excused: checksAll ? [] : variant.deviations.flatMap(({ breaks }) => breaks),
    withoutDeviations: false,
    wantsEvidence: variant.hasUserModel && named.length === 0 && options.fault === undefined,
    options,
    budget: new Budget(options),
    flags: [...flagsOf(options), ...boundFlags(options)],
  };
  const excused = properties.filter((property) => isExpected(first, { property }));
  if (variant.layers.length === 1 || excused.length === 0) return [first];
  return [
    first,
    {
      ...first,
      variant: variant.withDeviations(() => false),
      properties: excused,
      excused: [],
      withoutDeviations: true,
    },
  ];
}

export function isExpected({ excused }: Pass, { property, way }: Pick<Alert, 'property' | 'way'>): boolean {
  return way !== undefined || excused.includes(property.id);
}

export function counterexampleOf(
  { flags, withoutDeviations }: Pick<Pass, 'flags' | 'withoutDeviations'>,
  { trace, story, message, clause }: Omit<Explanation, 'script'>,
  facts: Pick<Counterexample, 'property' | 'way' | 'scenario' | 'expected' | 'seed'>,
  moreFlags: readonly string[] = [],
): Counterexample {
  const { property, way, scenario, seed } = facts;
  const replay = ['exitspec check', scenario, '--property', property, ...flags, ...moreFlags].join(' ');
  const heading = [`${property}${way === undefined ? '' : ` (${way})`}: ${message}`, `Found by: ${replay}`];
  return {
    ...facts,
    clause,
    message,
    minimal: seed === undefined ? 'shortest' : 'shrunk',
    length: lengthOf(trace),
    ...(withoutDeviations && { withoutDeviations }),
    replay,
    trace: formatTrace({
      ...trace,
      lines: [...heading.map((comment) => ({ actions: [], comment })), ...trace.lines],
    }),
    story,
  };
}

export function emptyRecord(
  { withoutDeviations }: Pass,
  task: number,
  kind: SearchRecord['kind'],
  { id: scenario, processes, threads = 1 }: Pick<Scenario, 'id' | 'processes' | 'threads'>,
): SearchRecord {
  const heading = { task, kind, scenario, ...(withoutDeviations && { withoutDeviations }) };
  const progress = { calls: 0, exhausted: false, transitions: 0, seconds: 0 };
  return { ...heading, processes, threads, ...progress, reached: [], counterexamples: [] };
}
