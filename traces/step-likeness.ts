/**
 * Decides whether text could be a step. A reader asks before it passes over a title, a note or prose, since a
 * trace that has lost a step may be allowed where the whole one is forbidden.
 */
import { distance } from 'fastest-levenshtein';
import { processOf } from './actions';
import { formatAction } from './format';
import { callKeywords, dispositionKeywords, modes, observationNames } from './keywords';
import { codeOf, stepsIn } from './parse';
import { plain } from './tokens';

/** No step that a person would mistype has more words. */
const mostWords = 12;
const arrow = /->|→|=>/;
const verbs = [...callKeywords.words, 'returns'];

/** The processes that the lines of a text could be about: A, and each child that a line forks. */
export function processesIn(text: string): Set<string> {
  return new Set(['A', ...[...text.matchAll(/\bfork[ \t]+(\w+)/g)].map(([, name]) => name)]);
}

const wordsIn = (text: string): string[] => text.match(/-?[\p{L}\d_]+/gu)?.map(withoutHyphen) ?? [];
const withoutHyphen = (word: string): string => word.replace(/^-(?!\d)/, '');
const squeezed = (text: string): string => text.toLowerCase().replaceAll('_', '');
const isLowerCase = (word: string): boolean => /^\p{Ll}+\W?$/u.test(word);

/** How many of these words read as English, and not as arguments. */
export function proseIn(words: readonly string[]): number {
  const isArgument = (word: string): boolean =>
    ['any', 'own'].includes(word) || dispositionKeywords.find(word) !== undefined;
  return words.filter((word) => isLowerCase(word) && !isArgument(word)).length;
}

/** Within a few typing errors, fewer for a short keyword. Two letters that are swapped count as one. */
function isNear(typed: string, keyword: string): boolean {
  const [one, other] = [squeezed(typed), squeezed(keyword)];
  const tolerance = other.length <= 5 ? 1 : other.length <= 8 ? 2 : 3;
  if (Math.abs(one.length - other.length) > tolerance) return false;
  const errors = distance(one, other);
  return errors <= tolerance || (errors === 2 && [...one].sort().join() === [...other].sort().join());
}

/** Each call that the first words may have meant, with the words that are left for its arguments. */
function* callsMeant(words: readonly string[]): Generator<{ verb: string; typed: string; rest: string[] }> {
  for (let count = 1; count <= Math.min(3, words.length); count++) {
    const typed = words.slice(0, count).join('');
    for (const verb of verbs) if (isNear(typed, verb)) yield { verb, typed, rest: words.slice(count) };
  }
}

const takes = (verb: string, args: readonly string[]): boolean =>
  stepsIn(['A', verb, ...args].join(' ')) !== undefined;

/** Whether these words, which follow the name of a process, are a call with at most a few errors. */
function isMistypedCall(words: readonly string[], hasArrow: boolean): boolean {
  for (const { verb, typed, rest } of callsMeant(words)) {
    const isUnmistakable = hasArrow || squeezed(typed) === squeezed(verb) || verb.length > 6;
    if (takes(verb, rest) || (isUnmistakable && proseIn(rest) < 2)) return true;
  }
  return false;
}

/** The words after the caller's name, which may have lost the space that follows it. */
function afterCaller([first = '', ...rest]: readonly string[], processes: ReadonlySet<string>): string[][] {
  const ways: string[][] = [];
  for (let length = 1; length <= Math.min(first.length, 64); length++)
    if (processes.has(first.slice(0, length))) ways.push([first.slice(length), ...rest].filter(Boolean));
  return ways;
}

function isStepAlone(text: string, processes: ReadonlySet<string>): boolean {
  const [before, ...results] = text.split(arrow);
  const hasArrow = results.length > 0;
  // The name of a thread says nothing more than that of its process.
  const words = wordsIn(before.replace(/^(\W*\w+)\.\w+(?=\s+\w)/, '$1'));
  const after = wordsIn(results[0] ?? '');
  if (words.length === 0 || words.length > mostWords || proseIn(after) > 2) return false;
  const [first, second] = words;
  if (words.length === 1 && (modes.words.some((mode) => isNear(first, mode)) || first === 'settle'))
    return isLowerCase(first);
  if (observationNames.words.some((name) => isNear(first, name)))
    return (processes.has(second) || (hasArrow && words.length === 2)) && proseIn(words.slice(2)) < 2;
  if (hasArrow && processes.has(first) && words.length > 1 && proseIn(words.slice(2)) < 2) return true;
  return afterCaller(words, processes).some((call) => isMistypedCall(call, hasArrow));
}

/** Whether the line holds nothing but steps of these processes, if its markup and a few typing errors are forgiven. */
export function resemblesStep(line: string, processes: ReadonlySet<string>): boolean {
  const code = plain(codeOf(line.slice(0, 1000)))
    .replaceAll('&gt;', '>')
    .replace(/<\/?\w+>/g, ' ')
    .replace(/^\W*\d+[.):|\s]/, '');
  if (stepsIn(code)?.[0].kind === 'internal') return true;
  return code.split(/;|\|\|/).some((part) => isStepAlone(part, processes));
}

/** A title gets less benefit of the doubt than prose, since it stands where the first step would. */
export function mayHideFirstStep(line: string): boolean {
  const words = wordsIn(line.slice(0, 1000));
  const onlyA = new Set(['A']);
  if (resemblesStep(line.replace(/^a/, 'A'), onlyA)) return true;
  if (words.length <= 3 && [...words, words.join('')].some((word) => modes.find(word))) return true;
  // Every space is missing.
  if (verbs.some((verb) => new RegExp(`^A${verb}(?![a-z])`).test(line))) return true;

  const isKeywordLike = (args: readonly string[]): boolean => !args.every(isLowerCase);
  // Words stand before the step or after it.
  for (let start = 0; start < words.length; start++) {
    const calls = afterCaller(words.slice(start), onlyA).flatMap((call) => [...callsMeant(call)]);
    for (const { verb, typed, rest } of calls) {
      if (typed === verb && start > 0 && words[start] === 'A' && takes(verb, rest)) return true;
      const lists = rest.slice(0, 4).map((_, at) => rest.slice(0, at + 1));
      if (lists.some((args) => isKeywordLike(args) && takes(verb, args))) return true;
    }
  }
  // The caller is missing or has another name. A verb that is inflected, as in "Parent blocks SIGCHLD", is English.
  return [words, words.slice(1)].some((call) =>
    [...callsMeant(call)].some(
      ({ verb, typed, rest }) => !/(s|ed|ing)$/.test(typed) && isKeywordLike(rest) && takes(verb, rest),
    ),
  );
}

/** The steps of these processes that stand anywhere in the line, even inside a sentence, in their one spelling. */
export function stepsMentioned(line: string, processes: ReadonlySet<string>): string[] {
  const words = plain(line.slice(0, 1000))
    .replace(/\\n|[`'"(),;:|]|\.(?!\w)/g, ' ')
    .replace(/->|→/g, ' -> ')
    .split(/\s+/);
  return words.flatMap((word, at) => {
    const next = words[at + 1] ?? '';
    const startsStep = observationNames.find(word)
      ? processes.has(next)
      : processes.has(processOf(word)) && verbs.includes(next);
    for (let end = Math.min(at + mostWords, words.length); startsStep && end > at + 1; end--) {
      const [step] = stepsIn(words.slice(at, end).join(' ')) ?? [];
      if (step) return formatAction(step);
    }
    return [];
  });
}
