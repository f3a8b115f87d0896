// Legal (as in 4.4BSD orphanpg): each member is sent SIGHUP and SIGCONT before the next member.
import { defineModel } from 'exitspec';

export default defineModel({
  name: 'orphan-signals-per-member',
  rules: () => ({
    hangUpGroup(world, group) {
      for (const member of world.membersOf(group)) {
        if (!member.owedHangup) continue;
        member.owedHangup = false;
        member.owedContinue = false;
        world.send(member, 'SIGHUP');
        world.send(member, 'SIGCONT');
      }
    },
  }),
});
