/** The events of a termination: each consequence that shows, once, twice and three times, and each that must not come. */
import { resourceOf } from '../../../traces/actions';
import { valueOf } from '../../../traces/results';
import { signatureOf } from '../../../traces/trace';
import { calls } from '../../../spec/vocabulary';
import { atStart, type Answer } from '../questions/answers';
import { describeAnswer, type Change } from './changes';
import { alone, times, type Event } from './event';
import { weights } from './fact';
import { holdingsOf } from './holdings';
import type { ScriptStep } from './step';

const { main, further } = weights;

export interface Consequences {
  /** The processes that the line has ended. The one that the call is aimed at comes first. */
  readonly ended: readonly string[];
  readonly changes: readonly Change[];
  readonly answers: readonly Answer[];
}

interface Consequence {
  readonly text: string;
  readonly topic: string;
  readonly weight: number;
  /** The process or resource that it concerns. Equal consequences for different ones count as twice or three times. */
  readonly of?: unknown;
  readonly tellsValue?: boolean;
}

function holds(step: ScriptStep, name: string, { kind, question }: Answer): boolean {
  const index = step.before.run.observed.names.resource(kind, resourceOf(question)!.name);
  return step.read((process, world) => holdingsOf(world, process(name), kind, index).length > 0);
}

/** The process holds the resource, and one that holds nothing would get another answer. */
export const tellsOfHolding = (step: ScriptStep, name: string, answer: Answer): boolean =>
  holds(step, name, answer) && answer.after !== atStart(step.before.run, answer.question)?.result;

/** Names the changed process relative to the one that ends. It is false if this end cannot have caused the change. */
function whoIs(
  step: ScriptStep,
  name: string,
  { ended, answers }: Consequences,
  change: Change,
): string | false {
  const { process, sort, topic } = change;
  const relation = step.relation(name, process);
  if (sort === 'wake')
    return (
      (ended.length === 1 || answers.some((each) => each.kind === topic && holds(step, name, each))) &&
      'another'
    );
  if (sort === 'effect') return relation === 'itself' && 'it';
  if (sort === 'adoption' || sort === 'reap') return relation === 'child' && 'its child';
  if (sort === 'report') return (relation === 'parent' || relation === 'subreaper') && `its ${relation}`;
  return (
    relation !== 'itself' && !step.hits(process) && (name === ended[0] || relation === 'child') && 'another'
  );
}

function inProcesses(step: ScriptStep, name: string, consequences: Consequences): Consequence[] {
  const { life } = step.after.summary(name);
  const own = {
    text: life === 'zombie' ? 'it becomes a zombie' : 'it leaves no zombie',
    topic: 'groups',
    weight: main,
  };
  const others = consequences.changes.flatMap((change) => {
    const { sort, text, topic, isMinor } = change;
    const who = whoIs(step, name, consequences, change);
    const weight = isMinor || who === 'its subreaper' ? main / 2 : main;
    const tellsValue = who === 'its parent' && sort === 'report' && text.includes('exited');
    return who ? [{ text: `${who} ${text}`, topic, weight, of: change, tellsValue }] : [];
  });
  return life === undefined ? others : [own, ...others];
}

/** A kernel finds its own group and its children's groups in different places, so each way to orphan one is an event. */
function orphanings(step: ScriptStep, name: string, { ended, changes }: Consequences): Consequence[] {
  const { before, after } = step;
  if (name !== ended[0] || !after.run.since(before.run)[0].fired.has('orphaned-group-signalled')) return [];
  return changes
    .filter(
      ({ process, sort }) =>
        process !== name &&
        sort !== 'reap' &&
        sort !== 'adoption' &&
        before.summary(process).life === 'stopped',
    )
    .map(({ process }) =>
      before.summary(process).group === before.summary(name).group ? 'its own' : "a child's",
    )
    .map((whose) => ({ text: `it orphans ${whose} group`, topic: 'groups', weight: main }));
}

function inResources(step: ScriptStep, name: string, { ended, answers }: Consequences): Consequence[] {
  return answers.flatMap((answer): Consequence[] => {
    const { question, kind: topic, before, after } = answer;
    const isHeld = holds(step, name, answer);
    const { modelOnly } = signatureOf(question);
    const [text, scale] = [describeAnswer(answer), modelOnly ? 0.15 : 1];
    if (before !== after)
      return isHeld || ended.length === 1
        ? [{ text, topic, weight: main * scale, of: question.args[0] }]
        : [];
    const { form } = valueOf(question, after);
    const tells =
      form === 'errno' || modelOnly
        ? isHeld && after !== 'ok'
        : ['blocks', 'data'].includes(after) || form === 'name' || form === 'number';
    return tells && after !== atStart(step.before.run, question)?.result
      ? [{ text, topic, weight: further * scale }]
      : [];
  });
}

export function endEvents(step: ScriptStep, subject: string, consequences: Consequences): Event[] {
  const all = [inProcesses, orphanings, inResources].flatMap((find) => find(step, subject, consequences));
  const facts = [...step.causeOf(subject), ...step.before.facts(subject), ...step.relativesOf(subject)];
  const value = subject === step.caller && calls[step.call.name].ends ? step.call.args[0] : undefined;
  const events: Event[] = [];
  for (const { text, topic, weight, tellsValue } of new Map(all.map((each) => [each.text, each])).values()) {
    const { size } = new Set(all.filter((each) => each.text === text).map(({ of }) => of));
    // A test in which it happens twice also meets the event that it happens once.
    for (let count = 1; count <= Math.min(size, 3); count++) {
      const paired = { weight: count > 1 ? weight / 4 : weight, facts, topics: [topic] };
      events.push({ kind: 'end', subject, text: text + times(count), ...paired });
    }
    if (tellsValue && value !== undefined)
      events.push({ kind: 'end', subject, text: `${text} with ${value}`, ...alone });
  }
  return events;
}
