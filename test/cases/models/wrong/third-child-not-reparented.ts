// Children are reparented in a batch of two; the rest keep the dead parent.
import { defineModel } from 'exitspec';

export default defineModel({
  name: 'third-child-not-reparented',
  rules: () => ({
    reparentChildren(world, dying) {
      for (const child of world.childrenOf(dying).slice(0, 2)) world.rules.reparentChild(world, dying, child);
    },
  }),
});
