/** The children of a process that ends live on, under a system process. */
import { withSigchldsInAnyOrder } from '../calls/sigchld';
import { leaveWaitersAsleep } from '../calls/wait';
import { ancestorsOf, isAlive, type Process } from '../state';
import type { World } from '../world';

/** Gives every child of a dying process a new parent. */
function reparentChildren(world: World, dying: Process): void {
  // Clause children-survive (XSH _exit, Consequences of Process Termination):
  //   Termination does not by itself end the children.
  withSigchldsInAnyOrder(world, () => {
    for (const child of world.processes) {
      if (child.parent !== dying) continue;
      if (child.life !== 'zombie') world.cite('children-survive', child);
      world.rules.reparentChild(world, dying, child);
    }
  });
}

/** Gives one child a new parent, which may orphan its group. */
function reparentChild(world: World, dying: Process, child: Process): void {
  const { rules } = world;
  const group = child.group!;
  const wasLink = rules.linksGroup(world, child);
  // Clause children-inherited (XSH _exit, Consequences of Process Termination):
  //   A system process becomes the parent of all children, live or zombie.
  world.cite('children-inherited', child);
  rules.inherit(world, child, rules.adopterFor(world, dying));
  if (wasLink) rules.linkRemoved(world, group, 'parent-ended');
  else world.decline('orphaned-group-signalled', group);
}

/** Who inherits the children: init, or a subreaper. */
function adopterFor(world: World, dying: Process): Process {
  const anyAncestor = world.choose('adopter') === 'ancestor';
  for (const ancestor of ancestorsOf(dying)) {
    if (isAlive(ancestor) && (anyAncestor || ancestor.subreaper)) return ancestor;
  }
  return world.init;
}

/** Makes the adopter the child's parent. */
function inherit(world: World, child: Process, adopter: Process): void {
  child.parent = adopter;
  if (child.life === 'zombie') world.rules.inheritZombie(world, child, adopter);
  else if (child.status.kind !== 'none') world.rules.offerInheritedStatus(world, child, adopter);
}

/** Tells the adopter of a zombie, or discards it. */
function inheritZombie(world: World, zombie: Process, adopter: Process): void {
  if (adopter !== world.init && world.choose('adopter-sigchld') === 'sent') {
    world.rules.sendSigchld(world, zombie, zombie.status);
  }
  if (!world.rules.wantsZombies(world, adopter) && world.choose('adopter-ignores') === 'discarded') {
    world.rules.endLifetime(world, zombie);
  } else if (world.choose('inherited-zombie') === 'woken') {
    world.rules.wakeWaiters(world, adopter, zombie);
  }
}

/** May wake the adopter of a child whose stop or continue has not been collected. */
function offerInheritedStatus(world: World, child: Process, adopter: Process): void {
  const waiting = adopter !== world.init && adopter.threads.some((thread) => thread.blockedIn === 'wait');
  // The standard does not say that an adopter is woken for a stop or a continue that happened under the old parent.
  if (waiting && world.anyOf([false, true])) world.rules.wakeWaiters(world, adopter, child);
  else if (waiting) leaveWaitersAsleep(adopter, child);
}

export const childrenRules = {
  reparentChildren,
  reparentChild,
  adopterFor,
  inherit,
  inheritZombie,
  offerInheritedStatus,
};
