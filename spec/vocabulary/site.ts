/** One line of a trace that makes a call, with the means to turn its words into the arguments of a rule. */
import type { Rules } from '../variant/rules';
import type { Process, Thread, WaitRequest } from '../state';
import type { Result, World } from '../world';
import type { Signal } from '../words';

/** Makes the call. It gives nothing if the call does not return. */
export type BoundRule = () => Result | void;

type ArgumentsOf<R extends keyof Rules> = Parameters<Rules[R]> extends [World, ...infer Rest] ? Rest : never;

export interface Site {
  readonly world: World;
  readonly caller: Thread;
  readonly process: Process;
  readonly args: readonly string[];
  /** The index of the line's resource among those of its kind. */
  readonly at: number;
  /** Set by a wait call, for the properties to see. */
  request: WaitRequest | null;
  has(flag: string): boolean;
  /** An old trace may have given a process a name that has since become a keyword. */
  namesProcess(word: string): boolean;
  /** The process, or the group, of this name. */
  target(name: string): Process;
  newThread(): Thread;
  /** Null for the null signal, or for none. */
  signal(position: number): Signal | null;
  /** Gives the function that runs the rule in force with these arguments. */
  apply<R extends keyof Rules>(rule: R, ...args: ArgumentsOf<R>): BoundRule;
}
