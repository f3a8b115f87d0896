/** The interface of a kernel that is written as sequential code. */
import type { SignalAction } from '../../../spec/calls/signals';
import type { Layer } from '../../../spec/layer';
import type { CallName, Signal } from '../../../spec/vocabulary';
import type { Scenario } from '../../semantics/scenarios/scenario';

/** What `kernelTables` gives. */
export interface AnyTables {
  readonly init: { readonly threads: readonly object[] };
}

type ProcessOf<K extends AnyTables> = K['init'];
type ThreadOf<K extends AnyTables> = K['init']['threads'][number];

type Errno = `E${Uppercase<string>}`;

/** What a wait call, or a SIGCHLD, tells of a child. */
export type ChildReport<P> =
  | { readonly child: P; readonly kind: 'exited'; readonly value: number }
  | { readonly child: P; readonly kind: 'killed' | 'stopped'; readonly signal: Signal }
  | { readonly child: P; readonly kind: 'continued' };

/** The arguments of a wait call. With neither a child nor a group, any child will do. */
export interface WaitOptions<P> {
  readonly call: 'wait' | 'waitpid' | 'waitid';
  readonly child: P | null;
  readonly group: P | 'own' | null;
  readonly exited: boolean;
  readonly stopped: boolean;
  readonly continued: boolean;
  readonly noHang: boolean;
  readonly noWait: boolean;
}

type Wait<P, T> = (caller: T, options: WaitOptions<P>) => ChildReport<P> | Errno | null;

interface ProcessCalls<P, T> {
  fork(caller: T, child: P): 'ok' | Errno;
  /** It serves for `_exit`, `_Exit`, `exit` and a return from `main`. The thread ends with it. */
  exit(caller: T, value: number): void;
  wait?: Wait<P, T>;
  waitpid?: Wait<P, T>;
  waitid?: Wait<P, T>;
  getppid?(caller: T): P | null;
  /** The null signal is null. */
  kill?(caller: T, target: P, signal: Signal | null): 'ok' | Errno;
  killpg?(caller: T, group: P, signal: Signal | null): 'ok' | Errno;
  sigaction?(caller: T, signal: Signal, action: SignalAction & { noRestart: boolean }): 'ok' | Errno;
  block?(caller: T, signal: Signal): 'ok' | Errno;
  unblock?(caller: T, signal: Signal): 'ok' | Errno;
  sigpending?(caller: T): readonly Signal[];
  setsid?(caller: T): 'ok' | Errno;
  setpgid?(caller: T, target: P, group: P): 'ok' | Errno;
  getpgid?(caller: T, target: P): P | Errno | null;
  getsid?(caller: T, target: P): P | Errno | null;
  subreaper?(caller: T): 'ok' | Errno;
  thread?(caller: T, thread: T): 'ok' | Errno;
  pthread_exit?(caller: T): void;
}

/** A call on a resource is given that resource's number, from 0, and then the other words of its line. */
type OtherCalls<P, T> = {
  [Name in Exclude<CallName, keyof ProcessCalls<P, T>>]?: (
    caller: T,
    ...args: never[]
  ) => string | number | P | null;
};

export interface Kernel<K extends AnyTables = AnyTables> extends Pick<
  Layer,
  'name' | 'fix' | 'deviations' | 'unsupported'
> {
  /** A profile, whose deviations it may share. */
  readonly extends?: string;
  readonly tables: K;
  /** Fills in the tables for init and its child. */
  boot(init: ProcessOf<K>, first: ProcessOf<K>): void;
  /** What the observation `state` shows. */
  stateOf(process: ProcessOf<K>): 'running' | 'stopped' | 'zombie' | 'gone';
  /** The calls that the kernel implements. Any other gives ENOSYS. */
  readonly calls: ProcessCalls<ProcessOf<K>, ThreadOf<K>> & OtherCalls<ProcessOf<K>, ThreadOf<K>>;
  /** The signals that its calls take, with null for the null signal. The default is all. */
  readonly signals?: readonly (Signal | null)[];
  /** What a thread does on its way back to user mode: after each call, and at any time between calls. */
  readonly trap?: { when(thread: ThreadOf<K>): boolean; run(thread: ThreadOf<K>): void };
  /** By ID: what must be true whenever the locks of the fields that it reads are free. */
  readonly invariants?: Readonly<Record<string, () => boolean>>;
  /** Scenarios to search in addition to the standard ones. */
  readonly scenarios?: readonly Scenario[];
}

/** Gives a kernel its types. */
export function defineKernel<K extends AnyTables>(kernel: Kernel<K>): Kernel<K> {
  return kernel;
}
