/** Coverage probes, which tell a search which parts of a model's own code have run. */
import type { Variant } from '../../spec/variant';

/** A place in a model's source that a run may or may not reach. */
export interface Branch {
  readonly file: string;
  readonly line: number;
  /** Such as `this condition is never false`. */
  readonly never: string;
}

export interface Probe extends Branch {
  /** The index of the probe at the start of the enclosing function. */
  readonly within: number;
  /** False for a probe that only guides a search, and is not reported as a branch. */
  readonly listed: boolean;
}

/** Passes the probes of one model on to whoever is recording them. */
export class HitRecorder {
  private hits: number[] | undefined;

  note(probe: number): void {
    this.hits?.push(probe);
  }

  during<T>(hits: number[], work: () => T): T {
    this.hits = hits;
    try {
      return work();
    } finally {
      this.hits = undefined;
    }
  }
}

export const probes = {
  /** True while a property is evaluated. Code that only a property runs does not count as covered by the rules. */
  inProperty: false,
};

const [byRule, byProperty] = [0, 1];

/** The probes of one model file. */
export class Branches {
  /**
   * Two flags for each probe: reached by a rule, and reached by a property. Threads share the array safely, since
   * they only ever write 1.
   */
  reached: Uint8Array;
  readonly recorder = new HitRecorder();

  constructor(
    private readonly list: readonly Probe[],
    /** The numbers in the source, which are worth trying as arguments. */
    readonly constants: readonly number[],
  ) {
    this.reached = new Uint8Array(new SharedArrayBuffer(2 * list.length));
  }

  /** Switches to the array of another thread, so that both record their coverage in one place. */
  share(reached: Uint8Array): void {
    this.reached = reached;
  }

  readonly hit = (probe: number): void => {
    this.reached[2 * probe + (probes.inProperty ? byProperty : byRule)] = 1;
    this.recorder.note(probe);
  };

  /** Wraps a condition. It hits `probe` if the condition is true, and `probe + 1` if it is false. */
  readonly test = <T>(probe: number, value: T): T => (this.hit(value ? probe : probe + 1), value);

  /** Lists the branches that no rule reached. A function that never ran is listed once, without its branches. */
  unreached(): Branch[] {
    const has = (probe: number, mark: number): boolean => this.reached[2 * probe + mark] === 1;
    const missed = this.list.filter(
      ({ within, listed }, probe) =>
        listed && !has(probe, byRule) && (within === probe ? !has(probe, byProperty) : has(within, byRule)),
    );
    missed.sort(
      (one, other) => Number(one.file > other.file) - Number(one.file < other.file) || one.line - other.line,
    );
    return [
      ...new Map(
        missed.map(({ file, line, never }) => [`${file}:${line}: ${never}`, { file, line, never }]),
      ).values(),
    ];
  }
}

/** A loaded model carries its branches under this key. */
export const branchesKey = Symbol('branches');

export function branchesOf({ layers }: Variant): Branches | undefined {
  return layers.map((layer) => (layer as { [branchesKey]?: Branches })[branchesKey]).findLast(Boolean);
}

/** Every model carries its recorder under this key, even one that is no file and so has no branches. */
export const recorderKey = Symbol('recorder');

/** Does the work, and adds to `hits` each probe of the variant's models that it hits. */
export function recordingHits<T>({ layers }: Variant, hits: number[], work: () => T): T {
  const recorders = layers.flatMap((layer) => (layer as { [recorderKey]?: HitRecorder })[recorderKey] ?? []);
  return recorders.reduce((inner, recorder) => () => recorder.during(hits, inner), work)();
}
