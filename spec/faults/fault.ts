/** The type of a seeded fault: a system that gets one clause wrong. */
import type { ClauseId } from '../clauses';
import type { Change } from '../layer';
import type { Edition } from '../words';

/** A seeded mistake, written as any model is. It brings no scenario of its own. */
export interface Fault extends Change {
  readonly id: string;
  readonly description: string;
  /** The clause that it gets wrong. */
  readonly clause: ClauseId;
  /** Its number among the faults that real kernels have had. */
  readonly field?: number;
  /** Why no trace can tell it from the specification. */
  readonly unobservable?: string;
  /** The edition in which it is a fault, if not in both. */
  readonly edition?: Edition;
}
