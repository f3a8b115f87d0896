// Legal: a dead process's record lock is not swept at exit; waiters are woken, and whoever looks at it next clears it and wakes them.
import { defineModel, isAlive } from 'exitspec';

export default defineModel({
  name: 'lazy-lock-release',
  teardown: ['record-locks', 'status'],
  rules: (posix) => ({
    removeRecordLocks(world, dying) {
      for (const file of world.files)
        if (file.lockedBy === dying) world.rules.wakeBlocked(world, 'setlkw', file);
    },
    setlk(world, caller, file) {
      if (file.lockedBy !== null && !isAlive(file.lockedBy)) world.rules.unlock(world, file.lockedBy, file);
      return posix.setlk(world, caller, file);
    },
    getlk(world, caller, file) {
      if (file.lockedBy !== null && !isAlive(file.lockedBy)) world.rules.unlock(world, file.lockedBy, file);
      return posix.getlk(world, caller, file);
    },
  }),
});
