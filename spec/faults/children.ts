/** Faults in what becomes of the children. */
import { isAlive, processReference, processState } from '../state';
import type { World } from '../world';
import type { Fault } from './fault';

const limbo = processState({ adopter: processReference() });

function finishAdoptions(world: World): void {
  for (const orphan of world.processes) {
    const { adopter } = limbo(orphan);
    if (adopter !== null) orphan.parent = isAlive(adopter) ? adopter : world.init;
    limbo(orphan).adopter = null;
  }
}

/** The rule takes a lock that is held throughout an adoption, so it never meets an orphan that has no parent. */
function afterAdoptions<A extends unknown[], R>(
  rule: (world: World, ...args: A) => R,
): (world: World, ...args: A) => R {
  return (world, ...args) => {
    finishAdoptions(world);
    return rule(world, ...args);
  };
}

const clause = 'children-inherited';

export const childrenFaults: readonly Fault[] = [
  {
    id: 'adopter-not-woken',
    description: 'The adopter is not woken for a zombie that it inherits.',
    clause,
    field: 14,
    rules: { inheritZombie() {} },
  },
  {
    id: 'orphan-without-parent',
    description: 'An orphan has no parent for a moment.',
    clause,
    field: 15,
    state: [limbo],
    teardown: ['children', { name: 'adopt', run: finishAdoptions }, 'status'],
    rules: (posix) => ({
      reparentChild(world, dying, child) {
        posix.reparentChild(world, dying, child);
        if (child.life !== 'running') return;
        limbo(child).adopter = child.parent;
        child.parent = null;
      },
      terminate: afterAdoptions(posix.terminate),
      stopProcess: afterAdoptions(posix.stopProcess),
      regroup: afterAdoptions(posix.regroup),
    }),
  },
  {
    id: 'zombies-not-adopted',
    description: 'Zombie children are not adopted, and leak.',
    clause,
    field: 16,
    rules: (posix) => ({
      reparentChild(world, dying, child) {
        if (child.life !== 'zombie') posix.reparentChild(world, dying, child);
      },
    }),
  },
  {
    id: 'grandparent-adopts',
    description: 'Orphans pass to their grandparent.',
    clause,
    rules: { adopterFor: (world, { parent }) => (parent !== null && isAlive(parent) ? parent : world.init) },
  },
  {
    id: 'children-killed',
    description: 'The children of a process that ends are killed.',
    clause: 'children-survive',
    rules: (posix) => ({
      reparentChild(world, dying, child) {
        posix.reparentChild(world, dying, child);
        world.send(child, 'SIGKILL');
      },
    }),
  },
  {
    id: 'semadj-inherited',
    description: "A child inherits its parent's semadj values.",
    clause: 'fork-inheritance',
    rules: (posix) => ({
      inheritResources(world, parent, child) {
        posix.inheritResources(world, parent, child);
        for (const { index, semadj } of parent.semaphores) child.semaphores[index].semadj = semadj;
      },
    }),
  },
];
