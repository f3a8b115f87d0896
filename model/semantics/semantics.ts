/**
 * What every kind of model gives the checker. The specification's rules are one implementation, and a kernel
 * that is written as sequential code is another.
 */
import type { StoryStep } from '../../counterexamples/story';
import type { Property } from '../../properties/property';
import type { Variant } from '../../spec/variant';
import type { BoundRule, Site } from '../../spec/vocabulary/site';
import type { World } from '../../spec/world';
import type { Budget } from '../engine/budget';
import type { Action, Call, Trace } from '../../traces/trace';
import type { Scenario } from './scenarios/scenario';
import type { Step } from './step';

/**
 * `states`: every state of a scenario, against the properties. `traces`: every trace of it, against the
 * specification. `interleavings`: both at once, for calls that take several steps. The others are random.
 */
export type SearchKind =
  'states' | 'traces' | 'interleavings' | 'random-runs' | 'guided-runs' | 'random-interleavings';

export interface Semantics {
  /** What `check` does with a model of this kind. */
  readonly searches: readonly SearchKind[];
  /**
   * The limits that a verdict must state: `only` lists the model's calls if it implements just a few, and
   * `unsupported` what it declares that it lacks.
   */
  vocabulary(variant: Variant): {
    readonly only?: readonly string[];
    readonly unsupported: readonly string[];
  };
  /** What is checked of every model of this kind. A model may add its own. */
  properties(variant: Variant): readonly Property[];
  /** The small worlds in which every model of this kind is searched. A model may add its own. */
  scenarios(variant: Variant): readonly Scenario[];
  interpreter(world: World): Interpreter;
  /** See `underRules`. */
  underRules(variant: Variant): Variant;
  /**
   * For a model whose calls take several steps: searches their interleavings for behaviour that `other` does not
   * allow. A comparison line by line does not cover those.
   */
  raceSearch?(variant: Variant, other: Variant, scenario: Scenario, budget: Budget): DifferenceSearch;
}

/** A run in which one variant shows what another cannot. */
export interface Mismatch {
  /** Of the two variants that the search was given, the one that can show it. */
  readonly allowedBy: 0 | 1;
  /** A cheap key for grouping. Mismatches with the same cause usually have the same signature. */
  readonly signature: string;
  /** Undefined if no trace can express the run. */
  trace(): Trace | undefined;
}

export interface DifferenceSearch {
  /** Every run of this many calls has been compared. */
  readonly depth: number;
  readonly nodes: number;
  /** True if no longer run can reach a new node. */
  readonly exhausted: boolean;
  /** Compares the runs with one more call. */
  advance(): Iterable<Mismatch>;
}

/**
 * `answered`: the call has given its result, which may be `blocks`. `running`: it has begun, and has more steps
 * to take. `asleep`: it has begun, and now waits for another thread.
 */
export type Progress = 'answered' | 'running' | 'asleep';

/** Runs a model's steps in one world. Each method works on the world's current state. */
export interface Interpreter {
  /** Gives the function that takes the first step of the call, which may also be its last. */
  bind(call: Call, site: Site): BoundRule;
  /** Writes the steps that the system can take by itself into the array, and gives their number. */
  internalSteps(into: Step[]): number;
  /** Whether the first step of every call gives its result. */
  readonly answersInOneStep: boolean;
  /** How far a call has come since its first step. */
  progressOf(call: Step): Progress;
  /** Says how the system has broken down, as by a kernel's panic. Absent for a kind of model that never does. */
  failure?(): string | undefined;
  /** Where the system settles, given the successors of every state that it can reach from `start`. */
  settle<State>(start: readonly State[], successors: ReadonlyMap<State, readonly State[]>): State[];
  /**
   * Describes the step for a story. It must call `take`, which runs the step and gives it as an action of a trace.
   */
  describeStep(step: Step, take: () => Action): StoryStep[];
  /** The lines with which a story ends, one for each process. */
  describeProcesses(): string[];
}
