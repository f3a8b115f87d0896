/** What is declared of a line of the trace language. All other code learns of a call from this. */
import type { Process } from '../state';
import type { BoundRule, Site } from './site';
import type { Edition, Effect, Family, OptionGroup, ResourceKind } from '../words';

export type Parameter =
  | ResourceKind
  | 'process'
  | 'group'
  | 'thread' // `P` or `P.t`
  | 'new-process'
  | 'new-thread'
  | 'new-pipe'
  | 'pipe-end' // `X.r` or `X.w`
  | 'write-end' // `X.w`
  | 'master' // `T.master`
  | 'who' // `Q`, `any`, `own` or `group:G`
  | 'signal'
  | 'sent-signal' // `0`, or any signal but SIGCHLD
  | 'disposition' // `default`, `ignore` or `catch`
  | 'int'
  | 'short'
  | 'word';

/** What may follow the arrow. A call may also give an errno name, `blocks` or `unfinished`. */
export type ResultKind =
  | 'nothing'
  | 'ok'
  | 'eof' // or `data`
  | 'report' // `Q exited N`, `Q killed SIG`, `Q stopped SIG`, `Q continued` or `none`
  | 'name' // a process or group, `init` or `none`
  | 'names'
  | 'signals'
  | 'effects'
  | 'number'
  | 'state'
  | 'yes-no'
  | 'blocked-call'; // `ok`, `eof`, `data` or a report

export interface Signature {
  readonly parameters: readonly Parameter[];
  readonly result: ResultKind;
  /** One more argument, which may be left out. */
  readonly optional?: Parameter;
  /** In the order in which they are written. */
  readonly flags?: readonly string[];
  readonly option?: OptionGroup;
  readonly edition?: Edition;
  /** Why no real system can run this line. */
  readonly modelOnly?: string;
}

export interface CallDeclaration extends Signature {
  /** The calls that a kernel tends to have all of, or none. Tests are grouped by it, and blame consults it. */
  readonly family: Family;
  /**
   * A trace writes it with the name of another call. The suffix of its argument tells them apart, as in
   * `close T.master`.
   */
  readonly form?: { readonly word: string; readonly suffix: string };
  /** Binds the call to its rule. This runs once for each line, before any search. */
  readonly rule: (site: Site) => BoundRule;
  /** The values of its numeric argument that are worth trying: the usual one first, and then the boundaries. */
  readonly values?: readonly number[];
  /** The flags that belong to an option group which the call itself does not need. */
  readonly flagOptions?: Readonly<Record<string, OptionGroup>>;
  /** Errors that the standard lets stand for another. */
  readonly sameErrors?: Readonly<Record<string, string>>;
  /**
   * The standard names no errno for some failure. Every errno but those in `besides` is then the one result
   * `as`.
   */
  readonly otherErrors?: { readonly besides: readonly string[]; readonly as: string };
  /** While this holds of its caller, the call may also give any larger number than its rule does. */
  readonly isLowerBound?: (caller: Process) => boolean;
  /**
   * A simpler call that does much the same, such as wait for waitpid. A counterexample is told with that if
   * it can be.
   */
  readonly plainer?: string;

  /** It ends its caller. */
  readonly ends?: 'process' | 'thread';
  /** It ends every thread of its process, and a new first thread gives its result. */
  readonly restarts?: true;
  /** It may block. A string names the flag that keeps it from blocking. */
  readonly blocks?: true | string;
  /** It tells the state of its resource, and changes nothing. */
  readonly queries?: true;
  /** Its result or effect depends on whether a dying process has yet released the resource. */
  readonly seesRelease?: true;
  /** It registers something to be done when its caller ends. */
  readonly registers?: Effect;
  /** The observation that shows what it did. */
  readonly shownBy?: string;
  /** POSIX has no such call, and leaves open either just its `result`, or its `effect` too. */
  readonly beyondPosix?: 'result' | 'effect';
  readonly firstThreadOnly?: true;
}

export const tracing = {
  option: 'TRC',
  edition: '2017',
  modelOnly: 'no system within reach has tracing',
} as const;
export const slowDisk = {
  modelOnly:
    'an outstanding write may be cancelled, so no content is wrong, and its signal is for a process that has ended',
};
