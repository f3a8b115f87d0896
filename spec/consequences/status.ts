/** What the parent learns: a zombie, a SIGCHLD and a wake-up, or none of them if it wants no zombies. */
import { withSigchldsInAnyOrder } from '../calls/sigchld';
import { forgetForeground } from '../calls/terminal';
import { copyStatus, noReport, type Process } from '../state';
import type { World } from '../world';

/** Whether the parent neither ignores SIGCHLD nor has SA_NOCLDWAIT. */
function wantsZombies(_world: World, parent: Process): boolean {
  return !parent.noChildWait && !parent.ignored.has('SIGCHLD');
}

/**
 * Makes a zombie, or leaves none. From this step on the process no longer links its group, which may orphan
 * that.
 */
function reportStatus(world: World, dying: Process): void {
  const { rules } = world;
  const group = dying.group!;
  const wasLink = rules.linksGroup(world, dying);
  // Without XSI, the effect of ignoring SIGCHLD is unspecified, so there may be a zombie or none.
  const keep =
    rules.wantsZombies(world, dying.parent!) || (!world.variant.has('XSI') && world.anyOf([true, false]));
  if (keep) rules.becomeZombie(world, dying);
  else rules.leaveNoZombie(world, dying);

  copyStatus(dying.ending, noReport);
  dying.awaitsIO = false;
  dying.subreaper = false;
  dying.caught.clear();
  dying.interrupting.clear();
  dying.ignored.clear();
  dying.noChildWait = false;
  dying.noChildStop = false;

  if (wasLink) rules.linkRemoved(world, group, 'member-ended');
  else world.decline('orphaned-group-signalled', group);
}

/** Turns the reason for the ending into a status that the parent can collect. */
function becomeZombie(world: World, dying: Process): void {
  // Clause status-generated (XSH _exit, Consequences of Process Termination):
  //   Unless the parent wants no zombies, status information is made, and says how the process ended.
  world.cite('status-generated', dying);
  // Clause zombie (XSH _exit, Consequences of Process Termination):
  //   The process becomes a zombie, whose status the parent can obtain for as long as it lasts.
  world.cite('zombie', dying);
  copyStatus(dying.status, dying.ending);
  dying.life = 'zombie';
  if (dying.parent === world.init) world.rules.wakeWaiters(world, world.init, dying);
}

/** Sends the parent SIGCHLD for the termination. */
function signalParent(world: World, dying: Process): void {
  // Clause sigchld-sent (XSH _exit, Consequences of Process Termination):
  //   The parent is sent SIGCHLD.
  world.cite('sigchld-sent', dying.parent);
  world.rules.sendSigchld(world, dying, dying.life === 'dying' ? dying.ending : dying.status);
}

/** Wakes the parent's threads that wait for the dying process. */
function wakeParent(world: World, dying: Process): void {
  // Clause blocked-waiter-served (XSH _exit, Consequences of Process Termination):
  //   One of the parent's threads that are blocked waiting for it obtains the status and returns.
  world.cite('blocked-waiter-served', dying.parent);
  world.rules.wakeWaiters(world, dying.parent!, dying);
}

/** Discards the status, and ends the lifetime at once. */
function leaveNoZombie(world: World, dying: Process): void {
  const parent = dying.parent!;
  // Clause status-discarded (XSH _exit, Consequences of Process Termination):
  //   A parent that ignores SIGCHLD or has set SA_NOCLDWAIT gets no status.
  world.cite('status-discarded', dying);
  // Clause no-zombie (XSH _exit, Consequences of Process Termination):
  //   If the parent ignores SIGCHLD or has set SA_NOCLDWAIT, the lifetime of the child ends at once.
  world.cite('no-zombie', dying);
  if (world.variant.teardown.cancel(dying, 'sigchld')) {
    // Clause nocldwait-may-signal (XSH _exit, Consequences of Process Termination):
    //   A parent with SA_NOCLDWAIT may be sent SIGCHLD.
    if (parent.noChildWait) world.cite('nocldwait-may-signal', parent);
    if (!parent.noChildWait || world.choose('nocldwait-sigchld') === 'sent') {
      world.rules.sendSigchld(world, dying, dying.ending);
    }
  }
  world.rules.wakeForVanishedChild(world, parent, dying);
  if (world.choose('parent-id') === 'at-reap') world.rules.reparentChildren(world, dying);
  removeProcess(world, dying);
}

/**
 * Wakes a parent whose child has left no zombie. A woken waiter finds for itself whether any child that it waits
 * for is left.
 */
function wakeForVanishedChild(world: World, parent: Process, child: Process): void {
  // Clause blocked-wait-echild (XSH _exit, Consequences of Process Termination):
  //   If the parent wants no zombies, its blocked wait fails with ECHILD once no child that it waits for is
  //   left.
  if (parent.threads.some((thread) => thread.blockedIn === 'wait')) world.cite('blocked-wait-echild', parent);
  world.rules.wakeWaiters(world, parent, child);
}

/** Ends the lifetime of a zombie. */
function endLifetime(world: World, zombie: Process): void {
  const parent = zombie.parent!;
  if (world.rules.hasStoppedMember(world, zombie.group!))
    world.decline('orphaned-group-signalled', zombie.group);
  // A SIGCHLD may come late, but not after the status that it announces has gone.
  if (world.variant.teardown.cancel(zombie, 'sigchld')) world.rules.signalParent(world, zombie);
  if (parent !== world.init) world.rules.wakeWaiters(world, parent, zombie);
  if (world.choose('parent-id') === 'at-reap') {
    withSigchldsInAnyOrder(world, () => {
      for (const child of world.childrenOf(zombie))
        world.rules.inherit(world, child, world.rules.adopterFor(world, zombie));
    });
  }
  removeProcess(world, zombie);
  world.variant.teardown.skipIdleSteps(world, zombie);
}

function removeProcess(world: World, process: Process): void {
  // The _exit page orders just one consequence: mappings, and so their locks, go before the process is destroyed.
  world.variant.teardown.finish(world, process, 'memory-locks');
  world.variant.teardown.finish(world, process, 'mappings');
  process.life = 'gone';
  process.parent = null;
  process.group = null;
  process.session = null;
  process.hasExeced = false;
  process.owedHangup = false;
  process.owedContinue = false;
  copyStatus(process.status, noReport);
  forgetForeground(world);
}

export const statusRules = {
  wantsZombies,
  reportStatus,
  becomeZombie,
  signalParent,
  wakeParent,
  leaveNoZombie,
  wakeForVanishedChild,
  endLifetime,
};
