/** A user's code is run under watch, so that a mistake in it is reported as one, and never as a verdict. */
import { formatResult } from '../../traces/results';
import type { Property } from '../../properties/property';
import type { Replacements } from '../../spec/layer';
import type { Rules } from '../../spec/variant/rules';
import type { World } from '../../spec/world';
import type { Model } from '../semantics/model';
import { ModelError } from '../semantics/model-error';
import { branchesKey, HitRecorder, probes, recorderKey, type Branches } from '../semantics/probes';
import { watched } from '../semantics/watched';

/** Sums up what a rule has done since these marks: its result, its writes and its events. */
function fingerprint(world: World, result: unknown, journalMark: number, eventMark: number): string {
  const { journal, journalLength, cells, choices } = world.store;
  let print = `${Array.isArray(result) ? result : formatResult(result as string)} ${choices.position}`;
  for (let at = journalMark; at < journalLength; at += 2) print += ` ${journal[at]}=${cells[journal[at]]}`;
  for (const event of world.events.slice(eventMark)) print += ` ${Object.values(event)}`;
  return print;
}

/** A model that is given as an object has no coverage probes in its code, so each of its rules counts as one probe. */
const ruleProbe = (name: string): number =>
  [...name].reduce((sum, letter) => (sum * 31 + letter.charCodeAt(0)) & 0xfffff, 0) + 0x10000;

/** A search assumes that a step has the same outcomes each time. So a rule is run twice, and must do the same both times. */
function repeatable<A extends [World, ...unknown[]], R>(
  culprit: string,
  rule: (...args: A) => R,
  recorder: HitRecorder,
): (...args: A) => R {
  const run = watched(culprit, rule);
  const probe = ruleProbe(culprit);
  let inFirstRun = false;
  return (...args) => {
    if (inFirstRun) return run(...args);
    const [world] = args;
    recorder.note(probe);
    const { store, listener } = world;
    const [journalMark, eventMark, position] = [
      store.journalLength,
      world.events.length,
      store.choices.position,
    ];
    let firstRun: string;
    try {
      inFirstRun = true;
      world.listener = null;
      firstRun = fingerprint(world, run(...args), journalMark, eventMark);
    } finally {
      inFirstRun = false;
      world.listener = listener;
    }
    store.undo(journalMark);
    world.events.length = eventMark;
    store.choices.position = position;
    const result = run(...args);
    if (fingerprint(world, result, journalMark, eventMark) === firstRun) return result;
    const advice = 'Keep state in processState or worldState, and choose with world.anyOf.';
    throw new ModelError(
      culprit,
      `is not deterministic: run twice from one state, it did two different things. ${advice}`,
    );
  };
}

/** A rule that should return a value must not return undefined. */
function answering<A extends unknown[], R>(name: string, rule: (...args: A) => R): (...args: A) => R {
  if (answersNothing.includes(name)) return rule;
  return (...args) => {
    const result = rule(...args);
    if (result === undefined) throw new TypeError('it returned nothing, but must return a result');
    return result;
  };
}

/** The rules that return nothing. The type checker keeps the list complete; model files are not type-checked as they load. */
// prettier-ignore
const answersNothing: readonly string[] = Object.keys({
  _exit: 1, _Exit: 1, exit: 1, quick_exit: 1, pthread_exit: 1, abandonIO: 1, applySemadj: 1, becomeZombie: 1, boot: 1,
  clearPendingSigchld: 1, closeCatalogDescriptors: 1, closeConversionDescriptors: 1, closeDescriptors: 1,
  closeDirectoryStreams: 1, closeNamedSemaphores: 1, closeQueues: 1, completeIO: 1, completeWrite: 1, consumeStatus: 1,
  continueGroup: 1, continueProcess: 1, deliverSignal: 1, destroyUnnamedSemaphores: 1, detachSegments: 1, dropSignals: 1,
  endLifetime: 1, endThreads: 1, generateSignal: 1, hangUpForeground: 1, hangUpGroup: 1, inherit: 1, inheritResources: 1,
  inheritZombie: 1, leaveForeground: 1, leaveNoZombie: 1, linkRemoved: 1, moveProcess: 1, offerInheritedStatus: 1, oweSignals: 1, reapByInit: 1,
  regroup: 1, releaseTerminal: 1, removeMappings: 1, removeMemoryLocks: 1, removeRecordLocks: 1, reparentChild: 1,
  reparentChildren: 1, reportStatus: 1, resume: 1, runHandler: 1, sendSigchld: 1, setSemval: 1, shutDownTraceStreams: 1,
  signalContinued: 1, signalParent: 1, stopProcess: 1, takeDefaultAction: 1, terminate: 1, unmapTypedMemory: 1,
  wakeBlocked: 1, wakeForVanishedChild: 1, wakeParent: 1, wakeWaiters: 1,
  abandonMutexes: 1, abort: 1, addChildTimes: 1, closeMasters: 1, completeFork: 1, crash: 1, disconnect: 1, dropImage: 1,
  freeMutex: 1, interruptCall: 1, raiseSigpipe: 1, releaseMutexes: 1, replaceThreads: 1, resetHandlers: 1,
} satisfies { [R in keyof Rules as undefined extends ReturnType<Rules[R]> ? R : never]: 1 });

function guardRules(replacements: Replacements | undefined, recorder: HitRecorder): Replacements | undefined {
  if (replacements === undefined) return undefined;
  return (inherited) => {
    const rules =
      typeof replacements === 'function' ? watched('"rules"', replacements)(inherited) : replacements;
    if (typeof rules !== 'object' || rules === null)
      throw new ModelError('"rules"', 'must return an object of rules');
    const guarded = Object.entries(rules).map(([name, rule]) => [
      name,
      typeof rule === 'function'
        ? repeatable(`rule "${name}"`, answering(name, rule as (world: World) => unknown), recorder)
        : rule,
    ]);
    return Object.fromEntries(guarded) as Partial<Rules>;
  };
}

function guardProperty(property: Property): Property {
  const culprit = `property "${property.id}"`;
  const { always, whenSettled, afterStep, owed } = property;
  const hook = <A extends unknown[], R>(code: (...args: A) => R): ((...args: A) => R) =>
    watched(culprit, (...args) => {
      probes.inProperty = true;
      try {
        return code(...args);
      } finally {
        probes.inProperty = false;
      }
    });
  return {
    ...property,
    always: always && hook(always),
    whenSettled: whenSettled && hook(whenSettled),
    afterStep: afterStep && hook(afterStep),
    owed: owed && hook((world, thread) => owed(world, thread) ?? null),
  };
}

export function guard(model: Model & { [branchesKey]?: Branches }): Model {
  const recorder = model[branchesKey]?.recorder ?? new HitRecorder();
  return {
    ...model,
    ...{ [recorderKey]: recorder },
    kind: 'model',
    rules: guardRules(model.rules, recorder),
    teardown: model.teardown?.map((step) =>
      typeof step === 'string'
        ? step
        : { name: step.name, run: repeatable(`teardown step "${step.name}"`, step.run, recorder) },
    ),
    deviations: model.deviations?.map((deviation) => ({
      ...deviation,
      rules: guardRules(deviation.rules, recorder)!,
    })),
    properties: model.properties?.map(guardProperty),
  };
}
