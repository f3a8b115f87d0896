// A bad change: "wake the parent sooner, to cut its latency".
// The parent looks, finds no zombie yet, and goes back to sleep. Nothing wakes it again.
import { defineModel } from 'exitspec';
import kernel, { family, files, ipc, memory } from './kernel';

export default defineModel({
  name: 'wake-early',
  extends: kernel,
  teardown: [...memory, ...ipc, ...files, ...family, 'waiters', 'status', 'sigchld'],
});
