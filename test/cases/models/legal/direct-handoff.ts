// Legal (as in MINIX): the exit completes the wait of a blocked parent itself, in the step that makes the status.
import { defineModel } from 'exitspec';

export default defineModel({
  name: 'direct-handoff',
  rules: (posix) => ({
    reportStatus(world, dying) {
      const parent = dying.parent!;
      posix.reportStatus(world, dying);
      if (parent === world.init || parent.life !== 'running' || parent.resuming || dying.life !== 'zombie')
        return;
      const waiter = parent.threads.find(
        (thread) =>
          thread.blockedIn === 'wait' &&
          world.rules.selectChildren(world, parent, thread.request).includes(dying),
      );
      if (waiter !== undefined) world.rules.resume(world, waiter);
    },
  }),
});
