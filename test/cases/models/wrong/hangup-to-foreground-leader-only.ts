// The foreground SIGHUP goes to the process with the ID of the group, not to the group.
import { defineModel } from 'exitspec';

export default defineModel({
  name: 'hangup-to-foreground-leader-only',
  rules: () => ({
    hangUpForeground(world, dying) {
      const group =
        dying.formerForeground ?? world.terminals.find((each) => each.session === dying)?.foreground ?? null;
      dying.formerForeground = null;
      if (group !== null && group.group === group) world.send(group, 'SIGHUP');
    },
  }),
});
