/** Faults in the calls of the neighbouring pages. */
import { removedSegmentUsable, zombiesGiveEchild } from '../../spec/profiles/linux-deviations';
import type { Fault } from './fault';

export const neighbourFaults: readonly Fault[] = [
  {
    id: 'zombies-give-echild',
    description: zombiesGiveEchild.description,
    clause: 'wait-selects-children',
    rules: zombiesGiveEchild.rules,
  },
  {
    id: 'removed-segment-found',
    description: "A segment's ID works after IPC_RMID, for as long as it is attached.",
    clause: 'segment-id-removed',
    rules: removedSegmentUsable.rules,
  },
  {
    id: 'foreground-leaves-the-session',
    description: 'The group that setsid makes becomes the foreground of the old session, if it has that ID.',
    clause: 'controlling-terminal',
    rules: { leaveForeground() {} },
  },
];
