// exit takes its own lock first and the wait lock second. wait takes them the other way round.
import { acquire, defineKernel, release, wakeup } from 'exitspec';
import xv6, { k, reparent, type Proc } from './kernel';

function exit(p: Proc, status: number): void {
  acquire(p.lock); // too soon
  acquire(k.waitLock);
  reparent(p);
  wakeup(p.parent!);
  p.status = status;
  p.state = 'zombie';
  release(k.waitLock);
  release(p.lock);
}

export default defineKernel({
  ...xv6,
  name: 'xv6-lock-order',
  calls: { ...xv6.calls, exit: ({ process }, value) => exit(process, value & 0xff) },
});
