/**
 * What every kind of model gives the checker. The specification's rules are one implementation, and a kernel
 * that is written as sequential code is another.
 */
import type { Property } from '../../properties/property';
import type { Variant } from '../../spec/variant';
import type { Run, Site } from '../../spec/vocabulary/site';
import type { World } from '../../spec/world';
import type { Call } from '../../traces/trace';
import type { Scenario } from './scenarios/scenario';
import type { Step } from './step';

export interface Semantics {
  /** What is checked of every model of this kind. A model may add its own. */
  properties(variant: Variant): readonly Property[];
  /** The small worlds in which every model of this kind is searched. A model may add its own. */
  scenarios(variant: Variant): readonly Scenario[];
  interpreter(world: World): Interpreter;
}

/**
 * `answered`: the call has given its result, which may be `blocks`. `running`: it has begun, and has more steps
 * to take. `asleep`: it has begun, and now waits for another thread.
 */
export type Progress = 'answered' | 'running' | 'asleep';

/** A model's steps in one world. Each method is about the state that the world is in. */
export interface Interpreter {
  /** Gives the function that takes the first step of the call, which may also be its last. */
  bind(call: Call, site: Site): Run;
  /** Writes the steps that the system can take by itself into the array, and gives their number. */
  internalSteps(into: Step[]): number;
  /** How far a call has come since its first step. */
  progressOf(call: Step): Progress;
  /** Says how the system has broken down, as by a kernel's panic. Absent for a kind of model that never does. */
  failure?(): string | undefined;
  /** Where the system settles, given the successors of every state that it can reach from `start`. */
  settle<State>(start: readonly State[], successors: ReadonlyMap<State, readonly State[]>): State[];
}
