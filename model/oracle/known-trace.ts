/**
 * Look-ahead for a trace that is known in full before it is followed. It lets the oracle drop states that no later
 * line needs.
 */
import { noResult } from '../../traces/results';
import { lineNumber, type Mode, type Trace } from '../../traces/trace';
import { InputError, NoVerdictError } from '../../spec/errors';
import type { IsRead } from './observed-world';

export class KnownTrace {
  /** For each observation and its subject, the last position at which it is made. */
  private readonly lastReads = new Map<string, number>();
  private position = 0;

  constructor(readonly trace: Trace) {
    trace.lines.forEach(({ actions: [action] }, at) => {
      if (action?.kind === 'observation')
        this.lastReads.set(`${action.name} ${action.actor?.split('.')[0] ?? action.args[0]}`, at);
    });
  }

  /** Whether a line after the current one reads this log of the process. It is valid only during a call of `at`. */
  readonly isRead: IsRead = (log, process) => (this.lastReads.get(`${log} ${process}`) ?? -1) > this.position;

  /** Does the work of one line, and gives its errors that line's number. */
  at<T>(position: number, work: () => T): T {
    this.position = position;
    try {
      return work();
    } catch (error) {
      if (
        (error instanceof InputError || error instanceof NoVerdictError) &&
        position < this.trace.lines.length
      )
        Object.assign(error, { line: lineNumber(this.trace, position) });
      throw error;
    }
  }

  /**
   * Gives the cheapest mode in which to take this line. If `settle` comes next, only the call's first step is
   * taken, because the intermediate states need not be listed.
   */
  quickestMode(position: number): Mode {
    const { mode, lines } = this.trace;
    const { actions } = lines[position];
    const settles =
      lines[position + 1]?.actions[0]?.kind === 'settle' &&
      actions.length === 1 &&
      actions[0].result !== noResult;
    return mode === 'unsettled' && settles ? 'stepwise' : mode;
  }
}
