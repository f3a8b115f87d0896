/** A trace as people paste it: in a Markdown fence, under a title, or as the numbered story that `check` prints. */
import { limits, tooLarge } from './files/limits';
import { quote, SourceError } from './files/source-error';
import { didYouMean } from '../spec/suggest';
import { callKeywords, dispositionKeywords, modes, observationNames } from './keywords';
import { codeOf, parseLines, stepsIn, type NumberedLine, type Warn } from './parse';
import { isStory, linesOfStory } from './story-lines';
import { plain, splitLines } from './tokens';
import type { Trace } from './trace';

const fence = /^\s*(`{3,}|~{3,})\s*([^\s`]*)[^`]*$/;
const ourLanguages = ['', 'trace', 'text', 'txt', 'plain', 'plaintext', 'exitspec', 'json', 'output'];

/** The fenced blocks that may hold a trace, or all lines if there is no fence. */
export function blocksOf(text: string, file: string): NumberedLine[][] {
  const lines = [...splitLines(text)];
  if (!lines.some(([line]) => fence.test(plain(line)))) return [lines];
  const blocks: NumberedLine[][] = [];
  let open: { marks: string; lines: NumberedLine[] } | undefined;
  for (const [line, number] of lines) {
    const [, marks, language] = fence.exec(plain(line)) ?? [];
    if (open && marks?.startsWith(open.marks) && language === '') open = undefined;
    else if (open) open.lines.push([line, number]);
    else if (marks) {
      open = { marks, lines: [] };
      if (ourLanguages.includes(language.toLowerCase())) blocks.push(open.lines);
    } else if (stepsIn(line)) {
      // Prose is passed over, but to drop a step could change the verdict.
      throw new SourceError(file, number, 1, 'this step stands outside the Markdown fence.');
    }
  }
  return blocks.length > 0 ? blocks : [[]];
}

const firstWords = [...observationNames.words, ...modes.words, 'settle'];
const isNear = (word: string, known: readonly string[]): boolean => didYouMean(word, known) !== '';

/** In doubt it is a mistyped step, which is an error: a step that was taken for a title would be lost. */
function isTitle(line: string): boolean {
  const code = plain(codeOf(line)).replace(/\0+$/, '').trim();
  const [first, second = '', ...rest] = code.split(/\s+/);
  if (/->|→|=>|\|\||^[^\p{L}\d]|\p{Cc}/u.test(code.replace(/\s/g, ' ')) || stepsIn(line)) return false;
  const isShort = rest.length <= 2;
  const startsAsStep = callKeywords.find(first) || (first.length > 3 && isNear(first, firstWords));
  const prose = rest.filter(
    (word) =>
      /^\p{Ll}+\W?$/u.test(word) && word !== 'any' && word !== 'own' && !dispositionKeywords.find(word),
  );
  if (startsAsStep) return prose.length >= 2;
  // The first step can only be A's, in a trace that is right; a short name is a slip.
  if (!/^\w\d?(\W|$)/.test(first)) return !(isShort && prose.length === 0 && callKeywords.find(second));
  return prose.length > 0 && !callKeywords.find(second) && !(isShort && isNear(second, callKeywords.words));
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
function apart([line, number]: NumberedLine): NumberedLine[] {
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
  return parseLines(withoutTitle(steps.flatMap(apart), file, warn), file, warn);
}

/** The one trace in a text. Throws a `SourceError`. */
export function parsePasted(text: string, file: string, warn?: Warn): Trace {
  if (text.length > limits.fileBytes) throw new SourceError(file, 1, 1, tooLarge);
  const [block, second] = blocksOf(text, file);
  if (second)
    throw new SourceError(file, second[0]?.[1] ?? 1, 1, 'a second trace starts here: give one at a time.');
  return parseBlock(block, file, warn);
}
