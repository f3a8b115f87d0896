// Whoever looks at a dead process's lock clears it and wakes nobody, which can come before the exit looks for sleepers.
import { defineModel, isAlive } from 'exitspec';

export default defineModel({
  name: 'lazy-lock-loses-wakeup',
  teardown: ['record-locks', 'status'],
  rules: (posix) => ({
    removeRecordLocks(world, dying) {
      for (const file of world.files)
        if (file.lockedBy === dying) world.rules.wakeBlocked(world, 'setlkw', file);
    },
    setlk(world, caller, file) {
      if (file.lockedBy !== null && !isAlive(file.lockedBy)) file.lockedBy = null;
      return posix.setlk(world, caller, file);
    },
    getlk(world, caller, file) {
      if (file.lockedBy !== null && !isAlive(file.lockedBy)) file.lockedBy = null;
      return posix.getlk(world, caller, file);
    },
  }),
});
