// Legal: every sleeper shares one channel, so whatever wakes one thread wakes them all, and the others sleep again.
import { defineModel } from 'exitspec';
import type { World } from 'exitspec';

function wakeAll(world: World): void {
  for (const process of world.processes) {
    if (process === world.init) continue;
    for (const thread of process.threads) if (thread.blockedIn !== null) thread.woken = true;
  }
}

export default defineModel({
  name: 'one-sleep-channel',
  rules: (posix) => ({
    wakeBlocked(world, call, resource) {
      posix.wakeBlocked(world, call, resource);
      wakeAll(world);
    },
    wakeWaiters(world, parent, child) {
      posix.wakeWaiters(world, parent, child);
      wakeAll(world);
    },
  }),
});
