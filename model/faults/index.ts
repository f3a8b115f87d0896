import type { Layer } from '../../spec/layer';
import { unknownName } from '../../spec/suggest';
import { childrenFaults } from './children';
import { endingFaults } from './ending';
import type { Fault } from './fault';
import { jobControlFaults } from './job-control';
import { resourceFaults } from './resources';
import { statusFaults } from './status';

/** Those from the field first, in their order. */
export const faults: readonly (Fault & Layer)[] = [
  ...jobControlFaults,
  ...statusFaults,
  ...childrenFaults,
  ...endingFaults,
  ...resourceFaults,
]
  .map((fault) => ({ ...fault, name: fault.id }))
  .sort((one, other) => (one.field ?? 100) - (other.field ?? 100));

export function findFault(id: string): Fault & Layer {
  const found = faults.find((fault) => fault.id === id);
  if (found === undefined)
    throw unknownName(
      'fault',
      id,
      faults.map((fault) => fault.id),
    );
  return found;
}
