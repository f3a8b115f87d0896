/** Reads one action from its words. */
import { Mistake, quote } from './files/source-error';
import { didYouMean } from '../spec/suggest';
import { callNames, calls, wordFor, type CallName, type Parameter } from '../spec/vocabulary';
import {
  callKeywords,
  changes,
  dispositionKeywords,
  internalNames,
  modelledSignals,
  modes,
  observationNames,
  sentSignals,
  type Keywords,
} from './keywords';
import { whyNoCall, whyNoSignal } from './not-modelled';
import { readResult } from './parse-result';
import { signatureOf, type Action } from './trace';
import { arrow, integerOf, Words } from './words';

function readWho(words: Words): string {
  const word = words.take('a process, "any", "own" or "group:G"');
  if (word.toLowerCase() === 'any') return 'any';
  if (integerOf(word) === -1) words.fail('children go by name, not by number. Did you mean "any"?');
  if (integerOf(word) === 0) words.fail('children go by name, not by number. Did you mean "own"?');
  if (!/^group:/i.test(word)) return words.processName(word);
  return `group:${words.processName(word.slice('group:'.length))}`;
}

function readPipeEnd(words: Words): string {
  const word = words.take('the end of a pipe');
  if (!/\.[rw]$/i.test(word))
    words.fail(`expected the end of a pipe, "X.r" or "X.w", or "T.master", not ${quote(word)}.`);
  return words.name(word.slice(0, -2), 'a pipe') + word.slice(-2).toLowerCase();
}

function readWithSuffix(words: Words, suffix: string, what: string): string {
  const word = words.take(what);
  if (!word.toLowerCase().endsWith(suffix))
    words.fail(`expected ${what}, such as "X${suffix}", not ${quote(word)}.`);
  return words.name(word.slice(0, -suffix.length), 'a resource') + suffix;
}

/** Some calls share a keyword. This picks the one whose first parameter fits the argument. */
function formOf(word: CallName, argument = ''): CallName {
  const takesSuffix = calls[word].parameters[0] === 'pipe-end';
  const fits = ({ form }: (typeof calls)[CallName]): boolean =>
    form?.word === word &&
    (takesSuffix ? argument.toLowerCase().endsWith(form.suffix) : argument.includes('.'));
  return (argument.includes('.') && callNames.find((name) => fits(calls[name]))) || word;
}

function readSignal(words: Words, allowed: Keywords, what: string): string {
  const word = words.take(what);
  return allowed.find(word) ?? words.fail(whyNoSignal(word, allowed, what));
}

function readSentSignal(words: Words): string {
  const word = words.peek() ?? '';
  if (integerOf(word) === 0) return words.integer(0, 0);
  if (modelledSignals.find(word) === 'SIGCHLD') {
    words.skip();
    words.fail('only the system sends SIGCHLD in a trace.');
  }
  return readSignal(words, sentSignals, 'a signal that a trace can send');
}

const readProcess = (words: Words): string => words.processName(words.take('a process'));
const readResource = (words: Words): string => words.name(words.take('a name'), 'a resource');

/** Any parameter that is not listed is the name of a resource. */
const readers: Partial<Record<Parameter, (words: Words) => string>> = {
  process: readProcess,
  'new-process': readProcess,
  group: (words) => words.processName(words.take('a group')),
  // In a kernel that is written as code, init's thread takes steps too.
  thread: (words) => (words.peek() === 'init' ? words.skip() : words.threadName(words.take('a thread'))),
  'new-thread': (words) => words.name(words.take('a name'), 'a thread'),
  'pipe-end': readPipeEnd,
  'write-end': (words) => readWithSuffix(words, '.w', 'the write end of a pipe'),
  master: (words) => readWithSuffix(words, '.master', 'the master of a terminal'),
  who: readWho,
  signal: (words) => readSignal(words, modelledSignals, 'a signal of the model'),
  'sent-signal': readSentSignal,
  disposition: (words) => words.keyword(dispositionKeywords, 'a disposition'),
  int: (words) => words.integer(-(2 ** 31), 2 ** 31 - 1),
  short: (words) => words.integer(-(2 ** 15), 2 ** 15 - 1),
  word: (words) => {
    const word = words.take('a step');
    words.name(word.replaceAll('-', '_'), 'a step');
    return word;
  },
};

function isResult(words: readonly string[], action: Action): boolean {
  try {
    const cursor = new Words(words);
    readResult(cursor, action);
    return cursor.peek() === undefined;
  } catch (error) {
    if (error instanceof Mistake) return false;
    throw error;
  }
}

function readArguments(words: Words, action: Action): string[] {
  const name = wordFor(action.name);
  const { parameters, optional, flags = [] } = signatureOf(action);
  const read = (parameter: Parameter): string => (readers[parameter] ?? readResource)(words);
  const args = parameters.map(read);
  if (optional && words.more) args.push(read(optional));
  const given: string[] = [];
  while (words.more) {
    const word = words.skip();
    given.push(word.toUpperCase());
    if (flags.includes(word.toUpperCase())) continue;
    if (/^[-=]*>|^[-=]+$/.test(word)) words.fail(`unexpected ${quote(word)}. Did you mean "${arrow}"?`);
    const [before, rest] = words.splitAtLast();
    // In "A waitpid B exited 0" the B is both the argument and the start of the result.
    const result = changes.find(word) && !isResult(rest, action) ? [before.at(-1)!, ...rest] : rest;
    if (isResult(result, action))
      words.fail(`the arrow is missing. Did you mean ${quote([...before, arrow, ...result].join(' '))}?`);
    if (word === '|') words.fail('unexpected "|". Flags are separated by spaces, and racing calls by "||".');
    if (flags.length === 0) words.fail(`"${name}" takes no further argument, but ${quote(word)} follows.`);
    const hint = didYouMean(word, flags) || ` Choose from: ${flags.join(', ')}.`;
    words.fail(`${quote(word)} is not a flag of "${name}".${hint}`);
  }
  return args.concat(flags.filter((flag) => given.includes(flag)));
}

function unknownStart(first: string, second: string | undefined): Mistake {
  if (/^\/[/*]/.test(first)) return new Mistake('a comment starts with "#", and JSON has none.', 0);
  if (modes.find(first)) return new Mistake(`${quote(first)} must stand alone, before every step.`, 0);
  if (callKeywords.find(first)) {
    return new Mistake(`a call starts with the process that makes it. Did you mean "A ${first}"?`, 0);
  }
  const joinedCall = callKeywords.find(first.slice(1));
  if (joinedCall && first.startsWith('A'))
    return new Mistake(`a space is missing. Did you mean "A ${joinedCall}"?`, 0);
  const starts = [...observationNames.words, 'settle', ...modes.words];
  const startHint = first.length > 3 ? didYouMean(first, starts) : '';
  if (second === undefined || second === arrow || startHint) {
    return new Mistake(`${quote(first)} is not an observation, and no known call follows it.${startHint}`, 0);
  }
  const observation = observationNames.find(second);
  if (!observation) return new Mistake(whyNoCall(second), 1);
  return new Mistake(`unknown call ${quote(second)}. Did you mean ${quote(`${observation} ${first}`)}?`, 1);
}

/** Reads as far as the action's name. */
function readHead(words: Words): Action {
  const first = words.skip();
  if (first === '*')
    return { kind: 'internal', name: words.keyword(internalNames, 'an internal step'), args: [] };
  if (first.toLowerCase() === 'settle') return { kind: 'settle', name: 'settle', args: [] };
  const observation = observationNames.find(first);
  if (observation === 'returns') words.fail('the thread comes first, as in "A returns".');
  if (observation) return { kind: 'observation', name: observation, args: [] };

  const second = words.peek();
  const name = callKeywords.find(second ?? '');
  if (!name && second?.toLowerCase() !== 'returns') throw unknownStart(first, second);
  const actor = words.threadName(first);
  if (name && calls[name].firstThreadOnly && actor.includes('.')) {
    words.fail(`only a first thread returns from main. Did you mean "${actor} returns" or "pthread_exit"?`);
  }
  words.skip();
  return name
    ? { kind: 'call', actor, name: formOf(name, words.peek()), args: [] }
    : { kind: 'observation', actor, name: 'returns', args: [] };
}

/** One action from its words, in its one spelling. Throws a `Mistake`. */
export function readAction(list: readonly string[]): Action {
  if (list.length === 0) throw new Mistake('a call is missing.', 0);
  const words = new Words(list);
  const action = readHead(words);
  action.args = readArguments(words, action);
  if (words.peek() === undefined) return action;
  words.skip();
  action.result = readResult(words, action);
  if (words.peek() !== undefined) words.fail(`unexpected ${quote(words.skip())} after the result.`);
  return action;
}
