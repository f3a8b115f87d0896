/** What every command is given. */
import type { Command } from 'commander';
import type { Console, ExitCode } from './console';

/** One run of the program. A command prints to the console and leaves its exit status here. */
export interface Session {
  readonly console: Console;
  status: ExitCode;
}

export type AddCommand = (program: Command, session: Session) => void;
