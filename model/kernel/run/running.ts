/**
 * Says which world a kernel's code is running in. This has to be a global: the code calls free functions such as
 * `acquire(lock)` and reads fields such as `process.state`, and neither is given a world. Kernel code is
 * synchronous, so the value is set only for the length of one call from the checker.
 */
import type { Services } from './services';
import type { Memory } from './tables';

export interface Machine {
  readonly memory: Memory;
  readonly services: Services;
}

let current: Machine | null = null;

/** Null outside a kernel's functions, as while its file loads. */
export const currentMachine = (): Machine | null => current;

export function runOn<T>(machine: Machine, work: () => T): T {
  const outer = current;
  current = machine;
  try {
    return work();
  } finally {
    current = outer;
  }
}
