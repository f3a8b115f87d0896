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
  /** What a verdict must say of the calls: all that the model has, if it has few, and those that it says it lacks. */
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
  /** For calls that can overlap, which no comparison of lines does: finds the races that `other` cannot show. */
  raceSearch?(variant: Variant, other: Variant, scenario: Scenario, budget: Budget): DifferenceSearch;
}

/** A run in which one variant shows what another cannot. */
export interface Mismatch {
  /** Of the two variants that the search was given, the one that can show it. */
  readonly allowedBy: 0 | 1;
  /** Much the same for mismatches with one cause, and cheap to get. */
  readonly signature: string;
  /** Undefined if no trace can express the run. */
  trace(): Trace | undefined;
}

export interface DifferenceSearch {
  /** Every run of this many calls has been compared. */
  readonly depth: number;
  readonly nodes: number;
  /** No longer run leads anywhere new. */
  readonly exhausted: boolean;
  /** Compares the runs with one more call. */
  advance(): Iterable<Mismatch>;
}

/**
 * `answered`: the call has given its result, which may be `blocks`. `running`: it has begun, and has more steps
 * to take. `asleep`: it has begun, and now waits for another thread.
 */
export type Progress = 'answered' | 'running' | 'asleep';

/** A model's steps in one world. Each method is about the state that the world is in. */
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
  /** Says what the step does, for a story. It calls `take`, which takes the step and gives it as a trace would have it. */
  describeStep(step: Step, take: () => Action): StoryStep[];
  /** The lines with which a story ends, one for each process. */
  describeProcesses(): string[];
}
