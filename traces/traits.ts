/** What a line does, read from its declaration and its arguments. */
import {
  callNames,
  calls,
  fatalSignals,
  features,
  stopSignals,
  wordFor,
  type CallDeclaration,
  type CallName,
  type Feature,
  type ObservationName,
  type Parameter,
  type ResourceKind,
  type Signal,
} from '../spec/vocabulary';
import { actorOf, processOf } from './actions';
import { signatureOf, type Action } from './trace';

/** A line that is no call has no traits. */
export function traitsOf(action: Action): Partial<CallDeclaration> {
  return action.kind === 'call' ? calls[action.name] : {};
}

/** The arguments whose parameters are of these kinds. */
export function argumentsOf(action: Action, ...kinds: Parameter[]): string[] {
  const { parameters = [] } = traitsOf(action);
  return action.args.filter((_, at) => kinds.includes(parameters[at]));
}

export interface Newcomer {
  readonly kind: 'process' | 'thread' | 'pipe';
  /** A thread's is `P.t`. */
  readonly name: string;
}

/** The process, thread or pipe that the line creates, and that later lines can name. */
export function newcomerOf(action: Action): Newcomer | undefined {
  if (action.kind !== 'call') return undefined;
  const [parameter] = calls[action.name].parameters;
  const [name] = action.args;
  if (parameter === 'new-thread') return { kind: 'thread', name: `${processOf(action.actor)}.${name}` };
  if (parameter === 'new-pipe') return { kind: 'pipe', name };
  return parameter === 'new-process' ? { kind: 'process', name } : undefined;
}

export function namesIntroduced(actions: readonly Action[], kind: Newcomer['kind']): string[] {
  return actions.map(newcomerOf).flatMap((newcomer) => (newcomer?.kind === kind ? [newcomer.name] : []));
}

export const forks = (action: Action): boolean => newcomerOf(action)?.kind === 'process';

/** It starts a process or a thread. */
export const startsActor = (action: Action): boolean => (newcomerOf(action)?.kind ?? 'pipe') !== 'pipe';

/** Whether the line sends a signal, which may be the null signal. */
export const sends = (action: Action): boolean => traitsOf(action).parameters?.[1] === 'sent-signal';

export const sendsOneOf = (action: Action, signals: readonly Signal[]): boolean =>
  sends(action) && signals.includes(action.args[1] as Signal);

export const stops = (action: Action): boolean => sendsOneOf(action, stopSignals);

/** Whether the line tries to end a process or a thread: its caller, or another by a signal. */
export const isEnding = (action: Action): boolean =>
  traitsOf(action).ends !== undefined || sendsOneOf(action, fatalSignals);

/** It ends some of its process's threads, and may leave the process alive. */
export const shedsThreads = (action: Action): boolean =>
  traitsOf(action).ends === 'thread' || traitsOf(action).restarts === true;

export const isWait = (action: Action): boolean => traitsOf(action).result === 'report';

export function mayBlock(action: Action): boolean {
  const { blocks } = traitsOf(action);
  return blocks === true || (blocks !== undefined && !action.args.includes(blocks));
}

/** The part that a line plays in a test: it sets something up, ends a process, or asks what happened. */
export function roleOf(action: Action): 'builds' | 'ends' | 'asks' {
  return isEnding(action) ? 'ends' : traitsOf(action).result === 'ok' ? 'builds' : 'asks';
}

/** The observations, besides `state` and `returns`, in which the line can leave something to see. */
export function observationsAfter(action: Action): ObservationName[] {
  const { parameters, shownBy } = traitsOf(action);
  const [signal, disposition] = action.args;
  if (parameters?.[1] !== 'disposition') return shownBy === undefined ? [] : [shownBy as ObservationName];
  return disposition !== 'catch' ? [] : signal === 'SIGCHLD' ? ['signals', 'siginfo'] : ['signals'];
}

/** The call that tells the state of a resource of this kind. */
export function queryFor(kind: ResourceKind): CallName | undefined {
  return callNames.find((name) => calls[name].queries && calls[name].parameters[0] === kind);
}

export function whyModelOnly(actions: readonly Action[]): string | undefined {
  return actions.map((action) => signatureOf(action).modelOnly).find(Boolean);
}

/** The action itself or, for `returns`, the call that blocked. */
export function originOf(action: Action, past: readonly Action[]): Action {
  const isTheCall = (other: Action): boolean => other.kind === 'call' && other.actor === actorOf(action);
  return (action.name === 'returns' && past.findLast(isTheCall)) || action;
}

const jobControlWords = [...stopSignals, 'SIGCONT', 'WUNTRACED', 'WSTOPPED', 'WCONTINUED', 'SA_NOCLDSTOP'];

/** What a kernel must have to run the line. Every kernel has `processes`, so that is left out. */
export function needsOf(action: Action): Feature[] {
  const { family, parameters = [] } = traitsOf(action);
  const { name, args } = action;
  const needs: (Feature | false | undefined)[] = [
    family !== 'processes' && family,
    (name === 'signals' || name === 'siginfo') && 'handlers',
    (sends(action) || family === 'abnormal') && 'signals',
    (parameters.includes('group') ||
      args[0]?.startsWith('group:') ||
      (parameters[0] === 'who' && args[0] === 'own')) &&
      'groups',
    parameters[0] === 'pipes' && 'pipes',
    actorOf(action)?.includes('.') && 'threads',
    args.some((word) => jobControlWords.includes(word)) && 'job-control',
  ];
  return features.filter((feature) => needs.includes(feature));
}

/** Whether the line uses one of these features, calls, flags or signals. */
export function usesAny(action: Action, words: readonly string[]): boolean {
  if (words.length === 0) return false;
  const { parameters, flags = [] } = signatureOf(action);
  const keywords = action.args.filter(
    (word, at) => parameters[at]?.endsWith('signal') ?? flags.includes(word),
  );
  return [action.name, wordFor(action.name), ...keywords, ...needsOf(action)].some((word) =>
    words.includes(word),
  );
}

/** The call that creates a thing of this kind. */
export const introducerOf = (kind: Newcomer['kind']): CallName =>
  callNames.find((name) => calls[name].parameters[0] === `new-${kind}`)!;
