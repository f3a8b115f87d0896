/** Reads what follows an arrow. */
import { quote } from './files/source-error';
import { didYouMean } from '../spec/suggest';
import type { ResultKind } from '../spec/vocabulary';
import { answers, changes, effectNames, nobodies, outcomes, realSignals, states } from './keywords';
import { formatSet } from './results';
import { signatureOf, type Action } from './trace';
import { traitsOf } from './traits';
import { integerOf, type Words } from './words';

const anyInteger = (words: Words): string => words.integer(Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER);

function takeIf(words: Words, keyword: string): string | undefined {
  if (words.peek()?.toLowerCase() !== keyword || words.peek(1) !== undefined) return undefined;
  words.skip();
  return keyword;
}

function readName(words: Words): string {
  const word = words.take('a process');
  const special = nobodies.find(word);
  if (special === 'none' && words.more) words.fail('"none" must stand alone.');
  return special ?? words.processName(word);
}

function readSignal(words: Words): string {
  const number = integerOf((words.peek() ?? '').replace(/^SIG/i, ''));
  if (!Number.isSafeInteger(number)) return words.keyword(realSignals, 'a signal');
  words.skip();
  return `SIG${number}`;
}

function readReport(words: Words): string {
  if (words.peek(1) === undefined || changes.find(words.peek() ?? '')) {
    refuse(words, 'a report such as "B exited 0"', ['none', 'eof']);
  }
  const name = readName(words);
  const change = words.keyword(changes, 'a change of state');
  if (change === 'continued' || change === 'ended' || (change === 'exited' && !words.more))
    return `${name} ${change}`;
  return `${name} ${change} ${change === 'exited' ? anyInteger(words) : readSignal(words)}`;
}

function readSet(words: Words, readMember: () => string): string {
  const members = new Set<string>();
  do {
    if (members.size > 0 && takeIf(words, 'none')) words.fail('"none" must stand alone.');
    members.add(takeIf(words, 'none') ?? readMember());
  } while (words.more);
  return formatSet(members);
}

function refuse(words: Words, expected: string, alternatives: string[] = []): never {
  const word = words.skip();
  const hint = didYouMean(
    word,
    [...alternatives, ...outcomes.words].filter((other) => other !== word),
  );
  return words.fail(`expected ${expected} as the result, not ${quote(word)}.${hint}`);
}

const readers: Record<ResultKind, (words: Words) => string> = {
  nothing: (words) => refuse(words, 'no arrow at all, or "unfinished"'),
  ok: (words) => refuse(words, '"ok" or an errno name'),
  eof: (words) =>
    takeIf(words, 'eof') ??
    takeIf(words, 'data') ??
    refuse(words, '"data", "eof", "blocks" or an errno name', ['eof', 'data']),
  report: (words) => takeIf(words, 'none') ?? readReport(words),
  name: readName,
  names: (words) => readSet(words, () => readName(words)),
  signals: (words) => readSet(words, () => readSignal(words)),
  effects: (words) => readSet(words, () => words.keyword(effectNames, 'an effect')),
  number: (words) =>
    integerOf(words.peek() ?? '') === undefined ? refuse(words, 'a number') : anyInteger(words),
  state: (words) => words.keyword(states, 'a state'),
  'yes-no': (words) => words.keyword(answers, 'an answer'),
  'blocked-call': (words) =>
    takeIf(words, 'eof') ?? takeIf(words, 'data') ?? takeIf(words, 'none') ?? readReport(words),
};

/** Reads what follows the arrow. Only its form is checked: whether it is allowed is for the oracle. */
export function readResult(words: Words, action: Action): string {
  if (action.kind === 'internal' || action.kind === 'settle') words.fail(`"${action.name}" has no result.`);
  if (!words.more) words.take('a result');
  const signature = signatureOf(action);
  const mayFail = action.actor !== undefined || signature.option !== undefined;
  if (mayFail && words.peek()?.toLowerCase() === 'errno' && integerOf(words.peek(1) ?? '') !== undefined) {
    words.skip();
    return `errno ${anyInteger(words)}`;
  }
  const outcome = mayFail ? outcomes.find(words.peek() ?? '') : undefined;
  if (outcome === undefined) return readers[signature.result](words);
  words.skip();
  return traitsOf(action).sameErrors?.[outcome] ?? outcome;
}
