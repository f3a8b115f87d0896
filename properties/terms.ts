/** The standard's definitions, written again for the properties alone. */
import type { Group, Process, Report, Status, Thread, WaitRequest } from '../spec/state';
import type { Signal } from '../spec/vocabulary';
import type { Result, World } from '../spec/world';
import type { Transition } from './property';

export const exitCalls = ['_exit', '_Exit', 'exit', 'return', 'quick_exit'] as const;
export const waitSteps = ['wait', 'waitpid', 'waitid', 'resume', 'reap'] as const;

export const endedLives = ['dying', 'zombie', 'gone'] as const;

/** It is running or stopped. A process whose termination has begun neither lives nor is dead yet. */
export const lives = ({ life }: Process): boolean => life === 'running' || life === 'stopped';
export const isDead = ({ life }: Process): boolean => life === 'zombie' || life === 'gone';

/** It has terminated, and every consequence has happened. */
export const hasFinished = (process: Process): boolean => isDead(process) && process.outstanding === 0;

/** Whether these are the same process. One may be from the world before a step, and the other from after it. */
export const same = (one: Process | null, other: Process | null): boolean => one?.index === other?.index;

export const isTermination = ({ kind }: Status): boolean => kind === 'exited' || kind === 'killed';

export function sameStatus(one: Status, other: Status): boolean {
  return one.kind === other.kind && one.value === other.value && one.signal === other.signal;
}

export function spell({ kind, value, signal }: Status): string {
  return kind === 'exited' ? `exited ${value}` : signal === null ? kind : `${kind} ${signal}`;
}

export const refusesZombies = (parent: Process): boolean =>
  parent.noChildWait || parent.ignored.has('SIGCHLD');

export function blocksEverywhere(process: Process, signal: Signal): boolean {
  return process.threads.every((thread) => !thread.exists || thread.mask.has(signal));
}

/**
 * A group is orphaned if no member has a parent in another group of the same session (XBD 3). Only the processes
 * for which `counts` holds are considered. By default that leaves out zombies, as the rationale intends.
 */
export function orphaned(
  world: World,
  group: Group,
  counts: (process: Process) => boolean = (process) => !isDead(process),
): boolean {
  for (const member of world.processes) {
    const { parent } = member;
    if (member.group !== group || parent === null || parent.group === group) continue;
    if (parent.session === member.session && counts(member) && counts(parent)) return false;
  }
  return true;
}

/** The signals of such a step are the caller's doing, not a termination's. */
export const sendsOnRequest = ({ name }: Transition): boolean =>
  name === 'kill' ||
  name === 'killpg' ||
  name === 'io' ||
  name === 'write.w' ||
  name === 'abort' ||
  name === 'crash';

/** The step sends this process its signals because a terminal is, or was, disconnected. */
export function followsDisconnect(step: Transition, process: Process): boolean {
  return step.world.terminals.some(({ index, hungUp }) => {
    const earlier = step.before.terminals[index];
    if (!hungUp) return false;
    return earlier.hungUp
      ? same(earlier.session, step.process) && same(earlier.foreground, process.group) && !lives(step.process)
      : same(earlier.session, process);
  });
}

/** The resource that a call names. */
export function named<T>(resources: readonly T[], { args }: Transition): T {
  return resources.find((each) => String(each) === args[0].split('.')[0])!;
}

export function wasSent(step: Transition, process: Process, signal: Signal): boolean {
  return step.events.some(
    (event) => event.kind === 'sent' && event.process === process && event.signal === signal,
  );
}

export function selects(request: WaitRequest, child: Process): boolean {
  return (
    (request.child === null || same(request.child, child)) &&
    (request.group === null || same(request.group, child.group))
  );
}

export function wants(request: WaitRequest, status: Status): boolean {
  if (isTermination(status)) return request.exited;
  return status.kind === 'stopped' ? request.stopped : status.kind === 'continued' && request.continued;
}

export interface WaitResult {
  readonly thread: Thread;
  readonly request: WaitRequest;
  readonly result: Result;
  readonly report: (Report & { child: Process }) | null;
  /** It waits for its own group, and has changed groups since, so either may be meant. */
  readonly moved: boolean;
}

const noWaits: readonly WaitResult[] = [];

function waitResult(thread: Thread, request: WaitRequest, result: Result, moved = false): WaitResult {
  const isReport = typeof result === 'object' && result !== null && 'kind' in result;
  return { thread, request, result, report: isReport ? (result as WaitResult['report']) : null, moved };
}

/** What wait calls gave in this step, whether they were made in it or had been blocked. */
export function waitResults(step: Transition): readonly WaitResult[] {
  let results =
    step.request === null ? noWaits : [waitResult(step.thread!, step.request, step.result ?? null)];
  for (const event of step.events) {
    if (event.kind !== 'returned') continue;
    const { blockedIn, request, awaitsOwnGroup } = step.earlier(event.process).threads[event.thread.index];
    if (blockedIn !== 'wait') continue;
    const moved = awaitsOwnGroup && !same(request.group, event.process.group);
    results = [...results, waitResult(event.thread, request, event.result, moved)];
  }
  return results;
}
