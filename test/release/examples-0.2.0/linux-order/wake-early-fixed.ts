// The fix: an early wake-up does no harm, as long as another follows once the child is a zombie.
import { defineModel } from 'exitspec';
import type { Process, World } from 'exitspec';
import kernel, { family, files, ipc, memory } from './kernel';

const earlyWakeUp = {
  name: 'early-wake-up',
  run: (world: World, dying: Process): void => world.rules.wakeParent(world, dying),
};

export default defineModel({
  name: 'wake-early-fixed',
  extends: kernel,
  teardown: [...memory, ...ipc, ...files, ...family, earlyWakeUp, 'status', 'sigchld', 'waiters'],
});
