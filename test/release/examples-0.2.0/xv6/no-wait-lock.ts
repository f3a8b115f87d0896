// exit no longer holds the wait lock from its wake-up until it is a zombie. The parent wakes, finds its child
// still running, and goes back to sleep for ever.
import { acquire, defineKernel, release, wakeup } from 'exitspec';
import xv6, { k, reparent, type Proc } from './kernel';

function exit(p: Proc, status: number): void {
  acquire(k.waitLock);
  reparent(p);
  const parent = p.parent!;
  release(k.waitLock); // too soon

  wakeup(parent);

  acquire(p.lock);
  p.status = status;
  p.state = 'zombie';
  release(p.lock);
}

export default defineKernel({
  ...xv6,
  name: 'xv6-no-wait-lock',
  calls: { ...xv6.calls, exit: ({ process }, value) => exit(process, value & 0xff) },
});
