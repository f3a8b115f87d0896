/** The run-time support of compiled kernel code. It mirrors the call stack, so that a pause can save it and build it again. */
import { Uncatchable } from '../../semantics/watched';
import { hasItem, itemAt, itemsOf } from './iteration';
import { prefix } from './source';

/** A call at which a function may pause. */
export interface Site {
  readonly line: number;
  /** The variables that are live there: their numbers within the function, and their names. */
  readonly slots: readonly number[];
  readonly names: readonly string[];
}

/** A function's part of a saved stack. */
export interface Frame {
  /** Counted from 1. */
  readonly site: number;
  /** One for each of the site's slots. */
  readonly locals: readonly unknown[];
}

/** One running call of a compiled function. */
interface Activation {
  readonly name: string;
  /** The line from which it was called. */
  readonly calledAt: number;
  /** How many calls were open when it began. */
  readonly depth: number;
  /** False if it was called from code that we did not compile, such as `forEach`, whose frame cannot be saved. */
  readonly isResumable: boolean;
  /** If it is being resumed: the site at which it paused, and its variables by slot. Otherwise 0 and none. */
  readonly resumeAt: number;
  readonly saved: readonly unknown[];
}

export interface OpenCall {
  readonly caller: Activation;
  readonly site: number;
  readonly readLocals: () => unknown[];
}

/** The name under which compiled code knows its stack. */
export const stackName = `${prefix}stack`;

const keysOfEveryFunction: readonly PropertyKey[] = ['length', 'name', 'prototype', 'constructor'];

const notResumable = (name: string, place?: string): Error =>
  new Uncatchable(
    `${name} can pause, so it must be called by its name, from the model's own files. A callback cannot pause: use for…of`,
    place,
  );

export class CallStack {
  /** The line of the bundle that is running. */
  line = 0;
  /** Outermost first. */
  calls: OpenCall[] = [];
  /** The frames that are still to be built again, innermost first. */
  toResume: Frame[] = [];
  /** The next function to begin is being called straight from a site, or as a thread's routine. */
  isDirectCall = false;

  readonly itemsOf = itemsOf;
  readonly hasItem = hasItem;
  readonly itemAt = itemAt;

  constructor(
    readonly sites: readonly Site[],
    /** Gives `FILE:LINE` for a line of the bundle. */
    readonly placeOf: (line: number) => string,
    /** Whether an object or a function was made as the file loaded. Such a one is saved by reference. */
    readonly isConstant: (value: unknown) => boolean,
  ) {}

  /** Comes before each statement. */
  at(line: number): void {
    this.line = line;
    this.isDirectCall = false;
  }

  /** Begins a compiled function, whose sites have these numbers. */
  open(name: string, firstSite: number, lastSite: number): Activation {
    const isResumable = this.isDirectCall;
    this.isDirectCall = false;
    const frame = this.toResume.pop();
    const saved: unknown[] = [];
    if (frame !== undefined) {
      if (frame.site < firstSite || frame.site > lastSite) throw notResumable(name);
      this.sites[frame.site - 1].slots.forEach((slot, at) => (saved[slot] = frame.locals[at]));
    }
    return {
      name,
      calledAt: this.line,
      depth: this.calls.length,
      isResumable,
      resumeAt: frame?.site ?? 0,
      saved,
    };
  }

  /** Makes the call at a site. */
  call(
    caller: Activation,
    site: number,
    readLocals: () => unknown[],
    callee: (...args: unknown[]) => unknown,
    receiver: unknown,
    args: unknown[],
  ): unknown {
    const { calls } = this;
    const { line } = this.sites[site - 1];
    // An exception that the caller has caught may have left calls open.
    while (calls.length > caller.depth) calls.pop();
    calls.push({ caller, site, readLocals });
    this.line = line;
    // These two take the receiver from their arguments, which are not saved.
    this.isDirectCall = callee !== Function.prototype.call && callee !== Function.prototype.apply;
    const result = Reflect.apply(callee, receiver, args);
    if (this.toResume.length > 0) throw notResumable('a function that is called here');
    while (calls.length > caller.depth) calls.pop();
    this.at(line);
    return result;
  }

  /** Begins a primitive that can pause. */
  enterPrimitive(name: string): void {
    if (!this.isDirectCall || this.toResume.length > 0) throw notResumable(name);
    this.isDirectCall = false;
  }

  /** The stack as it is now, outermost frame first. */
  frames(): Frame[] {
    return this.calls.map(({ caller, site, readLocals }) => {
      if (!caller.isResumable) throw notResumable(caller.name, this.placeOf(caller.calledAt));
      return { site, locals: readLocals() };
    });
  }

  /** A local function is made again on resuming, so properties that it has been given would be lost. */
  checkRemade(local: { name: string; prototype?: object }, line: number): void {
    const keys = [local, local.prototype ?? {}].flatMap(Reflect.ownKeys);
    if (keys.some((key) => !keysOfEveryFunction.includes(key)))
      throw new Uncatchable(
        `the local function "${local.name}" cannot keep properties across a pause`,
        this.placeOf(line),
      );
  }
}
