/** Errors that point at a place in a user's file. */
import { InputError } from '../../spec/errors';

/** Bad input at a known place. Lines and columns count from 1. */
export class SourceError extends InputError {
  constructor(
    readonly file: string,
    readonly line: number,
    readonly column: number,
    readonly reason: string,
  ) {
    super(`${file}:${line}:${column}: ${reason}`);
  }
}

/** A fault in one word of one action of a line. The reader that catches it knows where that word stands. */
export class Mistake extends Error {
  constructor(
    reason: string,
    readonly word: number,
    public action = 0,
  ) {
    super(reason);
  }
}

/** A user's word, made safe and short enough for a terminal. */
export function quote(word: string): string {
  const shown = word.length > 70 ? `${word.slice(0, 70)}…` : word;
  return `"${shown.replace(/\p{C}/gu, (hidden) => `\\u{${hidden.codePointAt(0)?.toString(16)}}`)}"`;
}
