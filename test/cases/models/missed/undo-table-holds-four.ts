// A process has room for four undo entries. An operation on a fifth semaphore succeeds, but its undo is not
// recorded.
import { defineModel } from 'exitspec';

export default defineModel({
  name: 'undo-table-holds-four',
  rules: (posix) => ({
    semop(world, caller, semaphore, operation, undo, noWait) {
      const entries = caller.owner.semaphores;
      const full =
        entries[semaphore.index].semadj === 0 && entries.filter((each) => each.semadj !== 0).length >= 4;
      const result = posix.semop(world, caller, semaphore, operation, undo, noWait);
      if (full) entries[semaphore.index].semadj = 0;
      return result;
    },
  }),
});
