// Legal: wait reports the youngest ready child first.
import { defineModel, flag, processState } from 'exitspec';

const k = processState({ youngest: flag() });

export default defineModel({
  name: 'youngest-first',
  state: [k],
  rules: (posix) => ({
    fork(world, caller, child) {
      const result = posix.fork(world, caller, child);
      for (const other of world.childrenOf(caller.owner)) k(other).youngest = other === child;
      return result;
    },
    obtainStatus(world, caller, child, request) {
      const any =
        request.child === null && request.group === null && request.exited && caller.owner !== world.init;
      const youngest = any
        ? world.childrenOf(caller.owner).find((each) => each.life === 'zombie' && k(each).youngest)
        : undefined;
      return posix.obtainStatus(world, caller, youngest ?? child, request);
    },
  }),
});
