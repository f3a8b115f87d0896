/** What is checked of a kernel's code. The standard properties read fields that it does not have. */
import type { Property } from '../../properties/property';
import type { Kernel } from './run/kernel';

const codeProperties = {
  'no-deadlock': 'No threads wait in a circle for locks, and no call hangs for want of a lock.',
  'no-lost-wakeup': 'No thread sleeps on when what it waits for has happened.',
  'locks-released': 'A lock is released by its holder only, and before that thread returns or ends.',
  'fields-guarded': 'A field is read and written only under the lock that guards it.',
  'no-panic': 'No run calls panic.',
  'no-endless-loop': 'No thread loops for ever without a point at which another thread may run.',
};

export function kernelProperties({ invariants = {} }: Kernel): Property[] {
  return [
    ...Object.entries(codeProperties).map(([id, description]) => ({ id, description })),
    ...Object.keys(invariants).map((id) => ({ id, description: "An invariant of the kernel's tables." })),
  ];
}
