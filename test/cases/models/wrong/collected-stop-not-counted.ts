// A member counts as stopped only while its stop is unreported, so a job that the shell has waited for is not hung up.
import { defineModel } from 'exitspec';

export default defineModel({
  name: 'collected-stop-not-counted',
  rules: () => ({
    hasStoppedMember: (world, group) =>
      world.membersOf(group).some((member) => member.life === 'stopped' && member.status.kind === 'stopped'),
  }),
});
