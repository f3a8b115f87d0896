/** What a campaign asks of a real system. */
import type { Line, Trace } from '../../traces/trace';

export const targetNames = ['host', 'gvisor', 'qemu', 'qemu-user', 'proot', 'command'] as const;
export type TargetName = (typeof targetNames)[number];

export interface TargetOptions {
  /** By default `command` if there is a command, `qemu` if there is a kernel or a command line, and otherwise `host`. */
  target?: string;
  /** A shell command that speaks the agent's protocol. */
  command?: string;
  /** The Linux image that `qemu` boots; by default Debian's. */
  kernel?: string;
  /** A shell command that starts QEMU with the guest's console on standard input and output. */
  qemu?: string;
  /** The compiler that builds the agent, and further flags for it. */
  cc?: string;
  cflags?: string;
  /** Ways to force on the agent, such as `memory=none`. */
  use?: readonly string[];
  /** The agent is running already, so its greeting must be asked for. */
  attach?: boolean;
  /** How many copies may run traces at once. By default one, or several where settling is mostly waiting. */
  jobs?: number;
  /** Milliseconds that one line may take before the target counts as hung. */
  timeout?: number;
  /** Closes the target, even while it is still being built or booted. */
  signal?: AbortSignal;
}

export type Ending =
  | { kind: 'completed' }
  | {
      /** `cannot-act`: the line's actor was stopped, dead or blocked. `crashed`: the target itself ended. */
      kind: 'hung' | 'unsupported' | 'cannot-act' | 'crashed';
      /** The first line that did not run, as it was given. It is not among the recorded lines. */
      line: Line;
      /** Its position in the trace's `lines`. */
      index: number;
      reason: string;
    };

/** One execution of a trace on a target. */
export interface TargetRun {
  /** The lines that ran, with the results that the target gave in place of any that they had. */
  recorded: Trace;
  ending: Ending;
  /** The lines whose result the system could not show. They are recorded without a result. */
  unseen?: { index: number; reason: string }[];
  /** @internal The lines that a lenient run passed over. They are recorded without a result. */
  skipped?: Skip[];
}

/** @internal */
export interface Skip {
  index: number;
  reason: string;
  /** Of the actor's process, at the first of its calls that was passed over. */
  state?: string;
}

/** The target crashed or hung. Either way it must be started again. */
export interface Death {
  readonly kind: 'hung' | 'crashed';
  readonly reason: string;
}

export function deathIn({ ending }: TargetRun): Death | undefined {
  if (ending.kind !== 'hung' && ending.kind !== 'crashed') return undefined;
  return { kind: ending.kind, reason: ending.reason };
}

/** A death that was noticed only after the run before it had been handed back. */
export interface LateDeath extends Death {
  readonly after: TargetRun;
}

/** Stands for the end of a trace, when its processes are killed, as the line at which a target died. */
export const cleanUp: Line = { actions: [{ kind: 'settle', name: 'settle', args: [] }] };

export interface Target {
  readonly name: TargetName;
  /** The system and its versions. */
  readonly description: string;
  /** How many runs it can have under way at once. */
  readonly copies?: number;
  /**
   * Further runs wait their turn, and a target that hung or crashed is started again for the next. Rejects with a
   * `NoVerdictError` if the target breaks the protocol, cannot be started again, or is closed.
   */
  run(trace: Trace): Promise<TargetRun>;
  /** @internal As `run`, but the target may go on past a line whose actor cannot act, without that actor's later calls. */
  runLeniently?(trace: Trace): Promise<TargetRun>;
  /**
   * The deaths between runs since the last call. It first checks that the target has outlived its last run, so call
   * it when no run is under way.
   */
  lateDeaths?(): Promise<LateDeath[]>;
  /** Safe at any moment, and more than once. The clean-up is finished even if this process exits first. */
  close(): Promise<void>;
}

/** How to start a target, again and again. */
export interface Launcher {
  /** What stands between the host and the agent, with its version. */
  runtime?: string;
  /** `folder` is empty, and is removed when the target ends. */
  commandLine(folder: string): string[];
  /** Killing it leaves nothing behind, so it needs no time to clean up. */
  disposable?: boolean;
  /** How many copies to run unless the user says. */
  copies?: number;
  attach?: boolean;
  /** A file in the folder that may tell why the target ended. */
  log?: string;
}
