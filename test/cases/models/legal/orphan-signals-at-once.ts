// Legal (as in Linux and BSD): SIGHUP and SIGCONT are sent inside the exit, not in later steps.
import { defineModel, isAlive } from 'exitspec';

export default defineModel({
  name: 'orphan-signals-at-once',
  rules: () => ({
    oweSignals(world, group) {
      const members = world.membersOf(group).filter(isAlive);
      for (const member of members) world.send(member, 'SIGHUP');
      for (const member of members) world.send(member, 'SIGCONT');
    },
  }),
});
