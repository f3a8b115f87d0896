// A process that dies of SIGHUP does not test its children's groups, so a hang-up does not cascade.
import { defineModel } from 'exitspec';

export default defineModel({
  name: 'cascade-stops-at-one-level',
  rules: (posix) => ({
    reparentChild(world, dying, child) {
      if (dying.ending.signal === 'SIGHUP')
        world.rules.inherit(world, child, world.rules.adopterFor(world, dying));
      else posix.reparentChild(world, dying, child);
    },
  }),
});
