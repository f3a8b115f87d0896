// Legal: the parent is told first, and everything is released afterwards.
import { defineModel } from 'exitspec';

export default defineModel({
  name: 'resources-last-2',
  teardown: [
    'async-io',
    'children',
    'status',
    'sigchld',
    'waiters',
    'terminal',
    'hangup',
    'queues',
    'segments',
    'semadj',
    'record-locks',
    'descriptors',
  ],
});
