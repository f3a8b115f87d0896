/** How one call changes the answers to the questions about a run's resources. */
import { processOf, resourceOf } from '../../../traces/actions';
import { noResult } from '../../../traces/results';
import { signatureOf, type Action } from '../../../traces/trace';
import type { ResourceKind } from '../../../spec/vocabulary';
import type { Run } from '../../../model/oracle/run';
import { ScriptNames } from '../../../model/random/names';
import {
  askedBy,
  isAboutResource,
  questions,
  worthAskingAfter,
  type Question,
} from '../../../model/semantics/questions';

/** It is a call that gives a value and changes nothing. */
export const onlyTells = (action: Action): boolean =>
  action.kind === 'call' && ['name', 'number', 'signals'].includes(signatureOf(action).result);

/** One thread of each process that can make a call. */
export const askersIn = ({ callers }: Run): string[] =>
  callers.filter((name, at) => callers.findIndex((other) => processOf(other) === processOf(name)) === at);

export const actionsIn = (run: Run): Action[] => run.since().flatMap(({ actions }) => actions);

export interface Answer {
  readonly question: Question;
  readonly kind: ResourceKind;
  readonly before: string;
  readonly after: string;
}

/** The question as the first line of a run, where the process that asks it holds nothing. */
export const atStart = ({ start }: Run, question: Question): Run | null =>
  start.always(askedBy('A', question));

/** What each question about a resource would give, before the run's last call and after it. */
export function answersAround(earlier: Run, run: Run): Answer[] {
  const isWorthAsking = worthAskingAfter(actionsIn(run));
  const askers = askersIn(run);
  return questions(ScriptNames.of(actionsIn(earlier)), (each) => isAboutResource(each) && isWorthAsking(each))
    .flatMap((question) =>
      question.kind === 'call' ? askers.map((asker) => askedBy(asker, question)) : question,
    )
    .flatMap((question) => {
      const isNew = question.kind === 'call' && !earlier.processes.includes(processOf(question.actor));
      const [before, after] = [
        isNew ? atStart(run, question) : earlier.always(question),
        run.always(question),
      ];
      // A thread that the call has woken could not have been asked before it.
      if (before === null || after?.result === undefined || after.result === noResult) return [];
      const { kind } = resourceOf(question)!;
      return [{ question, kind, before: before.result ?? 'one of several', after: after.result }];
    });
}
