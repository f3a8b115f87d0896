/** A loaded kernel, as the checker runs it. */
import type { Variant } from '../../../spec/variant';
import type { World } from '../../../spec/world';
import type { CallName } from '../../../spec/vocabulary';
import type { CallStack } from '../code/call-stack';
import type { Kernel } from './kernel';
import type { Schema } from './tables';
import type { Dictionary } from './values';
import type { Processor } from './processor';

/** A function of the kernel with which a thread starts. */
export interface Routine {
  readonly name: string;
  /** The call whose declaration says what the routine may return. Null for the trap routine. */
  readonly call: CallName | null;
  readonly run: (...args: unknown[]) => unknown;
}

export interface Program {
  readonly kernel: Kernel;
  readonly schema: Schema;
  readonly stack: CallStack;
  readonly dictionary: Dictionary;
  /** The trap comes last. */
  readonly routines: readonly Routine[];
  /** For each call that the kernel serves, the index of its routine in `routines`. */
  readonly served: ReadonlyMap<CallName, number>;
  processorOf(world: World): Processor;
}

export const programKey = Symbol('program');

/**
 * Gives the program of a kernel that is written as sequential code, or undefined for any other variant. Such a
 * kernel is always the layer directly above the profile.
 */
export function programOf({ layers }: Variant): Program | undefined {
  return (layers[1] as { [programKey]?: Program } | undefined)?.[programKey];
}
