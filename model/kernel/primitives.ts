/** What a kernel's code can ask of the machine that it runs on. */
import { InputError } from '../../spec/errors';
import type { Signal } from '../../spec/vocabulary';
import type { ChildReport } from './run/kernel';
import type { Services } from './run/services';
import { currentMachine } from './run/running';
import type { Lock } from './run/tables';

type AnyProcess = { readonly threads: readonly object[] };
type AnyThread = { readonly process: AnyProcess };

/** What threads sleep on. */
export type Channel = AnyProcess | AnyThread | Lock | string | number;

function services(name: string): Services {
  const machine = currentMachine();
  if (machine === null)
    throw new InputError(`${name} can be used only in the calls of a kernel from defineKernel`);
  return machine.services;
}

/** Waits until the lock is free, and takes it. */
export function acquire(lock: Lock): void {
  services('acquire').acquire(lock);
}

export function release(lock: Lock): void {
  services('release').release(lock);
}

/** Releases the lock and falls asleep in one step. Once it is woken, it takes the lock again. */
export function sleep(channel: Channel, lock?: Lock): void {
  services('sleep').sleep(channel, lock);
}

/** Wakes every thread that sleeps on the channel now. */
export function wakeup(channel: Channel): void {
  services('wakeup').wake('wakeup', channel);
}

/** Wakes the thread, whatever it sleeps on. */
export function wakeThread(thread: AnyThread): void {
  services('wakeThread').wake('wakeThread', thread);
}

/** Waits until the condition holds, and goes on in the same step. */
export function until(condition: () => boolean): void {
  services('until').until(condition);
}

/** Lets other threads run here. */
export function preempt(): void {
  services('preempt').preempt();
}

/** Lets the new thread of a `fork` or a `thread` call run, before that call has returned. */
export function startThread(thread: AnyThread): void {
  services('startThread').startThread(thread);
}

/** The running thread never runs again. */
export function endThread(): never {
  return services('endThread').endThread();
}

/** The running thread calls its process's handler for the signal. A SIGCHLD comes with its report. */
export function runHandler(signal: Signal, report?: ChildReport<AnyProcess>): void {
  services('runHandler').runHandler(signal, report);
}

/** A nondeterministic choice: the search tries each of the items. */
export function anyOf<T>(items: readonly T[]): T {
  return services('anyOf').anyOf(items);
}

/** Says that this must never happen. A run that gets here is a counterexample. */
export function panic(message: string): never {
  return services('panic').panic(String(message));
}
