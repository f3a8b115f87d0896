/** The life of a signal (XSH 2.4): it is generated, stays pending, and is delivered in a later step. */
import { copyStatus, isAlive, type Process, type Report, type Thread } from '../state';
import { signals, type Signal } from '../words';
import type { World } from '../world';
import { wake } from './blocking';
import { clearChildSignals, queueChildSignal, takeNextChildSignal } from './sigchld';

/** A signal is blocked for a process if every one of its threads blocks it. */
export function isBlocked(process: Process, signal: Signal): boolean {
  for (const thread of process.threads) {
    if (thread.exists && !thread.mask.has(signal)) return false;
  }
  return true;
}

/** For a running process, the default action of SIGCHLD and SIGCONT is to ignore them. */
export function isIgnored(process: Process, signal: Signal): boolean {
  if (process.ignored.has(signal)) return true;
  return (signal === 'SIGCHLD' || signal === 'SIGCONT') && !process.caught.has(signal);
}

export function isDeliverable(world: World, process: Process, signal: Signal): boolean {
  return process.pending.has(signal) && world.rules.canTakeSignal(world, process, signal);
}

export function discardPending(process: Process, signal: Signal): void {
  process.pending.delete(signal);
  process.repeated.delete(signal);
  if (signal === 'SIGCHLD') clearChildSignals(process);
}

/** Whether this pending signal can be delivered now. */
function canTakeSignal(world: World, process: Process, signal: Signal): boolean {
  if (process.life === 'stopped') return signal === 'SIGKILL';
  if (process.life !== 'running' || isBlocked(process, signal)) return false;
  return (
    signal !== 'SIGCONT' ||
    world.permits('signal-order', 'any-order') ||
    !isDeliverable(world, process, 'SIGHUP')
  );
}

/** Makes a signal pending, unless it is ignored. A stop and a SIGCONT discard each other. */
function generateSignal(world: World, target: Process, signal: Signal, report: Report | null): void {
  if (
    target.life === 'dying' &&
    signal === 'SIGKILL' &&
    world.choose('racing-terminations') === 'last-wins'
  ) {
    copyStatus(target.ending, { kind: 'killed', value: 0, signal });
  }
  if (!isAlive(target)) return;
  world.cite('signal-actions', target);

  if (signal === 'SIGSTOP' || signal === 'SIGTSTP') discardPending(target, 'SIGCONT');
  if (signal === 'SIGCONT') {
    discardPending(target, 'SIGSTOP');
    discardPending(target, 'SIGTSTP');
    // A stopped process is continued even if it blocks or ignores SIGCONT.
    if (target.life === 'stopped') world.rules.continueProcess(world, target);
    else if (target.resuming) target.resuming = hasSignalToTake(world, target);
  }

  if (isIgnored(target, signal) && !world.rules.keepsIgnoredSignal(world, target, signal)) return;
  if (report !== null) queueChildSignal(world, target, report);
  else if (target.pending.has(signal) && mayRunHandler(target, signal)) {
    if (world.choose('repeated-signal') === 'queued') target.repeated.add(signal);
  }
  target.pending.add(signal);
}

/** Only a handler can tell whether a signal was delivered twice. */
function mayRunHandler(process: Process, signal: Signal): boolean {
  return process.caught.has(signal) || isBlocked(process, signal);
}

/** Whether a signal that is ignored stays pending, since it is blocked. */
function keepsIgnoredSignal(world: World, target: Process, signal: Signal): boolean {
  if (!isBlocked(target, signal)) return false;
  return (signal === 'SIGCONT' && !target.ignored.has(signal)) || world.choose('blocked-ignored') === 'kept';
}

/** Takes a pending signal, and acts on it. The action is the one in force now, not the one at generation. */
function deliverSignal(world: World, process: Process, signal: Signal): void {
  // Clause signal-actions (XSH 2.4 Signal Concepts):
  //   A signal that is not blocked is caught, is ignored, or terminates, stops or continues the process.
  world.cite('signal-actions', process);
  let report: Report | null = null;
  if (signal === 'SIGCHLD') report = takeNextChildSignal(world, process);
  else if (process.repeated.has(signal)) process.repeated.delete(signal);
  else process.pending.delete(signal);

  if (process.caught.has(signal)) world.rules.runHandler(world, process, signal, report);
  else if (!isIgnored(process, signal)) world.rules.takeDefaultAction(world, process, signal);
  if (process.resuming) process.resuming = hasSignalToTake(world, process);
}

/** Delivers a SIGPIPE that is pending for this thread alone, unless the thread blocks it. */
export function takeSigpipe(world: World, thread: Thread): void {
  const process = thread.owner;
  if (!thread.pendingSigpipe || thread.mask.has('SIGPIPE') || !thread.exists) return;
  thread.pendingSigpipe = false;
  if (process.caught.has('SIGPIPE'))
    world.note({ kind: 'handled', process, signal: 'SIGPIPE', report: null, thread });
  else if (!process.ignored.has('SIGPIPE')) world.rules.takeDefaultAction(world, process, 'SIGPIPE');
}

function hasSignalToTake(world: World, process: Process): boolean {
  return !process.pending.isEmpty && signals.some((signal) => isDeliverable(world, process, signal));
}

/** Runs the process's handler, which may make a blocked call start again. */
function runHandler(world: World, process: Process, signal: Signal, report: Report | null): void {
  world.note({ kind: 'handled', process, signal, report });
  if (!process.interrupting.isEmpty || !process.threads.some((thread) => thread.blockedIn !== null)) return;
  // Under SA_RESTART, the call that the handler interrupts is made again.
  const thread = world.anyOf(process.threads.filter((each) => each.exists && !each.mask.has(signal)));
  if (thread.blockedIn !== null) wake(thread);
}

/** Stops or terminates the process. */
function takeDefaultAction(world: World, process: Process, signal: Signal): void {
  // Clause orphaned-stop-discarded (XSH 2.4.3 Signal Actions):
  //   SIGTSTP does not stop a member of an orphaned group.
  if (signal === 'SIGTSTP' && world.rules.isOrphaned(world, process.group!)) {
    world.cite('orphaned-stop-discarded', process);
  } else if (signal === 'SIGSTOP' || signal === 'SIGTSTP') {
    world.rules.stopProcess(world, process, signal);
  } else {
    world.rules.terminate(world, process, { kind: 'killed', value: 0, signal });
  }
}

/** Stops a process, and tells its parent. */
function stopProcess(world: World, process: Process, signal: Signal): void {
  world.rules.signalContinued(world, process);
  process.life = 'stopped';
  process.resuming = false;
  copyStatus(process.status, { kind: 'stopped', value: 0, signal });
  world.rules.wakeWaiters(world, process.parent!, process);
  if (!process.parent!.noChildStop) world.rules.sendSigchld(world, process, process.status);
}

/** Continues a stopped process, and tells its parent. */
function continueProcess(world: World, process: Process): void {
  process.life = 'running';
  process.resuming =
    !process.caught.has('SIGCONT') && !process.ignored.has('SIGCONT') && hasSignalToTake(world, process);
  for (const thread of process.threads) {
    if (thread.blockedIn === null) continue;
    wake(thread);
    thread.restarting = !process.interrupting.isEmpty;
  }
  copyStatus(process.status, { kind: 'continued', value: 0, signal: null });
  world.rules.wakeWaiters(world, process.parent!, process);
  if (process.parent!.noChildStop || !noticesSigchld(process.parent!)) return;
  process.owesContinued = world.choose('continue-sigchld') === 'sent';
}

/**
 * Sends the parent the SIGCHLD that says that a child has continued. In some kernels the child sends it when
 * it next runs, so it is a step of its own. It is sent at the latest when the child stops again or
 * terminates.
 */
function signalContinued(world: World, child: Process): void {
  if (!child.owesContinued) return;
  child.owesContinued = false;
  world.rules.sendSigchld(world, child, { kind: 'continued', value: 0, signal: null });
}

/** Whether the parent catches or blocks SIGCHLD. Otherwise the signal is thrown away as it is generated. */
export function noticesSigchld(parent: Process): boolean {
  return isAlive(parent) && mayRunHandler(parent, 'SIGCHLD');
}

export const deliveryRules = {
  generateSignal,
  keepsIgnoredSignal,
  canTakeSignal,
  deliverSignal,
  runHandler,
  takeDefaultAction,
  stopProcess,
  continueProcess,
  signalContinued,
};
