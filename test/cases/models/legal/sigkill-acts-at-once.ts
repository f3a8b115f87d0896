// Legal (as in MINIX): SIGKILL to another process begins its termination inside kill.
import { defineModel, isAlive } from 'exitspec';

export default defineModel({
  name: 'sigkill-acts-at-once',
  rules: (posix) => ({
    kill(world, caller, target, signal) {
      const result = posix.kill(world, caller, target, signal);
      if (signal === 'SIGKILL' && target !== caller.owner && isAlive(target))
        world.rules.deliverSignal(world, target, signal);
      return result;
    },
  }),
});
