/** All the events of one line. */
import { processOf } from '../../../traces/actions';
import { noResult } from '../../../traces/results';
import { isEnding, mayBlock, sends, shedsThreads } from '../../../traces/traits';
import { calls } from '../../../spec/vocabulary';
import { answersAround, type Answer } from '../questions/answers';
import { callEvents } from './call-events';
import { changesIn, describeAnswer } from './changes';
import { endEvents, tellsOfHolding, type Consequences } from './end-events';
import { formOf, type Event } from './event';
import { weights } from './fact';
import type { Moment } from './moment';
import { ScriptStep } from './step';

/** A bystander's dispositions for these signals decide what a termination does to it. */
const orphanSignals = ['SIGHUP', 'SIGCONT'];

/** These include what must not change: a stopped process that stays stopped, and a blocked call that stays blocked. */
function bystanderEvents(step: ScriptStep, { ended, changes }: Consequences): Event[] {
  const { before, after } = step;
  const centre = ended[0] ?? step.caller;
  const opening = `after ${ended.length > 0 ? 'an end' : step.call.name} one`;
  const signalled = changes.some(
    ({ process, sort }) => process !== centre && ['end', 'life', 'signal'].includes(sort),
  );
  return before.run.processes.flatMap((subject): Event[] => {
    const { life, asleepIn } = before.summary(subject);
    if (subject === centre || [undefined, 'gone'].includes(life) || !after.summary(subject).life) return [];
    const about = {
      kind: 'other',
      subject,
      facts: [...before.facts(subject), ...step.relationFacts(centre, subject)],
    } as const;
    const own = changes.filter(({ process }) => process === subject);
    if (own.length > 0)
      return own.map(({ text, topic }) => ({
        ...about,
        text: `${opening} ${text}`,
        weight: 0.4,
        topics: [topic, ...orphanSignals],
      }));
    if (asleepIn)
      return [{ ...about, text: `${opening} still sleeps in ${asleepIn}`, weight: 0.1, topics: ['waits'] }];
    return life !== 'running' || signalled
      ? [{ ...about, text: `${opening} stays ${life}`, weight: 0.1, topics: ['groups'] }]
      : [];
  });
}

/** What a parent learns of a stop or a continue depends on the same facts as what it learns of a termination. */
function noticeEvents(step: ScriptStep, { ended, changes }: Consequences): Event[] {
  const changed = changes.filter(({ sort }) => sort === 'life');
  if (ended.length > 0 || changed.length !== 1) return [];
  const [{ process: subject, text: change }] = changed;
  return changes
    .filter(({ process, sort }) => sort === 'report' && process === step.before.summary(subject).parent)
    .map(({ text }) => ({
      kind: 'other',
      subject,
      text: `one ${change} and its parent ${text}`,
      weight: weights.main,
      facts: step.relativesOf(subject),
      topics: [],
    }));
}

/** A termination races with a call that would block, or with another termination. */
function raceEvents(step: ScriptStep): Event[] {
  const { after, before, call } = step;
  const racer = after.calls.find((each) => each !== call)!;
  const subject = before.run.processes.find((name) => step.ends(name) && step.hits(name));
  if (subject === undefined || !isEnding(call)) return [];
  if (!isEnding(racer) && !(mayBlock(racer) && before.run.always(racer)?.result === 'blocks')) return [];
  const forms = new Set(step.allowed.map((results) => formOf(racer, results[after.calls.indexOf(racer)])));
  const isOwn = processOf(racer.actor) === subject;
  const isSleeper = !isEnding(racer) && !isOwn;
  if (isSleeper && (step.allowed.length > 1 || forms.has(noResult))) return [];
  const what = !isEnding(racer) ? racer.name : sends(racer) ? 'a signal' : 'an exit';
  const outcome =
    forms.size > 1 ? 'has an open result' : forms.has(noResult) ? 'does not return' : `gives ${[...forms]}`;
  const facts = [...step.causeOf(subject), ...step.relativesOf(subject)];
  const text = `${what} ${isOwn ? 'in the same process' : 'elsewhere'} ${outcome}`;
  return [{ kind: 'race', subject, text, weight: isSleeper ? 0.4 : 0.05, facts, topics: [] }];
}

/** Unless the line is the last, its events are only those that its own result shows, since the closing questions come later. */
export function eventsOf(moment: Moment, isLast: boolean): Event[] {
  const step = new ScriptStep(moment);
  const { before, call } = step;
  if (moment.calls.length > 1) return raceEvents(step);
  if (!isLast) return callEvents(step);
  if (before.run.processes.some((name) => moment.summary(name).isAlive === undefined)) return [];

  const ended = before.run.processes
    .filter((name) => step.ends(name))
    .sort((one, other) => Number(step.hits(other)) - Number(step.hits(one)));
  const consequences = { ended, changes: changesIn(step), answers: answersAround(before.run, moment.run) };
  const { changes, answers } = consequences;
  // The consequences of a termination are events of the process that ends, so they are left to `endEvents`.
  const own = changes.filter(
    ({ process, sort }) => ended.length === 0 || (sort === 'end' && sends(call) && step.hits(process)),
  );
  // A thread that ends, or an exec, gives up some things, and must keep the rest.
  const sheds = ended.length === 0 && shedsThreads(call);
  const isTold = (answer: Answer): boolean =>
    answer.before !== answer.after || (sheds && tellsOfHolding(step, step.caller, answer));
  const told = answers.filter((each) => ended.length === 0 && isTold(each)).map(describeAnswer);
  if (sheds && moment.summary(step.caller).pending.length > 0) told.push('a signal is still pending');
  const isAboutOthers =
    ended.length > 0 ||
    calls[call.name].parameters.includes('group') ||
    (!sends(call) && changes.some(({ sort }) => sort === 'signal'));
  return [
    ...callEvents(step, [...own.map(({ text }) => `one ${text}`), ...new Set(told)]),
    ...ended.flatMap((name) => endEvents(step, name, consequences)),
    ...(isAboutOthers ? bystanderEvents(step, consequences) : []),
    ...noticeEvents(step, consequences),
  ];
}
