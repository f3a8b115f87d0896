/** What an observer has written down. It is kept beside the specification's state, which never reads it. */
import { flag, integer, list, setOf, type View } from '../../spec/declare/fields';
import { processState, type Thread } from '../../spec/state';
import { effects, signals } from '../../spec/vocabulary';

/** A number that stands for a text, in a table that the oracle keeps; 0 stands for none. */
export const loggedText = integer(0, 0x7fffffff);

const threadLog = {
  /** Its call gave `blocks`, and `returns` has not yet given the result. */
  awaiting: flag(),
  result: loggedText,
  /** The result came while the thread could not run on, so it has not seen it yet. */
  held: flag(),
  /** A racing call that it has started and not yet made, counted from 1. */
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
