/**
 * Logs of the events that a trace can observe later, such as handled signals. They are stored beside the
 * specification's state, and no rule reads them.
 */
import { flag, integer, list, setOf, type View } from '../../spec/declare/fields';
import { processState, type Thread } from '../../spec/state';
import { effects, signals } from '../../spec/vocabulary';

/** A number that stands for a text, in a table that the oracle keeps; 0 stands for none. */
export const loggedText = integer(0, 0x7fffffff);

const threadLog = {
  /** The thread's call gave `blocks`, and no `returns` line has shown its result yet. */
  awaiting: flag(),
  result: loggedText,
  /** The call finished while the thread was stopped, so the thread has not seen the result yet. */
  held: flag(),
  /**
   * The number, from 1, of a racing call that the thread has begun and that has not yet taken effect; 0 if there is
   * none.
   */
  started: integer(0, 0x7fffffff),
};

export const logOf = processState({
  handled: setOf(...signals),
  effects: setOf(...effects),
  siginfo: loggedText,
  threads: list<View<typeof threadLog>>('threads', threadLog),
});

export function threadLogOf(thread: Thread): View<typeof threadLog> {
  return logOf(thread.owner).threads[thread.index];
}

export class Texts {
  private readonly texts: string[] = ['none'];
  private readonly numbers = new Map<string, number>();

  numberOf(text: string): number {
    let number = this.numbers.get(text);
    if (number === undefined) this.numbers.set(text, (number = this.texts.push(text) - 1));
    return number;
  }

  textOf(number: number): string {
    return this.texts[number];
  }
}
