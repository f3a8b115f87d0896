/** One call by one thread, as its declaration sees it when it picks the rule and its arguments. */
import type { Rules } from '../rules';
import type { Process, Thread, WaitRequest } from '../state';
import type { Result, World } from '../world';
import type { Signal } from './words';

/** Makes the call. It gives nothing if the call does not return. */
export type Run = () => Result | void;

type ArgumentsOf<R extends keyof Rules> = Parameters<Rules[R]> extends [World, ...infer Rest] ? Rest : never;

export interface Site {
  readonly world: World;
  readonly caller: Thread;
  readonly process: Process;
  readonly args: readonly string[];
  /** The place of the line's resource among those of its kind. */
  readonly at: number;
  /** Set by a wait call, for the properties to see. */
  request: WaitRequest | null;
  /** What the line's arrow gives, for a call that has more possible results than can be listed. */
  readonly shown: string | undefined;
  has(flag: string): boolean;
  /** An old trace may have given a process a name that has since become a keyword. */
  namesProcess(word: string): boolean;
  /** The process, or the group, of this name. */
  target(name: string): Process;
  newThread(): Thread;
  /** Null for the null signal, or for none. */
  signal(position: number): Signal | null;
  apply<R extends keyof Rules>(rule: R, ...args: ArgumentsOf<R>): Run;
}
