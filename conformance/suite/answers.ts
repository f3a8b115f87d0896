/** The questions that the vocabulary has about each thing, and how one call changes the answers. */
import { processOf, resourceOf, resourcesOf } from '../../traces/actions';
import { noResult } from '../../traces/results';
import { signatureOf, type Action, type Call } from '../../traces/trace';
import { observationsAfter, traitsOf, usesAny } from '../../traces/traits';
import type { Variant } from '../../spec/variant';
import {
  callNames,
  calls,
  observations,
  type CallName,
  type ObservationName,
  type Parameter,
  type ResourceKind,
} from '../../spec/vocabulary';
import type { Run } from '../../model/oracle/run';
import { observation } from './survey';

export const callOf = (actor: string, name: CallName, ...args: string[]): Call => ({
  kind: 'call',
  actor,
  name,
  args,
});

/** Whether the edition, the option groups and the kernel have the line. */
export function hasLine(variant: Variant, action: Action): boolean {
  const { flagOptions = {} } = traitsOf(action);
  return (
    variant.includes(signatureOf(action)) &&
    action.args.every((word) => !Object.hasOwn(flagOptions, word) || variant.has(flagOptions[word])) &&
    !usesAny(action, variant.unsupported)
  );
}

export const taking = (...parameters: Parameter[]): CallName[] =>
  callNames.filter((name) => `${calls[name].parameters}` === `${parameters}`);

/** The calls that name only this resource, or a part of it such as `X.w`, each with its argument. */
export function callsOn(kind: ResourceKind, resource: string): [CallName, string][] {
  return callNames.flatMap((name): [CallName, string][] => {
    const { parameters, plainer, form } = calls[name];
    const word = resource + (form?.suffix ?? '');
    const isOnIt = form ? resourceOf(callOf('A', name, word))?.kind === kind : `${parameters}` === kind;
    return isOnIt && plainer === undefined ? [[name, word]] : [];
  });
}

/** Its result is a value, and it changes nothing. */
export const onlyTells = (name: CallName): boolean =>
  ['name', 'number', 'signals'].includes(calls[name].result);

export const observationsOf = (kind: ResourceKind): ObservationName[] =>
  (Object.keys(observations) as ObservationName[]).filter(
    (name) => observations[name].parameters[0] === kind,
  );

/** One thread of each process that can be asked. */
export const askersIn = ({ callers }: Run): string[] =>
  callers.filter((name, at) => callers.findIndex((other) => processOf(other) === processOf(name)) === at);

export const actionsIn = (run: Run): Action[] => run.since().flatMap(({ actions }) => actions);

export interface Answer {
  readonly question: Action;
  readonly kind: ResourceKind;
  readonly before: string;
  readonly after: string;
}

/** The line as the first of a run, and so as asked by a process that holds nothing. */
export function atStart({ start }: Run, question: Action): Run | null {
  return start.always(question.kind === 'call' ? { ...question, actor: 'A' } : question);
}

/** What each line that names only a resource of the run would give, before its last call and after. */
export function answersAround(earlier: Run, run: Run): Answer[] {
  const made = actionsIn(run);
  const shown = made.flatMap(observationsAfter);
  const askers = askersIn(run);
  return [...resourcesOf(actionsIn(earlier))].flatMap(([kind, names]) =>
    [...names.keys()]
      .flatMap((resource): Action[] => [
        ...callsOn(kind, resource).flatMap(([name, word]) =>
          askers.map((asker) => callOf(asker, name, word)),
        ),
        ...observationsOf(kind).flatMap((name) => (shown.includes(name) ? observation(name, resource) : [])),
      ])
      .flatMap((question) => {
        const isNew = question.kind === 'call' && !earlier.processes.includes(processOf(question.actor));
        // A thread that the call has woken could not have been asked before it.
        const [before, after] = [
          isNew ? atStart(run, question) : earlier.always(question),
          run.always(question),
        ];
        if (before === null || after?.result === undefined || after.result === noResult) return [];
        return [{ question, kind, before: before.result ?? 'one of several', after: after.result }];
      }),
  );
}
