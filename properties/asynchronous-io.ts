/** What becomes of I/O that is outstanding at a termination. */
import type { Property } from './property';
import { lives } from './terms';

export const ioCompletesSilently: Property = {
  id: 'io-completes-silently',
  description:
    'An outstanding write of a process that terminates is cancelled or lands, and if it lands it sends no signal.',
  clauses: ['io-completes', 'io-notification-suppressed'],
  premise: 'a write that asked for a signal lands after its process has terminated',
  needs: ['disks'],
  assumes: [['aio-cancel', 'completed']],
  afterStep(step, check) {
    for (const process of step.changed) {
      for (const { index, outstanding, resource } of process.disks) {
        const earlier = step.earlier(process).disks[index];
        if (outstanding || !earlier.outstanding || lives(process)) continue;
        if (step.events.some((event) => event.kind === 'cancelled' && event.process === process)) continue;
        if (earlier.notification !== null) check.reached();
        if (step.name !== 'io' || resource.writer !== process)
          check.fail(`the write of ${process} to ${resource} is neither cancelled nor completed`);
        if (step.events.some((event) => event.kind === 'sent' && event.signal === earlier.notification)) {
          check.fail(
            `the write of ${process} sends ${earlier.notification} after ${process} has terminated`,
            'io-notification-suppressed',
          );
        }
      }
    }
  },
};
