// A kernel that tears a process down in Linux's order. POSIX sets no order, but programs rely on one
// thing, which this model states as a property of its own: once wait returns, the child's files are closed.
import { defineModel } from 'exitspec';

export const memory = ['memory-locks', 'mappings'] as const;
export const ipc = ['semadj', 'segments'] as const;
export const files = ['descriptors', 'record-locks', 'queues'] as const;
export const family = ['hangup', 'terminal', 'children'] as const;

export default defineModel({
  name: 'linux-order',
  fix: { 'aio-cancel': 'cancelled' },
  teardown: [...memory, ...ipc, ...files, ...family, 'status', 'sigchld', 'waiters'],

  properties: [
    {
      id: 'closed-before-wait-returns',
      description: 'When a wait collects a child, that child has no descriptor open.',
      premise: 'a process collects its child',
      afterStep(step, check) {
        for (const child of step.changed) {
          const { life, parent } = step.earlier(child);
          if (life !== 'zombie' || child.life !== 'gone' || parent === step.before.init) continue;
          check.reached();
          const pipe = child.pipes.find((ends) => ends.read || ends.write);
          if (pipe) check.fail(`${parent} has collected ${child}, which still has ${pipe.resource} open`);
        }
      },
    },
  ],

  scenarios: [
    {
      id: 'pipeline',
      description: 'A parent waits for the children that write to its pipe.',
      processes: 3,
      maxCalls: 6,
      calls: ['P pipe X', 'P fork Q', 'P close X.w', 'P read X', 'P _exit 0', 'P wait'],
    },
  ],
});
