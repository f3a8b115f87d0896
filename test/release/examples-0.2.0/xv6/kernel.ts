// How xv6 forks, ends, waits for and kills a process, with its locks. It follows the description in the xv6
// book's sections on sleep and wakeup, and on wait, exit and kill; it has none of xv6's code.
//
//   exitspec check --model examples/xv6/kernel.ts
import {
  acquire,
  defineKernel,
  endThread,
  flag,
  integer,
  kernelTables,
  lock,
  oneOf,
  processReference,
  release,
  sleep,
  startThread,
  wakeThread,
  wakeup,
} from 'exitspec';

export const k = kernelTables({
  global: { waitLock: lock() },
  process: {
    lock: lock(),
    // The checker is the scheduler, so `used` stands for runnable, running and sleeping.
    state: oneOf('unused', 'used', 'zombie'),
    killed: flag(),
    // The exit status; -1 says that the process was killed.
    status: integer(-1, 255),
    parent: processReference(),
  },
  guards: {
    lock: ['state', 'killed', 'status'],
    waitLock: ['parent'],
  },
});

export type Proc = typeof k.init;

function fork(p: Proc, child: Proc): 'ok' {
  // Take the unused slot.
  acquire(child.lock);
  child.state = 'used';
  release(child.lock);

  // The wait lock comes before any process's lock, so it is taken with none held.
  acquire(k.waitLock);
  child.parent = p;
  release(k.waitLock);

  // Only now may the scheduler pick the child.
  startThread(child.threads[0]);
  return 'ok';
}

// Give p's children to init, which may be waiting and must look again. The caller holds the wait lock.
export function reparent(p: Proc): void {
  for (const child of k.processes) {
    if (child.parent !== p) continue;
    child.parent = k.init;
    wakeup(k.init);
  }
}

function exit(p: Proc, status: number): never {
  // The wait lock is the condition lock of the wake-up below.
  acquire(k.waitLock);
  reparent(p);

  // The parent is woken before there is a zombie. That is safe: it cannot look until the wait lock is free.
  wakeup(p.parent!);

  // Record the status, and become a zombie. The locks are taken in the order in which wait takes them.
  acquire(p.lock);
  p.status = status;
  p.state = 'zombie';
  release(k.waitLock);

  // Give up the processor for good. The scheduler lets go of the process's lock once it has left its stack.
  release(p.lock);
  endThread();
}

function isKilled(p: Proc): boolean {
  acquire(p.lock);
  const { killed } = p;
  release(p.lock);
  return killed;
}

function wait(p: Proc): { child: Proc; status: number } | null {
  // Holding the wait lock from the scan to the sleep, it misses no wake-up from a child.
  acquire(k.waitLock);
  for (;;) {
    let hasChildren = false;
    for (const child of k.processes) {
      if (child.parent !== p) continue;
      hasChildren = true;

      // With the child's lock, it is sure that the child is not still in exit.
      acquire(child.lock);
      if (child.state === 'zombie') {
        // Take the status, and free the slot.
        const { status } = child;
        child.state = 'unused';
        child.killed = false;
        child.status = 0;
        child.parent = null;
        release(child.lock);
        release(k.waitLock);
        return { child, status };
      }
      release(child.lock);
    }

    // There is nobody to wait for, or no point in waiting.
    if (!hasChildren || isKilled(p)) {
      release(k.waitLock);
      return null;
    }

    // Sleep until a child exits, and then scan again.
    sleep(p, k.waitLock);
  }
}

// The victim may be in the middle of anything, so kill only marks it, and wakes it if it sleeps.
export function mark(victim: Proc): 'ok' | 'ESRCH' {
  acquire(victim.lock);
  const exists = victim.state !== 'unused';
  if (exists) {
    victim.killed = true;
    wakeThread(victim.threads[0]);
  }
  release(victim.lock);
  return exists ? 'ok' : 'ESRCH';
}

// This is the one departure from the book, which notes that a kill can slip in between a sleeper's look at
// its mark and its sleep. The wait lock closes that gap; kill-race.ts shows the race without it.
function kill(victim: Proc): 'ok' | 'ESRCH' {
  acquire(k.waitLock);
  const result = mark(victim);
  release(k.waitLock);
  return result;
}

export default defineKernel({
  name: 'xv6',
  tables: k,

  boot(init, first) {
    init.state = first.state = 'used';
    first.parent = init;
  },

  // A marked process exits when it next enters or leaves the kernel, at the latest at a timer interrupt.
  trap: {
    when: ({ process }) => process.killed,
    run: ({ process }) => exit(process, -1),
  },

  // How programs see it. xv6 has no signals: its kill stands for SIGKILL, and a status is a byte, as in POSIX.
  stateOf: ({ state }) => (({ unused: 'gone', used: 'running', zombie: 'zombie' }) as const)[state],
  signals: ['SIGKILL'],
  calls: {
    fork: ({ process }, child) => fork(process, child),
    exit: ({ process }, value) => exit(process, value & 0xff),
    kill: (_caller, victim) => kill(victim),
    wait({ process }) {
      const found = wait(process);
      if (found === null) return 'ECHILD';
      const { child, status } = found;
      return status < 0
        ? { child, kind: 'killed', signal: 'SIGKILL' }
        : { child, kind: 'exited', value: status };
    },
  },
});
