/** The ID of a shared memory segment. */
import type { Property } from './property';

export const segmentIdRemoved: Property = {
  id: 'segment-id-removed',
  description: "A call finds a segment's ID exactly until IPC_RMID.",
  clauses: ['segment-id-removed'],
  premise: 'a call names a segment that is removed and still attached',
  needs: ['segments'],
  watches: { steps: ['shmat', 'shm_rmid', 'shm_nattch'] },
  afterStep(step, check) {
    const segment = step.world.segments.find((each) => String(each) === step.args[0])!;
    const { removed, nattch } = step.before.segments[segment.index];
    if (removed && nattch > 0) check.reached();
    if (removed !== (step.result === 'EINVAL'))
      check.fail(`${segment} is ${removed ? '' : 'not '}removed, but ${step.name} gives ${step.result}`);
  },
};
