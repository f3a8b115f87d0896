/** A profile, a seeded fault and a user's kernel are all this: the specification with some parts changed. */
import type { ClauseId } from './clauses';
import type { AnyExtension } from './declare/fields';
import type { OptionOf, PointId } from './open-points';
import type { Rules } from './variant/rules';
import type { TeardownOrder } from './variant/teardown';

/** Rules by name. The function form is given the rules being replaced, so that it can call them. */
export type Replacements = Partial<Rules> | ((inherited: Rules) => Partial<Rules>);

export interface Change {
  /** The option that this system takes at an open point. */
  readonly fix?: { readonly [P in PointId]?: OptionOf<P> };
  readonly teardown?: TeardownOrder;
  /** The state of its own that its rules use, from `processState` and `worldState`. */
  readonly state?: readonly AnyExtension[];
  readonly rules?: Replacements;
}

/** A known difference from POSIX. Its rules hold the difference and nothing else, so that it hides no other. */
export interface Deviation extends Pick<Change, 'state'> {
  readonly id: string;
  readonly description: string;
  readonly clause: ClauseId;
  /** The properties that fail because of it. */
  readonly breaks: readonly string[];
  readonly rules: Replacements;
}

export interface Layer extends Change {
  readonly name: string;
  /** @internal Where it comes from. A layer that the checker adds for its own use has none. */
  readonly kind?: 'profile' | 'fault' | 'model';
  readonly deviations?: readonly Deviation[];
  /** The families, calls, flags and signals that it lacks. They give ENOSYS, and no search uses them. */
  readonly unsupported?: readonly string[];
}
