/** What a campaign asks of a real system. */
import type { Line, Trace } from '../../language/trace';

export const targetNames = ['host', 'gvisor', 'qemu', 'qemu-user', 'command'] as const;
export type TargetName = (typeof targetNames)[number];

export interface TargetOptions {
  /** By default `command` if there is a command, `qemu` if there is a kernel, and otherwise `host`. */
  target?: string;
  /** A shell command that speaks the agent's protocol. */
  command?: string;
  /** The Linux image that `qemu` boots; by default Debian's. */
  kernel?: string;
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

export interface Run {
  /** The lines that ran, with the results that the target gave in place of any that they had. */
  recorded: Trace;
  ending: Ending;
}

export interface Target {
  readonly name: TargetName;
  /** The system and its versions. */
  readonly description: string;
  /**
   * Runs take turns, and a target that hung or crashed is started again for the next. Rejects with a
   * `NoVerdictError` if the target breaks the protocol, cannot be started again, or is closed.
   */
  run(trace: Trace): Promise<Run>;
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
  /** A file in the folder that may tell why the target ended. */
  log?: string;
}
