// The fix: only the address space, which is the slow part, is released after the parent is told.
import { defineModel } from 'exitspec';
import kernel, { family, files, ipc, memory } from './kernel';

export default defineModel({
  name: 'close-late-fixed',
  extends: kernel,
  teardown: [...ipc, ...files, ...family, 'status', 'sigchld', 'waiters', ...memory],
});
