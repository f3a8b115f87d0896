// The status is copied to user memory, which can fault, so the lock is dropped for it. Meanwhile another thread
// of the parent finds the same zombie, and both return it.
import { acquire, release } from 'exitspec';
import { k, kernelWith, reportOf, unlink } from './kernel';

export default kernelWith('double-reap', {
  reap(parent, zombie) {
    const report = reportOf(zombie);
    release(k.taskList);
    acquire(k.taskList);
    unlink(parent, zombie);
    return report;
  },
});
