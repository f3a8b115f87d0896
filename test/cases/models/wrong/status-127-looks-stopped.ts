// An exit value of 0x7f is taken for the marker of a stop.
import { defineModel } from 'exitspec';

export default defineModel({
  name: 'status-127-looks-stopped',
  rules: (posix) => ({
    reportFor(world, child, status, channel) {
      const report = posix.reportFor(world, child, status, channel);
      if (status.kind === 'exited' && (status.value & 0xff) === 0x7f)
        return { child, kind: 'stopped', value: 0, signal: 'SIGSTOP' };
      return report;
    },
  }),
});
