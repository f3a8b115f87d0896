/** What a bound step is. */
import type { Call, InternalStep } from '../../traces/trace';
import { traitsOf } from '../../traces/traits';
import type { Process, Thread, WaitRequest } from '../../spec/state';
import type { ResourceKind } from '../../spec/vocabulary';
import type { Result } from '../../spec/world';

/** A call or an internal step, bound to its rule and to the slots of one world. */
export interface Step {
  /** In terms of the names that it was bound with. */
  readonly action: Call | InternalStep;
  /** The caller, or the process or group that an internal step is about. */
  readonly process: Process;
  readonly thread: Thread | null;
  /** The processes and groups among its arguments. */
  readonly targets: readonly Process[];
  readonly request: WaitRequest | null;
  /** Undefined for a step that has no result. */
  readonly run: () => Result | void;
  /** The monitor's note of the properties that watch for this step. */
  watchers: number | null;
  /** The search's number for it. */
  number?: number;
}

/** For each kind of resource, the slot of each name. */
export type Resources = ReadonlyMap<ResourceKind, ReadonlyMap<string, number>>;

/** Where the names in a line stand in a world. */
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

/** The caller of this step is stopped or dead, or is about to be before the call returns. */
export function isHalted(step: Step): boolean {
  const { process } = step;
  return (
    !answererOf(step).exists ||
    process.life === 'stopped' ||
    (process.resuming && process.pending.has('SIGSTOP'))
  );
}

/** Steps that are made once for a world are bound with these names, which say only where a thing stands. */
export const slotName = {
  process: (process: Process): string => `P${process.index}`,
  thread: (thread: Thread): string =>
    `P${thread.owner.index}${thread.index === 0 ? '' : `.t${thread.index}`}`,
};
