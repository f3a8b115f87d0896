/**
 * Lists the questions: the observations and calls by which a program can inspect the system. Each caller selects
 * from this one list with a filter.
 */
import { resourceKindOf } from '../../traces/actions';
import { observationNames } from '../../traces/keywords';
import { signatureOf, type Action, type Call, type Observation } from '../../traces/trace';
import { observationsAfter, traitsOf, whyModelOnly } from '../../traces/traits';
import { callNames, calls, resourceKinds, type CallName, type ResourceKind } from '../../spec/vocabulary';

export type Question = Observation | Call;

/** What a run has named, and can therefore be asked about. */
export interface Subjects {
  /** As `P` or `P.t`. */
  readonly threads: readonly string[];
  readonly processes: readonly string[];
  resources(kind: ResourceKind): readonly string[];
}

/**
 * A call is a question if it returns a value, or if its only argument is a resource, so that its success or failure
 * reveals that resource's state.
 */
function asks(name: CallName): boolean {
  const { result, ends, parameters, plainer, form } = calls[name];
  if (result !== 'ok') return ends === undefined;
  const namesResource = form !== undefined || resourceKinds.includes(parameters[0] as ResourceKind);
  return parameters.length === 1 && namesResource && plainer === undefined;
}

/** Every question, without its arguments, in the order of the vocabulary. */
const everyQuestion: readonly Question[] = [
  ...observationNames.words.map((name): Question => ({ kind: 'observation', name, args: [] })),
  ...callNames.filter(asks).map((name): Question => ({ kind: 'call', actor: 'A', name, args: [] })),
];

function aboutEachSubject(question: Question, subjects: Subjects): Question[] {
  const { parameters, flags = [] } = signatureOf(question);
  const [parameter] = parameters;
  if (parameter === undefined)
    return question.kind === 'call' ? [question] : subjects.threads.map((actor) => ({ ...question, actor }));
  const kind = resourceKindOf(parameter);
  const words =
    kind === undefined
      ? [...subjects.processes, ...(parameter === 'who' ? ['any', 'own'] : [])]
      : subjects.resources(kind).map((name) => name + (traitsOf(question).form?.suffix ?? ''));
  // A call with more flags reports more, so each question has all the flags of its call.
  return words.map((word) => ({ ...question, args: [word, ...flags] }));
}

/**
 * Each question that passes the filter, about each subject. The filter sees a question without its arguments.
 * A call is made by A, and `askedBy` gives it to another thread.
 */
export function questions<Kind extends Question>(
  subjects: Subjects,
  wanted: ((question: Question) => question is Kind) | ((question: Question) => boolean),
): Kind[] {
  return everyQuestion.filter(wanted).flatMap((each) => aboutEachSubject(each, subjects)) as Kind[];
}

export const askedBy = (actor: string, question: Question): Question =>
  question.kind === 'call' ? { ...question, actor } : question;

export const isObservation = (question: Question): question is Observation => question.kind === 'observation';

/** Whether the question is a call that returns a value, and not just success or failure. */
export const givesValue = (question: Question): question is Call =>
  question.kind === 'call' && calls[question.name].result !== 'ok';

export const isAboutResource = (question: Question): boolean =>
  resourceKindOf(signatureOf(question).parameters[0]) !== undefined;

/**
 * Gives a filter for the questions worth asking in a test with these actions. An observation is kept only if some
 * action could have changed what it shows. A question that only a model can answer would stop the test from running
 * on real systems, so it is kept only if the test is for models already.
 */
export function worthAskingAfter(made: readonly Action[]): (question: Question) => boolean {
  const prompted = ['returns', 'state', ...made.flatMap(observationsAfter)];
  const isForModels = whyModelOnly(made) !== undefined;
  return (question) =>
    (question.kind === 'call' || prompted.includes(question.name)) &&
    (isForModels || signatureOf(question).modelOnly === undefined);
}
