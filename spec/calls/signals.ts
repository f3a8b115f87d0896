/** kill, sigaction and the signal mask. */
import { isAlive, type Group, type Process, type Thread } from '../state';
import { signals, type Signal } from '../vocabulary';
import type { Result, World } from '../world';
import { discardPending, isDeliverable } from './delivery';
import { withSigchldsInAnyOrder } from './sigchld';

export interface SignalAction {
  disposition: 'default' | 'ignore' | 'catch';
  noChildWait: boolean;
  noChildStop: boolean;
}

/** A signal that only the caller can take acts before the call returns. `others` were sent it by the same call. */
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
    // A SIGCONT from elsewhere can still get in between. So can what follows when another member takes its signal
    // first: a SIGCHLD, or the signals for an orphaned group.
    process.resuming = true;
    return;
  }
  const ready = signals.filter((candidate) => isDeliverable(world, process, candidate));
  world.rules.deliverSignal(world, process, world.anyOf(ready));
}

/** Sends a signal to a process. A null signal only asks whether the target exists. */
function kill(world: World, caller: Thread, target: Process, signal: Signal | null): Result {
  if (target.life === 'gone') return 'ESRCH';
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

/** Sets the action for a signal. Ignoring SIGCHLD may discard zombies. */
function sigaction(world: World, caller: Thread, signal: Signal, action: SignalAction): Result {
  const process = caller.owner;
  const { disposition } = action;
  if (signal === 'SIGKILL' || signal === 'SIGSTOP') {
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

function dropsPending(world: World, signal: Signal, { disposition }: SignalAction): boolean {
  if (disposition !== 'default') return disposition === 'ignore';
  return signal === 'SIGCHLD' || (signal === 'SIGCONT' && world.choose('default-sigcont') === 'dropped');
}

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

/** Takes a signal out of the caller's mask, and delivers it if it is pending. */
function unblock(world: World, caller: Thread, signal: Signal): Result {
  caller.mask.delete(signal);
  if (isAlive(caller.owner)) deliverBeforeReturn(world, caller, signal);
  return 'ok';
}

/** The pending signals that the caller blocks. */
function sigpending(_world: World, caller: Thread): Result {
  return signals.filter((signal) => caller.owner.pending.has(signal) && caller.mask.has(signal));
}

export const signalRules = { kill, killpg, sigaction, block, unblock, sigpending };
