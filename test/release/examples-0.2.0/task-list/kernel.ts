// A kernel with threads, in which one task-list lock covers the family tree. A process's state has a lock of
// its own, so a child can become a zombie while its parent goes through the list.
//
// The files beside this one each change how wait examines a child, or how it reaps one.
import {
  acquire,
  defineKernel,
  endThread,
  integer,
  kernelTables,
  lock,
  oneOf,
  processList,
  processReference,
  release,
  sleep,
  wakeup,
} from 'exitspec';
import type { ChildReport, Kernel, WaitOptions } from 'exitspec';

export const k = kernelTables({
  global: { taskList: lock() },
  process: {
    lock: lock(),
    state: oneOf('free', 'running', 'zombie'),
    parent: processReference(),
    children: processList(),
    threadCount: integer(0, 64),
    // Set once, by whatever first ends the process. Every thread then leaves.
    ending: oneOf(null, 'exited', 'killed'),
    code: integer(0, 255),
  },
  guards: {
    lock: ['state'],
    taskList: ['parent', 'children', 'threadCount', 'ending', 'code'],
  },
});

export type Task = typeof k.init;
type Thread = Task['threads'][number];

export function readState(task: Task): Task['state'] {
  acquire(task.lock);
  const { state } = task;
  release(task.lock);
  return state;
}

export function setState(task: Task, state: Task['state']): void {
  acquire(task.lock);
  task.state = state;
  release(task.lock);
}

function fork({ process }: Thread, child: Task): 'ok' {
  acquire(k.taskList);
  child.parent = process;
  child.threadCount = 1;
  process.children = [...process.children, child];
  setState(child, 'running');
  release(k.taskList);
  return 'ok';
}

function thread({ process }: Thread): 'ok' {
  acquire(k.taskList);
  process.threadCount++;
  release(k.taskList);
  return 'ok';
}

// Tells every thread of the task to leave. Those in wait are woken to do so.
function doom(task: Task, ending: 'exited' | 'killed', code: number): void {
  acquire(k.taskList);
  if (task.ending === null) {
    task.ending = ending;
    task.code = code;
    wakeup(task);
  }
  release(k.taskList);
}

// The last thread to leave hands the children to init, and makes the zombie.
function leave({ process }: Thread): never {
  acquire(k.taskList);
  if (--process.threadCount > 0) {
    release(k.taskList);
    endThread();
  }
  process.ending ??= 'exited';
  if (process.children.length > 0) {
    for (const child of process.children) child.parent = k.init;
    k.init.children = [...k.init.children, ...process.children];
    process.children = [];
    wakeup(k.init);
  }
  release(k.taskList);

  setState(process, 'zombie');

  // A parent that was quick has reaped it already.
  acquire(k.taskList);
  if (process.parent !== null) wakeup(process.parent);
  release(k.taskList);
  endThread();
}

export function reportOf(child: Task): ChildReport<Task> {
  return child.ending === 'killed'
    ? { child, kind: 'killed', signal: 'SIGKILL' }
    : { child, kind: 'exited', value: child.code };
}

// Takes a zombie off the list. Its parent's other waiters may have nothing left to wait for.
export function unlink(parent: Task, zombie: Task): void {
  parent.children = parent.children.filter((child) => child !== zombie);
  zombie.parent = null;
  setState(zombie, 'free');
  wakeup(parent);
}

// Both are called with the task-list lock held, and return with it held.
const usual = {
  examine(child: Task): Task['state'] {
    return readState(child);
  },

  reap(parent: Task, zombie: Task): ChildReport<Task> {
    unlink(parent, zombie);
    return reportOf(zombie);
  },
};

export function kernelWith(name: string, changes: Partial<typeof usual>): Kernel<typeof k> {
  const parts = { ...usual, ...changes };

  function waitpid({ process }: Thread, options: WaitOptions<Task>): ChildReport<Task> | 'ECHILD' | null {
    acquire(k.taskList);
    for (;;) {
      let mayComeLater = false;
      for (const child of process.children) {
        if (options.child !== null && options.child !== child) continue;
        const state = parts.examine(child);
        if (state === 'zombie') {
          const report = parts.reap(process, child);
          release(k.taskList);
          return report;
        }
        mayComeLater ||= state === 'running';
      }
      // A thread of a doomed process never sees what it returns.
      if (!mayComeLater || options.noHang || process.ending !== null) {
        release(k.taskList);
        return mayComeLater ? null : 'ECHILD';
      }
      sleep(process, k.taskList);
    }
  }

  return defineKernel({
    name,
    tables: k,
    boot(init, first) {
      init.state = first.state = 'running';
      init.threadCount = first.threadCount = 1;
      init.children = [first];
      first.parent = init;
    },
    stateOf: ({ state }) => (state === 'free' ? 'gone' : state),
    signals: ['SIGKILL'],
    calls: {
      fork,
      thread,
      waitpid,
      wait: waitpid,
      pthread_exit: leave,
      exit(caller, value) {
        doom(caller.process, 'exited', value & 0xff);
        leave(caller);
      },
      kill(_caller, target) {
        if (readState(target) === 'free') return 'ESRCH';
        doom(target, 'killed', 0);
        return 'ok';
      },
    },
    trap: { when: ({ process }) => process.ending !== null, run: leave },
    invariants: {
      'children-know-their-parent': () =>
        k.processes.every((task) => task.children.every(({ parent }) => parent === task)),
    },
  });
}

export default kernelWith('task-list', {});
