// The waiter claims the zombie before it drops the lock. Other waiters then pass over it.
import { acquire, release } from 'exitspec';
import { k, kernelWith, reportOf, setState, unlink } from './kernel';

export default kernelWith('double-reap-fixed', {
  reap(parent, zombie) {
    const report = reportOf(zombie);
    setState(zombie, 'free');
    release(k.taskList);
    acquire(k.taskList);
    unlink(parent, zombie);
    return report;
  },
});
