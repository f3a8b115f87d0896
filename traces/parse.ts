/** Reads the text form of a trace. */
import { limits, tooLarge, tooManyLines } from './files/limits';
import { Mistake, SourceError } from './files/source-error';
import { readAction } from './grammar';
import { modes } from './keywords';
import { LineReader } from './line-reader';
import { columnOf, splitLines, tokenize } from './tokens';
import type { Action, Line, Trace } from './trace';
import { octalWarning } from './words';

export type NumberedLine = [text: string, number: number];

/** Receives warnings about input that was read, but perhaps not as its writer meant. */
export type Warn = (text: string) => void;

export const codeOf = (line: string): string => line.split('#', 1)[0];

/** The actions of a line if it is well formed, whether or not its names exist. */
export function stepsIn(line: string): Action[] | undefined {
  const code = codeOf(line);
  if (code.length > limits.lineCharacters) return undefined;
  try {
    const actions = tokenize(code).map(readAction);
    return actions.length > 0 ? actions : undefined;
  } catch (error) {
    if (error instanceof Mistake) return undefined;
    throw error;
  }
}

const hiddenStep =
  'this comment runs on into a step, past a character that is not read as the end of a line. Use LF or CRLF.';

/** Some editors show a vertical tab, a form feed or NEL as a line break. In a legacy code page NEL is a letter. */
const hidesStep = (comment: string): boolean =>
  comment
    .split(/[\v\f\x85]/)
    .slice(1)
    .some((part) => stepsIn(part));

function placed<Result>(
  code: string,
  file: string,
  line: number,
  read: (words: string[][]) => Result,
): Result {
  if (code.length > limits.lineCharacters) {
    const reason = `the line is longer than the limit of ${limits.lineCharacters} characters.`;
    throw new SourceError(file, line, limits.lineCharacters + 1, reason);
  }
  try {
    return read(tokenize(code));
  } catch (error) {
    if (!(error instanceof Mistake)) throw error;
    throw new SourceError(file, line, columnOf(code, error.action, error.word), error.message);
  }
}

/** Reads a trace from lines that carry their own numbers, such as those picked out of a log. */
export function parseLines(texts: Iterable<NumberedLine>, file: string, warn?: Warn): Trace {
  const lines: Line[] = [];
  let reader: LineReader | undefined;
  const readLine = (words: string[][]): Action[] => {
    if (words.length === 0) return [];
    if (reader) return reader.read(words);
    const mode = words.length === 1 && words[0].length === 1 ? modes.find(words[0][0]) : undefined;
    reader = new LineReader(mode ?? 'settled');
    return mode ? [] : reader.read(words);
  };

  let count = 0;
  for (const [text, number] of texts) {
    if (++count > limits.lines) throw new SourceError(file, number, 1, tooManyLines);
    const hash = text.indexOf('#');
    const actions = placed(hash < 0 ? text : text.slice(0, hash), file, number, readLine);
    if (hash >= 0 && hidesStep(text.slice(hash))) throw new SourceError(file, number, hash + 1, hiddenStep);
    for (const word of warn && /\b0\d/.test(text) ? tokenize(codeOf(text)).flat() : []) {
      const warning = octalWarning(word);
      if (warning) warn!(`${file}:${number}: ${warning}`);
    }
    if (hash >= 0)
      lines.push({
        actions,
        comment: text
          .slice(hash + 1)
          .replace(/^\s/, '')
          .trimEnd(),
        number,
      });
    else if (actions.length > 0) lines.push({ actions, number });
  }
  return { mode: reader?.mode ?? 'settled', lines };
}

/** Reads the text form, checks its names, and gives every word its one spelling. Throws a `SourceError`. */
export function parseTrace(text: string, file = '<trace>'): Trace {
  if (text.length > limits.fileBytes) throw new SourceError(file, 1, 1, tooLarge);
  return parseLines(splitLines(text), file);
}

/** Reads one action without asking whether its names exist, so it also serves for patterns. */
export function parseAction(text: string): Action {
  return placed(text, JSON.stringify(text.slice(0, 80)), 1, ([words = [], ...others]) => {
    if (others.length > 0) throw new Mistake('expected one action, not a race.', 0, 1);
    return readAction(words);
  });
}
