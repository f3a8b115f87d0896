/** A trace as people paste it: in a Markdown fence, under a title, or as the numbered story that `check` prints. */
import { limits, tooLarge } from './files/limits';
import { quote, SourceError } from './files/source-error';
import { didYouMean } from '../spec/suggest';
import { callKeywords, modes, observationNames } from './keywords';
import { blocksOf } from './markdown';
import { codeOf, parseLines, stepsIn, type NumberedLine, type Warn } from './parse';
import { mayHideFirstStep, proseIn } from './step-likeness';
import { isStory, linesOfStory } from './story-lines';
import { plain } from './tokens';
import type { Trace } from './trace';

const firstWords = [...observationNames.words, ...modes.words, 'settle'];
const isNear = (word: string, known: readonly string[]): boolean => didYouMean(word, known) !== '';

/** In doubt the line is a mistyped step, and so an error. If it were taken for a title, the step would be lost. */
function isTitle(line: string): boolean {
  const code = plain(codeOf(line)).replace(/\0+$/, '').trim();
  const [first, second = '', ...rest] = code.split(/\s+/);
  if (/->|→|=>|\|\||^[^\p{L}\d]|\p{Cc}/u.test(code.replace(/\s/g, ' '))) return false;
  if (stepsIn(line) || mayHideFirstStep(code)) return false;
  const isShort = rest.length <= 2;
  const prose = proseIn(rest);
  const startsAsStep = callKeywords.find(first) || (first.length > 3 && isNear(first, firstWords));
  if (startsAsStep) return prose >= 2;
  // The first call of a trace is always A's, so a name of one or two characters is probably a mistyped "A".
  const startsWithName = /^\w\d?(\W|$)/.test(first);
  if (!startsWithName) return !(isShort && prose === 0 && callKeywords.find(second));
  return prose > 0 && !callKeywords.find(second) && !(isShort && isNear(second, callKeywords.words));
}

/** A title becomes a comment. */
function withoutTitle(lines: readonly NumberedLine[], file: string, warn: Warn): readonly NumberedLine[] {
  const hasCode = ([line]: NumberedLine): boolean => codeOf(line).trim() !== '';
  const at = lines.findIndex(hasCode);
  if (at < 0 || !isTitle(lines[at][0])) return lines;
  const [title, number] = lines[at];
  const rest = lines.slice(at + (/^\s*(=+|-+)\s*$/.test(lines[at + 1]?.[0] ?? '') ? 2 : 1));
  if (!rest.some(([line]) => stepsIn(line))) return lines;
  warn(`${file}:${number}: ${quote(title.trim())} is read as a title. A comment starts with "#".`);
  return [...lines.slice(0, at), [`# ${title.trim()}`, number], ...rest];
}

/** Steps may share a line, with semicolons between them. Each keeps its columns. */
function splitAtSemicolons([line, number]: NumberedLine): NumberedLine[] {
  const code = codeOf(line);
  const ends =
    code.length > limits.lineCharacters ? [] : [...code.matchAll(/;(?!\d)/g)].map(({ index }) => index);
  return [-1, ...ends].map((before, at) => [
    ' '.repeat(before + 1) + line.slice(before + 1, ends[at]),
    number,
  ]);
}

export function parseBlock(lines: readonly NumberedLine[], file: string, warn: Warn = () => {}): Trace {
  const steps = isStory(lines) ? linesOfStory(lines, file, warn) : lines;
  return parseLines(withoutTitle(steps.flatMap(splitAtSemicolons), file, warn), file, warn);
}

/** The one trace in a text. Throws a `SourceError`. */
export function parsePasted(text: string, file: string, warn?: Warn): Trace {
  if (text.length > limits.fileBytes) throw new SourceError(file, 1, 1, tooLarge);
  const [block, second] = blocksOf(text, file, warn);
  if (second)
    throw new SourceError(file, second[0]?.[1] ?? 1, 1, 'a second trace starts here: give one at a time.');
  return parseBlock(block, file, warn);
}
