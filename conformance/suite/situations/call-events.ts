/** The events of a call: its flags and values with its result, and what it changes. */
import { resourceOf } from '../../../traces/actions';
import { noResult, reportIn } from '../../../traces/results';
import { argumentsOf, isWait, sends, shedsThreads, startsActor } from '../../../traces/traits';
import type { Thread } from '../../../spec/state';
import { calls, signals, type Signal } from '../../../spec/vocabulary';
import { alone, formOf, times, type Event } from './event';
import { amount, fact, rephrasing, weights, type Fact } from './fact';
import { fieldsOf, holdingsOf } from './holdings';
import type { ScriptStep } from './step';

const { main, further } = weights;
const ofTarget = rephrasing('its target …', ({ weight }) => weight);

function resourceFacts(step: ScriptStep): Fact[] {
  const resource = resourceOf(step.call);
  if (resource === undefined) return [];
  const { kind, name } = resource;
  const index = step.before.run.observed.names.resource(kind, name);
  const texts = step.read((process, world) => {
    const caller = process(step.caller);
    const row = world.store.referable(kind)[index + 1]!;
    const holders = world.processes.filter(
      (each) => each !== caller && holdingsOf(world, each, kind, index).length > 0,
    );
    const howMany = (value: unknown): string => (typeof value === 'number' ? `${amount(value)} ` : '');
    return [
      ...fieldsOf(kind).flatMap((field) =>
        row[field] ? `its resource has ${howMany(row[field])}${field}` : [],
      ),
      ...holdingsOf(world, caller, kind, index).map((field) => `has its resource with ${field}`),
      `its resource has ${amount(holders.length)} other holder`,
      ...(index > 0 ? ['its resource is not the first'] : []),
    ];
  });
  return texts.map((text) => fact(text, further, kind));
}

/** If the threads' masks differ, a kernel may read the wrong one. */
function maskFacts(step: ScriptStep): Fact[] {
  const own = step.before.run.observed.names.thread(step.call.actor);
  return step.read(() => {
    const others = own.owner.threads.filter((thread) => thread.exists && thread !== own);
    const has = (one: Thread, other: Thread): Signal[] =>
      [...one.mask].filter((signal) => !other.mask.has(signal));
    return others.flatMap((other) => [
      ...has(own, other).map((signal) => fact('blocks what another thread does not', main, signal)),
      ...has(other, own).map((signal) => fact('leaves unblocked what another thread blocks', main, signal)),
    ]);
  });
}

/** The facts about the group that the call names. The process whose ID it has may have left it. */
function groupFacts(step: ScriptStep): Fact[] {
  const named = [
    ...argumentsOf(step.call, 'group'),
    ...argumentsOf(step.call, 'who').flatMap((who) => who.split('group:').slice(1)),
  ];
  return named.flatMap((name) =>
    step.read((process, world) => {
      const group = process(name);
      const members = world.membersOf(group);
      const texts = [
        `has ${amount(members.length)} member`,
        ...(members.length > 0 && group.group !== group ? ['has lost its leader'] : []),
        ...members.flatMap(({ life }) => (life === 'running' ? [] : `has a ${life} member`)),
      ];
      return texts.map((text) => fact(`its named group ${text}`, main, 'groups'));
    }),
  );
}

/** The flags, and the way in which a wait selects. */
function optionsOf(step: ScriptStep): string[] {
  const { flags = [], parameters } = calls[step.call.name];
  return [
    ...argumentsOf(step.call, 'who').map((who) =>
      who === 'any' || who === 'own' ? who : who.startsWith('group:') ? 'group' : 'child',
    ),
    ...step.call.args.slice(parameters.length).filter((word) => flags.includes(word)),
  ];
}

function factsOf(step: ScriptStep): Fact[] {
  const { before, call, caller, target } = step;
  const ofOther = target === undefined || target === caller ? [] : before.facts(target);
  return [
    ...before.facts(caller),
    ...(target === undefined ? [] : ofTarget([...step.relationFacts(caller, target), ...ofOther])),
    ...optionsOf(step).map((word) => fact(`asks with ${word}`, main, 'life')),
    ...(call.actor === caller ? [] : [fact('calls from a later thread', main, 'life')]),
    ...maskFacts(step),
    ...groupFacts(step),
    ...resourceFacts(step),
  ];
}

function topicsOf(step: ScriptStep): string[] {
  const { call } = step;
  return [
    ...argumentsOf(step.call, 'signal', 'sent-signal'),
    ...(resourceOf(call) ? [resourceOf(call)!.kind] : []),
    ...(isWait(call) ? ['children', 'waits', 'SIGCHLD'] : []),
    ...(['groups', 'terminal'].includes(calls[call.name].family) && !sends(call) ? ['groups'] : []),
    ...(step.target === undefined ? [] : ['life']),
    ...(shedsThreads(call) ? ['threads'] : []),
    // A new process, thread or image inherits some things, and must not inherit others.
    ...(startsActor(call) || shedsThreads(call) ? [...step.before.kinds, ...signals, 'effects'] : []),
  ];
}

/** `effects` are what the line changes. They are given only for the last line, since only the closing questions show them. */
export function callEvents(step: ScriptStep, effects?: readonly string[]): Event[] {
  const { call, result, target } = step;
  const { parameters, modelOnly } = calls[call.name];
  const head = [call.name, ...argumentsOf(step.call, 'signal', 'sent-signal', 'disposition')].join(' ');
  const outcome = result && (result === noResult ? 'does not return' : `gives ${formOf(call, result)}`);
  const events: Event[] = [];
  const add = (text: string, rest: Omit<Event, 'kind' | 'subject' | 'text'> = alone): unknown =>
    events.push({ kind: 'call', subject: step.caller, text, ...rest });

  if (outcome) {
    const words = [head, ...argumentsOf(step.call, 'int', 'short'), ...optionsOf(step), outcome];
    add(words.join(' '), { ...alone, combinesFlags: call.args.length > parameters.length + 1 });
  }
  // That a call went well shows only in the questions after it.
  if (effects === undefined && [undefined, 'ok', noResult].includes(result)) return events;
  if (result && reportIn(call, result)) {
    // Each value and each signal is an event of its own, since a kernel may report just one of them wrongly.
    const { kind, value, signal } = step.read((process) => {
      const { kind, value, signal } = process(target!).status;
      return { kind, value, signal };
    });
    add(`${head} reports ${kind} ${signal ?? value}`);
  }

  const [facts, topics, scale] = [factsOf(step), topicsOf(step), modelOnly ? 0.1 : 1];
  const weight = isWait(call) ? 0.5 : result === 'ok' && effects?.length === 0 ? 0.1 : 0.15;
  if (outcome) add(`${head} ${outcome}`, { weight: weight * scale, facts, topics });
  // The parent learns of a stop or a continue. For an end, see `endEvents`.
  const relatives = sends(call) && target && !step.ends(target) ? ofTarget(step.relativesOf(target)) : [];
  for (const effect of new Set(effects)) {
    const count = effects!.filter((each) => each === effect).length;
    const share = (parameters[0] === 'process' ? 0.3 : 0.15) / count;
    add(`${head}, and then ${effect}${times(count)}`, {
      weight: share * scale,
      facts: [...facts, ...relatives],
      topics,
    });
  }
  return events;
}
