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
  /** The call whose declaration says what it may return. None for the trap. */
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
  /** The place among them of the one that serves each call. */
  readonly served: ReadonlyMap<CallName, number>;
  processorOf(world: World): Processor;
}

export const programKey = Symbol('program');

/** Undefined unless the variant is a kernel that is written as sequential code. Such a one lies right on the profile. */
export function programOf({ layers }: Variant): Program | undefined {
  return (layers[1] as { [programKey]?: Program } | undefined)?.[programKey];
}
