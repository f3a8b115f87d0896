// The loop over the children stops testing after the first group that it hangs up.
import { defineModel } from 'exitspec';

export default defineModel({
  name: 'one-orphaned-group-per-exit',
  rules: () => ({
    reparentChildren(world, dying) {
      let signalled = false;
      for (const child of world.childrenOf(dying)) {
        if (signalled) world.rules.inherit(world, child, world.rules.adopterFor(world, dying));
        else world.rules.reparentChild(world, dying, child);
        signalled ||= child.owedHangup;
      }
    },
  }),
});
