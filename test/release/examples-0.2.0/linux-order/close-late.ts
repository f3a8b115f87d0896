// A bad change: "tell the parent first, and do the slow releases afterwards".
// POSIX allows it, but the kernel's own property does not: wait returns while a pipe is still open.
import { defineModel } from 'exitspec';
import kernel, { family, files, ipc, memory } from './kernel';

export default defineModel({
  name: 'close-late',
  extends: kernel,
  teardown: [...ipc, ...family, 'status', 'sigchld', 'waiters', ...memory, ...files],
});
