/** kill, sigaction and the signal mask. */
import { isAlive, type Group, type Process, type Thread } from '../state';
import { signals, type Signal } from '../words';
import type { Result, World } from '../world';
import { discardPending, isDeliverable, takeSigpipe } from './delivery';
import { withSigchldsInAnyOrder } from './sigchld';

export interface SignalAction {
  disposition: 'default' | 'ignore' | 'catch';
  noChildWait: boolean;
  noChildStop: boolean;
}

/**
 * A signal that no thread but the caller can take is delivered before the call returns (XSH kill). `others`
 * are the other processes to which the same call sent it.
 */
function deliverBeforeReturn(
  world: World,
  caller: Thread,
  signal: Signal,
  others: readonly Process[] = [],
): void {
  const process = caller.owner;
  if (!isDeliverable(world, process, signal)) return;
  if (process.threads.some((thread) => thread !== caller && thread.exists && !thread.mask.has(signal)))
    return;
  if (signal === 'SIGSTOP' || (signal !== 'SIGKILL' && others.some(isAlive))) {
    // Delivery is left to a later step, and the process cannot run on until then. Other signals may arrive first: a
    // SIGCONT from elsewhere, or the SIGCHLD or SIGHUP that follows when another receiver takes its signal sooner.
    process.resuming = true;
    return;
  }
  const ready = signals.filter((candidate) => isDeliverable(world, process, candidate));
  world.rules.deliverSignal(world, process, world.anyOf(ready));
}

/** Sends a signal to a process. A null signal only asks whether the target exists. */
function kill(world: World, caller: Thread, target: Process, signal: Signal | null): Result {
  if (target.life === 'gone') return 'ESRCH';
  // Clause zombie-is-a-process (XSH kill; XBD 3 Process Lifetime):
  //   A process can be named, and signalled, until its lifetime ends.
  if (target.life === 'zombie') world.cite('zombie-is-a-process', target);
  if (signal === null) return 'ok';
  world.send(target, signal);
  if (target === caller.owner) deliverBeforeReturn(world, caller, signal);
  return 'ok';
}

/** Sends a signal to every member of a group. */
function killpg(world: World, caller: Thread, group: Group, signal: Signal | null): Result {
  const members = world.membersOf(group);
  if (members.length === 0) return 'ESRCH';
  if (signal === null) return 'ok';
  for (const member of members) world.send(member, signal);
  const others = members.filter((member) => member !== caller.owner);
  if (caller.owner.group === group) deliverBeforeReturn(world, caller, signal, others);
  return 'ok';
}

/** The whole of sigaction. `restarts` is the flag SA_RESTART. */
export function sigactionCall(
  world: World,
  caller: Thread,
  signal: Signal,
  action: SignalAction,
  restarts: boolean,
): Result {
  const process = caller.owner;
  const result = world.rules.sigaction(world, caller, signal, action);
  if (result !== 'ok') return result;
  if (action.disposition === 'catch' && !restarts) process.interrupting.add(signal);
  else process.interrupting.delete(signal);
  // Ignoring a signal also discards it where it is pending for one thread.
  if (signal === 'SIGPIPE' && action.disposition === 'ignore') {
    for (const thread of process.threads) thread.pendingSigpipe = false;
  }
  return result;
}

/** Sets the action for a signal. Ignoring SIGCHLD may discard zombies. */
function sigaction(world: World, caller: Thread, signal: Signal, action: SignalAction): Result {
  const process = caller.owner;
  const { disposition } = action;
  if (signal === 'SIGKILL' || signal === 'SIGSTOP') {
    // The standard leaves it unspecified whether setting these two to their default action is an error.
    return disposition === 'default' ? world.anyOf(['EINVAL', 'ok']) : 'EINVAL';
  }
  if (action.noChildWait && !world.variant.has('XSI')) return 'ENOSYS';
  process.ignored.delete(signal);
  process.caught.delete(signal);
  if (disposition === 'ignore') process.ignored.add(signal);
  if (disposition === 'catch') process.caught.add(signal);

  if (process.pending.has(signal) && dropsPending(world, signal, action)) discardPending(process, signal);
  if (signal === 'SIGCHLD') setChildAction(world, process, action);
  return 'ok';
}

/** A pending signal is discarded when its new action is to ignore it (XSH 2.4.3). */
function dropsPending(world: World, signal: Signal, { disposition }: SignalAction): boolean {
  if (disposition !== 'default') return disposition === 'ignore';
  return signal === 'SIGCHLD' || (signal === 'SIGCONT' && world.choose('default-sigcont') === 'dropped');
}

/** Sets the flags of SIGCHLD, and deals with the children that are zombies already. */
function setChildAction(world: World, parent: Process, action: SignalAction): void {
  parent.noChildWait = action.noChildWait;
  parent.noChildStop = action.noChildStop;
  const zombies = world.childrenOf(parent).filter((child) => child.life === 'zombie');
  if (zombies.length === 0) return;
  if (action.disposition === 'catch' && world.choose('handler-with-zombie') === 'raised') {
    const zombie = world.anyOf(zombies);
    world.rules.sendSigchld(world, zombie, zombie.status);
  }
  if (!world.rules.wantsZombies(world, parent) && world.choose('existing-zombie') === 'discarded') {
    withSigchldsInAnyOrder(world, () => {
      for (const zombie of zombies) world.rules.endLifetime(world, zombie);
    });
  }
}

/** Adds a signal to the caller's mask. */
function block(_world: World, caller: Thread, signal: Signal): Result {
  if (signal !== 'SIGKILL' && signal !== 'SIGSTOP') caller.mask.add(signal);
  return 'ok';
}

/** The whole of unblocking a signal. A SIGPIPE that is pending for the caller alone is delivered too. */
export function unblockCall(world: World, caller: Thread, signal: Signal): Result {
  const result = world.rules.unblock(world, caller, signal);
  if (result === 'ok') takeSigpipe(world, caller);
  return result;
}

/** Takes a signal out of the caller's mask, and delivers it if it is pending. */
function unblock(world: World, caller: Thread, signal: Signal): Result {
  caller.mask.delete(signal);
  if (isAlive(caller.owner)) deliverBeforeReturn(world, caller, signal);
  return 'ok';
}

/** The whole of sigpending: the signals that are pending for the process, and a SIGPIPE for the caller alone. */
export function sigpendingCall(world: World, caller: Thread): Result {
  const pending = world.rules.sigpending(world, caller);
  if (!caller.pendingSigpipe || !Array.isArray(pending)) return pending;
  return [...new Set<Signal>([...pending, 'SIGPIPE'])];
}

/** The pending signals that the caller blocks. */
function sigpending(_world: World, caller: Thread): Result {
  return signals.filter((signal) => caller.owner.pending.has(signal) && caller.mask.has(signal));
}

export const signalRules = { kill, killpg, sigaction, block, unblock, sigpending };
