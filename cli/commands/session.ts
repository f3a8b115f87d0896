/** What every command is given. */
import type { Command } from 'commander';
import type { Clock } from '../../model/engine/budget';
import type { Console, ExitCode } from '../output/console';

/**
 * Runs a search with a clock that tells it of Ctrl-C. The time counts from
 * `startedAt`, which by default is when the command began.
 */
export type Interruptible = <Result>(search: (clock: Clock) => Result, startedAt?: number) => Result;

/** One run of the program. A command prints to the console and leaves its exit status here. */
export interface Session {
  readonly console: Console;
  readonly interruptible: Interruptible;
  status: ExitCode;
}

export type AddCommand = (program: Command, session: Session) => void;
