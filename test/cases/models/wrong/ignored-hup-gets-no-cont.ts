// A member that ignores SIGHUP is skipped when its group is orphaned, so it gets no SIGCONT either.
import { defineModel, isAlive } from 'exitspec';

export default defineModel({
  name: 'ignored-hup-gets-no-cont',
  rules: () => ({
    oweSignals(world, group) {
      for (const member of world.membersOf(group)) {
        if (!isAlive(member) || member.ignored.has('SIGHUP')) continue;
        member.owedHangup = true;
        member.owedContinue = true;
      }
    },
  }),
});
