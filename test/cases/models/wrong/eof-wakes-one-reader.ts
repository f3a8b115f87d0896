// The last close of a pipe wakes one blocked reader, not all.
import { defineModel } from 'exitspec';

export default defineModel({
  name: 'eof-wakes-one-reader',
  rules: (posix) => ({
    wakeBlocked(world, call, resource) {
      if (call !== 'read') return posix.wakeBlocked(world, call, resource);
      const sleepers = world.processes
        .flatMap((process) => process.threads)
        .filter((thread) => thread.blockedIn === 'read' && thread.awaited === resource.index);
      if (sleepers.length > 0) world.anyOf(sleepers).woken = true;
    },
  }),
});
