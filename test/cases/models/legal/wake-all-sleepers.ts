// Legal: any change in a child wakes every thread of the parent that is in a wait.
import { defineModel } from 'exitspec';

export default defineModel({
  name: 'wake-all-sleepers',
  rules: (posix) => ({
    wakeWaiters(world, parent, child) {
      posix.wakeWaiters(world, parent, child);
      if (parent !== world.init)
        for (const thread of parent.threads) if (thread.blockedIn === 'wait') thread.woken = true;
    },
  }),
});
