/** All the events of one line. */
import { processOf } from '../../../traces/actions';
import { noResult } from '../../../traces/results';
import { isEnding, mayBlock, sends, shedsThreads } from '../../../traces/traits';
import { calls } from '../../../spec/vocabulary';
import { answersAround, type Answer } from '../answers';
import { callEvents } from './call-events';
import { changesIn, describeAnswer } from './changes';
import { endEvents, tellsOfHolding, type Aftermath } from './end-events';
import { formOf, type Event } from './event';
import type { Moment } from './moment';
import { Step } from './step';

/** What a bystander does with these decides what an end does to it. */
const orphanSignals = ['SIGHUP', 'SIGCONT'];

/** What must not happen counts as much: a stopped process that stays so, and a sleeper that sleeps on. */
function bystanderEvents(step: Step, { ended, changes }: Aftermath): Event[] {
  const { before, after } = step;
  const centre = ended[0] ?? step.caller;
  const lead = `after ${ended.length > 0 ? 'an end' : step.call.name} one`;
  const signalled = changes.some(
    ({ process, sort }) => process !== centre && ['end', 'life', 'signal'].includes(sort),
  );
  return before.run.processes.flatMap((subject): Event[] => {
    const { life, asleepIn } = before.portrait(subject);
    if (subject === centre || [undefined, 'gone'].includes(life) || !after.portrait(subject).life) return [];
    const about = {
      kind: 'other',
      subject,
      facts: [...before.facts(subject), ...step.standing(centre, subject)],
    } as const;
    const own = changes.filter(({ process }) => process === subject);
    if (own.length > 0)
      return own.map(({ text, topic }) => ({
        ...about,
        text: `${lead} ${text}`,
        weight: 0.4,
        topics: [topic, ...orphanSignals],
      }));
    if (asleepIn)
      return [{ ...about, text: `${lead} still sleeps in ${asleepIn}`, weight: 0.1, topics: ['waits'] }];
    return life !== 'running' || signalled
      ? [{ ...about, text: `${lead} stays ${life}`, weight: 0.1, topics: ['groups'] }]
      : [];
  });
}

/** An end against a call that would block, or against another end. */
function raceEvents(step: Step): Event[] {
  const { after, before, call } = step;
  const rival = after.calls.find((each) => each !== call)!;
  const subject = before.run.processes.find((name) => step.ends(name) && step.hits(name));
  if (subject === undefined || !isEnding(call)) return [];
  if (!isEnding(rival) && !(mayBlock(rival) && before.run.always(rival)?.result === 'blocks')) return [];
  const forms = new Set(step.allowed.map((results) => formOf(rival, results[after.calls.indexOf(rival)])));
  const isOwn = processOf(rival.actor) === subject;
  const isSleeper = !isEnding(rival) && !isOwn;
  if (isSleeper && (step.allowed.length > 1 || forms.has(noResult))) return [];
  const what = !isEnding(rival) ? rival.name : sends(rival) ? 'a signal' : 'an exit';
  const outcome =
    forms.size > 1 ? 'has an open result' : forms.has(noResult) ? 'does not return' : `gives ${[...forms]}`;
  const facts = [...step.causeOf(subject), ...step.relativesOf(subject)];
  const text = `${what} ${isOwn ? 'in the same process' : 'elsewhere'} ${outcome}`;
  return [{ kind: 'race', subject, text, weight: isSleeper ? 0.4 : 0.05, facts, topics: [] }];
}

/** Those of an earlier line are only what its own result shows, since the questions come much later. */
export function eventsOf(moment: Moment, isLast: boolean): Event[] {
  const step = new Step(moment);
  const { before, call } = step;
  if (moment.calls.length > 1) return raceEvents(step);
  if (!isLast) return callEvents(step);
  if (before.run.processes.some((name) => moment.portrait(name).isAlive === undefined)) return [];

  const ended = before.run.processes
    .filter((name) => step.ends(name))
    .sort((one, other) => Number(step.hits(other)) - Number(step.hits(one)));
  const aftermath = { ended, changes: changesIn(step), answers: answersAround(before.run, moment.run) };
  const { changes, answers } = aftermath;
  // What follows from an end is told of the process that ends.
  const own = changes.filter(
    ({ process, sort }) => ended.length === 0 || (sort === 'end' && sends(call) && step.hits(process)),
  );
  // A thread that ends, or an exec, gives up some things, and must keep the rest.
  const sheds = ended.length === 0 && shedsThreads(call);
  const isTold = (answer: Answer): boolean =>
    answer.before !== answer.after || (sheds && tellsOfHolding(step, step.caller, answer));
  const told = answers.filter((each) => ended.length === 0 && isTold(each)).map(describeAnswer);
  if (sheds && moment.portrait(step.caller).pending.length > 0) told.push('a signal is still pending');
  const isAboutOthers =
    ended.length > 0 ||
    calls[call.name].parameters.includes('group') ||
    (!sends(call) && changes.some(({ sort }) => sort === 'signal'));
  return [
    ...callEvents(step, [...own.map(({ text }) => `one ${text}`), ...new Set(told)]),
    ...ended.flatMap((name) => endEvents(step, name, aftermath)),
    ...(isAboutOthers ? bystanderEvents(step, aftermath) : []),
  ];
}
