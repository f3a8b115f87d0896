/** A user's code is run under watch, so that a mistake in it is reported as one, and never as a verdict. */
import type { Property } from '../../properties/property';
import type { Replacements } from '../../spec/layer';
import type { Rules } from '../../spec/rules';
import type { World } from '../../spec/world';
import type { Model } from '../model';
import { messageOf, ModelError } from '../model-error';
import { formatResult } from '../../language/actions';

/** Far more than any rule needs, and reached within a second. */
const mostTurns = 5_000_000;
let turns = 0;
let nesting = 0;

/** The loader puts a call to this in every loop of a model file. */
export function turn(): void {
  if (++turns > mostTurns) throw new RangeError(`it loops for ever (a loop went round ${mostTurns} times)`);
}

export function watched<A extends unknown[], R>(culprit: string, code: (...args: A) => R): (...args: A) => R {
  return (...args) => {
    if (nesting++ === 0) turns = 0;
    try {
      const result = code(...args);
      if (result instanceof Promise) {
        result.catch(() => {});
        throw new TypeError('it must not be async');
      }
      return result;
    } catch (error) {
      throw error instanceof ModelError ? error : new ModelError(culprit, `failed: ${messageOf(error)}`);
    } finally {
      nesting--;
    }
  };
}

/** What a run did since these marks: its result, writes and events. */
function fingerprint(world: World, result: unknown, journalMark: number, eventMark: number): string {
  const { journal, journalLength, cells, choices } = world.store;
  let print = `${Array.isArray(result) ? result : formatResult(result as string)} ${choices.position}`;
  for (let at = journalMark; at < journalLength; at += 2) print += ` ${journal[at]}=${cells[journal[at]]}`;
  for (const event of world.events.slice(eventMark)) print += ` ${Object.values(event)}`;
  return print;
}

/** A search takes a step to have the same outcomes each time. So a rule is run twice, and must repeat itself. */
function repeatable<A extends [World, ...unknown[]], R>(
  culprit: string,
  rule: (...args: A) => R,
): (...args: A) => R {
  const run = watched(culprit, rule);
  let rehearsing = false;
  return (...args) => {
    if (rehearsing) return run(...args);
    const [world] = args;
    const { store, listener } = world;
    const [journalMark, eventMark, position] = [
      store.journalLength,
      world.events.length,
      store.choices.position,
    ];
    let rehearsal: string;
    try {
      rehearsing = true;
      world.listener = null;
      rehearsal = fingerprint(world, run(...args), journalMark, eventMark);
    } finally {
      rehearsing = false;
      world.listener = listener;
    }
    store.undo(journalMark);
    world.events.length = eventMark;
    store.choices.position = position;
    const result = run(...args);
    if (fingerprint(world, result, journalMark, eventMark) === rehearsal) return result;
    const advice = 'Keep state in processState or worldState, and choose with world.anyOf.';
    throw new ModelError(
      culprit,
      `is not deterministic: run twice from one state, it did two different things. ${advice}`,
    );
  };
}

/** A call must give something that a trace can show, and a question must be answered. */
function answering<A extends unknown[], R>(name: string, rule: (...args: A) => R): (...args: A) => R {
  if (!Object.hasOwn(answeringRules, name)) return rule;
  return (...args) => {
    const result = rule(...args);
    if (result === undefined) throw new TypeError('it returned nothing, but must return a result');
    return result;
  };
}

type AnsweringRule = { [R in keyof Rules]: undefined extends ReturnType<Rules[R]> ? never : R }[keyof Rules];

// The type checker keeps this list complete. Model files are not type-checked as they load.
// prettier-ignore
const answeringRules: Record<AnsweringRule, 1> = {
  adopterFor: 1, aio_read: 1, aio_write: 1, block: 1, canTakeSignal: 1, close: 1, closeNamed: 1, ctty: 1, fork: 1,
  getlk: 1, getpgid: 1, getppid: 1, getsid: 1, hasStoppedMember: 1, isControllingTerminal: 1, isOrphaned: 1,
  keepsIgnoredSignal: 1, kill: 1, killpg: 1, linksGroup: 1, mlock: 1, mlockall: 1, mq_close: 1, mq_notify: 1,
  mq_open: 1, munlock: 1, munmap: 1, obtainStatus: 1, openNamed: 1, pipe: 1, posix_trace_create: 1,
  posix_trace_shutdown: 1, pthread_create: 1, read: 1, releaseShared: 1, reportFor: 1, reportedValue: 1,
  selectChildren: 1, sem_init: 1, semop: 1, setlk: 1, setlkw: 1, setpgid: 1, setsid: 1, setval: 1, shm_nattch: 1,
  shm_rmid: 1, shmat: 1, shmdt: 1, sigaction: 1, sigpending: 1, takeShared: 1, tcgetpgrp: 1, tcsetpgrp: 1,
  unblock: 1, unlinkNamed: 1, unlock: 1, wait: 1, wantsZombies: 1,
};

function guardRules(replacements: Replacements | undefined): Replacements | undefined {
  if (replacements === undefined) return undefined;
  return (inherited) => {
    const rules =
      typeof replacements === 'function' ? watched('"rules"', replacements)(inherited) : replacements;
    if (typeof rules !== 'object' || rules === null)
      throw new ModelError('"rules"', 'must return an object of rules');
    const guarded = Object.entries(rules).map(([name, rule]) => [
      name,
      typeof rule === 'function'
        ? repeatable(`rule "${name}"`, answering(name, rule as (world: World) => unknown))
        : rule,
    ]);
    return Object.fromEntries(guarded) as Partial<Rules>;
  };
}

function guardProperty(property: Property): Property {
  const culprit = `property "${property.id}"`;
  const { always, whenSettled, afterStep, owed } = property;
  return {
    ...property,
    always: always && watched(culprit, always),
    whenSettled: whenSettled && watched(culprit, whenSettled),
    afterStep: afterStep && watched(culprit, afterStep),
    owed: owed && watched(culprit, (world, thread) => owed(world, thread) ?? null),
  };
}

export function guard(model: Model): Model {
  return {
    ...model,
    rules: guardRules(model.rules),
    teardown: model.teardown?.map((step) =>
      typeof step === 'string'
        ? step
        : { name: step.name, run: repeatable(`teardown step "${step.name}"`, step.run) },
    ),
    deviations: model.deviations?.map((deviation) => ({ ...deviation, rules: guardRules(deviation.rules)! })),
    properties: model.properties?.map(guardProperty),
  };
}
