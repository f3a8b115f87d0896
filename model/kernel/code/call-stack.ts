/** What compiled kernel code calls, so that its stack can be written down at a pause and be built again. */

/** A call at which a function may pause. */
export interface Site {
  readonly line: number;
  /** The variables that are still needed after it: their numbers within the function, and their names. */
  readonly slots: readonly number[];
  readonly names: readonly string[];
}

export interface Frame {
  /** Counted from 1. */
  readonly site: number;
  /** One for each of the site's slots. */
  readonly locals: readonly unknown[];
}

/** The name under which compiled code knows its stack. */
export const stackName = '$stack';

export class CallStack {
  /** The line of the bundle that is running. */
  line = 0;
  frames: Frame[] = [];
  /** The frames that are still to be built again, innermost first. */
  toResume: Frame[] = [];
  /** Whether a thread is running, and not `boot` or a condition. */
  mayPause = false;
  /** The next function is being called from a site. */
  expected = false;

  constructor(
    readonly sites: readonly Site[],
    /** Gives `FILE:LINE` for a line of the bundle. */
    readonly placeOf: (line: number) => string,
  ) {}

  /** Comes before each statement. */
  at(line: number): void {
    this.line = line;
    this.expected = false;
  }

  /** Comes just before the call at a site, and passes its arguments on. */
  enter(site: number, args: unknown[], locals: unknown[]): unknown[] {
    this.frames.push({ site, locals });
    this.line = this.sites[site - 1].line;
    this.expected = true;
    return args;
  }

  leave<T>(result: T): T {
    this.line = this.sites[this.frames.pop()!.site - 1].line;
    this.expected = false;
    return result;
  }

  /** Starts a function that may pause. If it is being resumed, gives its site and then its variables by number. */
  open(name: string): unknown[] | null {
    this.claim(name);
    const frame = this.toResume.pop();
    if (frame === undefined) return null;
    const saved: unknown[] = [frame.site];
    this.sites[frame.site - 1].slots.forEach((slot, at) => (saved[slot] = frame.locals[at]));
    return saved;
  }

  /** A frame that is not ours, such as that of `forEach`, could not be built again. */
  claim(name: string): void {
    if (this.mayPause && !this.expected) {
      throw new TypeError(
        `${name} can pause, so it must be called by its name, from the model's own files. A callback cannot pause: use for…of`,
      );
    }
    this.expected = false;
  }
}
