// Legal (as in xv6): wait scans the process table and takes the first zombie that it selects.
import { defineModel } from 'exitspec';

export default defineModel({
  name: 'table-order-wait',
  rules: (posix) => ({
    obtainStatus(world, caller, child, request) {
      const scans = request.exited && caller.owner !== world.init;
      const first = scans
        ? world.rules.selectChildren(world, caller.owner, request).find((each) => each.life === 'zombie')
        : undefined;
      return posix.obtainStatus(world, caller, first ?? child, request);
    },
  }),
});
