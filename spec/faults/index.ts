/** The catalogue of wrong systems. */
import type { Layer } from '../layer';
import { findNamed } from '../suggest';
import { breaches } from './breaches';
import { childrenFaults } from './children';
import { endingFaults } from './ending';
import type { Fault } from './fault';
import { jobControlFaults } from './job-control';
import { lookAlikes } from './look-alikes';
import { neighbourFaults } from './neighbours';
import { resourceFaults } from './resources';
import { statusFaults } from './status';

/** The faults that real kernels have had come first, by their number. */
export const faults: readonly (Fault & Layer)[] = [
  ...jobControlFaults,
  ...statusFaults,
  ...childrenFaults,
  ...endingFaults,
  ...resourceFaults,
  ...neighbourFaults,
]
  .map((fault) => ({ ...fault, name: fault.id, kind: 'fault' as const }))
  .sort((one, other) => (one.field ?? 100) - (other.field ?? 100));

/** Every wrong system. Those of breaches.ts and look-alikes.ts serve only to choose the tests of the suite. */
export const wrongSystems = { fault: faults, breach: breaches, 'look-alike': lookAlikes } as const;

export function findFault(id: string): Fault & Layer {
  return findNamed('fault', id, faults, (fault) => fault.id);
}
