// SA_NOCLDWAIT is honoured only together with a handler, not with SIG_DFL.
import { defineModel } from 'exitspec';

export default defineModel({
  name: 'nocldwait-needs-handler',
  rules: () => ({
    wantsZombies: (_world, parent) =>
      !parent.ignored.has('SIGCHLD') && !(parent.noChildWait && parent.caught.has('SIGCHLD')),
  }),
});
