// Orphans go to the outermost subreaper, not the nearest.
import { defineModel, isAlive } from 'exitspec';

export default defineModel({
  name: 'outermost-subreaper-adopts',
  rules: () => ({
    adopterFor(world, dying) {
      let adopter = world.init;
      for (let up = dying.parent; up !== null; up = up.parent) if (isAlive(up) && up.subreaper) adopter = up;
      return adopter;
    },
  }),
});
