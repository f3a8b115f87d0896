/** A scenario is a small world to search: a few processes, and the calls that they may make. */

export interface Scenario {
  readonly id: string;
  readonly description: string;
  /** The most processes at one time, besides init. */
  readonly processes: number;
  /** The most threads in one process. The default is 1. */
  readonly threads?: number;
  /** Every run of at most this many calls is searched. */
  readonly maxCalls: number;
  /**
   * Lines of the trace language. Each process name is a variable that ranges over all processes, and an
   * actor over all their threads: `P kill Q SIGSTOP` lets anyone stop anyone, itself included.
   */
  readonly calls: readonly string[];
  /** Also check liveness: look for fair cycles in which something that must eventually happen never does. */
  readonly liveness?: boolean;
  /** @internal The bounds for `--depth deep`, if not two more calls. */
  readonly deep?: { readonly processes: number; readonly maxCalls: number };
  /** @internal For each depth, the number of processes with which runs of any length are also searched. */
  readonly closed?: { readonly standard?: number; readonly deep?: number };
  /** @internal The search goes on past `maxCalls` until no state is new, or until it needs more exact states than this. */
  readonly closing?: { readonly mostStates: number };
  /**
   * @internal How many calls fewer than `maxCalls` a comparison of two variants covers: for settled traces, and for
   * unsettled ones.
   */
  readonly compared?: readonly [number, number];
  /** @internal When two variants are compared, each listed call is made at most once. */
  readonly once?: boolean;
  /** @internal Properties that are expected to fail are judged only here, unless asked for by name. */
  readonly showsFailures?: boolean;
}

export const fork = 'P fork Q';
export const ownGroup = 'P setpgid P P';
export const stopSelf = 'P kill P SIGSTOP';
export const catchChild = 'P sigaction SIGCHLD catch';
