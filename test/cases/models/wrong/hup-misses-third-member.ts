// Only two members of a newly orphaned group are signalled.
import { defineModel, isAlive } from 'exitspec';

export default defineModel({
  name: 'hup-misses-third-member',
  rules: () => ({
    oweSignals(world, group) {
      for (const member of world.membersOf(group).filter(isAlive).slice(0, 2)) {
        member.owedHangup = true;
        member.owedContinue = true;
      }
    },
  }),
});
