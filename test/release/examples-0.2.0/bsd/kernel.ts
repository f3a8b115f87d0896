// A BSD-style kernel. It does not search a group's members to learn whether the group is orphaned: it
// keeps a count of the group's links to the outside, and corrects it whenever a link can come or go.
import { defineModel, integer, processState } from 'exitspec';
import type { Process, Rules, World } from 'exitspec';

// A group is named by a process, so its count is kept with that process.
const jobControl = processState({ links: integer(-16, 16) });

/** Takes these processes out of the counts, makes the change, and puts them back. */
function recount(world: World, processes: Process[], change: () => void): void {
  const add = (amount: number): void => {
    for (const process of processes) {
      if (process.group && world.rules.linksGroup(world, process)) jobControl(process.group).links += amount;
    }
  };
  add(-1);
  change();
  add(+1);
}

/** When a process changes group, its own link can change, and so can those of its children. */
export function countingRules(childMatters: (child: Process) => boolean): (posix: Rules) => Partial<Rules> {
  return (posix) => ({
    isOrphaned: (_world, group) => jobControl(group).links === 0,

    moveProcess(world, process, group, session) {
      const affected = [process, ...world.childrenOf(process).filter(childMatters)];
      recount(world, affected, () => posix.moveProcess(world, process, group, session));
    },
    inherit: (world, child, adopter) => recount(world, [child], () => posix.inherit(world, child, adopter)),
    becomeZombie: (world, dying) => recount(world, [dying], () => posix.becomeZombie(world, dying)),
    leaveNoZombie: (world, dying) => recount(world, [dying], () => posix.leaveNoZombie(world, dying)),
  });
}

export default defineModel({
  name: 'bsd',
  state: [jobControl],
  rules: countingRules(() => true),
});
