/** Steps: calls and internal steps that are bound to the slots of a world, and so are ready to run. */
import type { Call, InternalStep } from '../../traces/trace';
import { traitsOf } from '../../traces/traits';
import type { Process, Thread, WaitRequest } from '../../spec/state';
import type { ResourceKind } from '../../spec/vocabulary';
import type { Result } from '../../spec/world';

/** A call or an internal step, bound to its rule and to the slots of one world. */
export interface Step {
  /** The step as an action, with the names that it was bound with. */
  readonly action: Call | InternalStep;
  /** The caller, or the process or group that an internal step is about. */
  readonly process: Process;
  readonly thread: Thread | null;
  /** The processes and groups among its arguments. */
  readonly targets: readonly Process[];
  readonly request: WaitRequest | null;
  /** Runs the step, and gives its result if it has one. */
  readonly run: () => Result | void;
  /** The monitor caches here which properties watch for this step. */
  watchers: number | null;
  /** The number that the search has given to this step. */
  number?: number;
}

/** For each kind of resource, the slot of each name. */
export type Resources = ReadonlyMap<ResourceKind, ReadonlyMap<string, number>>;

/** Resolves the names in a line to the slots of a world. */
export interface Slots {
  knows?(name: string): boolean;
  process(name: string): Process;
  /** `P` or `P.t`. */
  thread(name: string): Thread;
  resource(kind: ResourceKind, name: string): number;
}

export function canCall(thread: Thread): boolean {
  const process = thread.owner;
  return thread.exists && thread.blockedIn === null && process.life !== 'stopped' && !process.resuming;
}

export const isInCall = ({ blockedIn }: Thread): boolean => blockedIn !== null && blockedIn !== 'trap';

/** The thread that gives the result of this call. */
export const answererOf = ({ action, thread, process }: Step): Thread =>
  traitsOf(action).restarts ? process.threads[0] : thread!;

/** Whether the caller of this step is stopped or dead, or will be before the call returns. */
export function isHalted(step: Step): boolean {
  const { process } = step;
  return (
    !answererOf(step).exists ||
    process.life === 'stopped' ||
    (process.resuming && process.pending.has('SIGSTOP'))
  );
}

/**
 * Names made from slot numbers, for steps that are bound once for a world and so cannot use the names of any one
 * trace.
 */
export const slotName = {
  process: (process: Process): string => `P${process.index}`,
  thread: (thread: Thread): string =>
    `P${thread.owner.index}${thread.index === 0 ? '' : `.t${thread.index}`}`,
};
