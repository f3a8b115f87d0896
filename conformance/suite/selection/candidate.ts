/** Rates a script as a test. */
import { formatTrace } from '../../../traces/format';
import { actionsOf, isRacy, lengthOf, type Trace } from '../../../traces/trace';
import { whyModelOnly } from '../../../traces/traits';
import { ModelError } from '../../../model/semantics/model-error';
import { withAllowedResults } from '../../../model/oracle/annotate';
import type { Variant } from '../../../spec/variant';
import { behavioursOf, portableResults, type Behaviour } from './behaviours';
import type { Objective, Alternative } from './objectives';
import { Watch } from './watch';

/** How well a script tells an alternative from the expected system. */
export const strengths = {
  none: 0,
  /** The alternative gives only some of the results that are allowed. */
  narrower: 1,
  /** It can give results that are not allowed. */
  sometimes: 2,
  /** Every run of it contradicts an arrow. */
  always: 3,
} as const;

/** Gives undefined if an alternative's rules throw. A fault that is laid over a user's model may break that model. */
export function unlessItBreaks<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof ModelError || error instanceof RangeError || error instanceof TypeError) return;
    throw error;
  }
}

/** A script that every conforming system can run. */
export class Candidate {
  readonly length: number;
  /** It is 0 if any system can run the script in a fixed order. A race, an unsettled mode and a model-only line add to it. */
  readonly penalty: number;
  private readonly behaviours: ReadonlySet<string>;
  private readonly used: ReadonlySet<string>;
  private readonly known = new Map<Objective, number>();

  constructor(
    readonly script: Trace,
    private readonly allowed: readonly string[][][],
    watch: Watch,
  ) {
    const { value, used } = watch.during(() => behavioursOf(script, watch.variant));
    this.behaviours = new Set(value.map(String));
    this.used = used;
    this.length = lengthOf(script);
    this.penalty =
      Number(isRacy(script)) +
      Number(script.mode !== 'settled') +
      (whyModelOnly(actionsOf(script)) === undefined ? 0 : 3);
  }

  /** The script with an arrow where one result is allowed, and a comment where several are. */
  get trace(): Trace {
    return withAllowedResults(
      this.script,
      this.allowed.map((allowed) => ({ allowed })),
    );
  }

  strength(objective: Objective): number {
    let strength = this.known.get(objective);
    if (strength === undefined) {
      strength = Math.max(...objective.alternatives.map((alternative) => this.against(alternative)));
      if (objective.open) strength = strength === strengths.none ? strength : strengths.always;
      else if (objective.kind !== 'point' && strength === strengths.narrower) strength = strengths.none;
      this.known.set(objective, strength);
    }
    return strength;
  }

  private against({ variant, changes }: Alternative): number {
    if (!changes.some((change) => this.used.has(change))) return strengths.none;
    const theirs = unlessItBreaks(() => behavioursOf(this.script, variant));
    if (theirs === undefined) return strengths.none;
    if (!theirs.some((behaviour) => this.fitsArrows(behaviour))) return strengths.always;
    if (theirs.some((behaviour) => !this.behaviours.has(String(behaviour)))) return strengths.sometimes;
    return theirs.length < this.behaviours.size ? strengths.narrower : strengths.none;
  }

  private fitsArrows(behaviour: Behaviour): boolean {
    return this.allowed.every(
      (allowed, at) =>
        at < behaviour.length && (allowed.length > 1 || `${allowed[0]}` === `${behaviour[at]}`),
    );
  }
}

/** Makes each candidate once. */
export class Candidates {
  readonly watch: Watch;
  private readonly known = new Map<string, Candidate | null>();

  constructor(readonly variant: Variant) {
    this.watch = new Watch(variant);
  }

  /** Null if some conforming system could not run the script. */
  of(script: Trace): Candidate | null {
    const key = formatTrace(script);
    let candidate = this.known.get(key);
    if (candidate === undefined) {
      const allowed = portableResults(script, this.variant);
      candidate = allowed.length === script.lines.length ? new Candidate(script, allowed, this.watch) : null;
      this.known.set(key, candidate);
    }
    return candidate;
  }
}
