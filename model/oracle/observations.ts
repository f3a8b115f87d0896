/** What each observation shows of a state. */
import { match } from 'ts-pattern';
import { formatResult, formatSet, noResult } from '../../traces/results';
import type { Observation } from '../../traces/trace';
import type { SetView } from '../../spec/declare/fields';
import type { Process, Thread } from '../../spec/state';
import type { ObservationName, ResourceKind } from '../../spec/vocabulary';
import type { World } from '../../spec/world';
import { isInCall, type Slots } from '../semantics/step';
import { logOf, threadLogOf, type Texts } from './logs';

type Subject = Readonly<{ world: World; slots: Slots; texts: Texts; name: string }>;

/**
 * Gives what the observation shows in the world's current state, or null if it does not apply there. It may clear
 * the log that it reads.
 */
type Observer = (subject: Subject) => string | null;

const at = ({ slots, name }: Subject, kind: ResourceKind): number => slots.resource(kind, name);

/** No program can tell a dying process from a running one. */
export const visibleLife = ({ life }: Process): string => (life === 'dying' ? 'running' : life);

const yesIf = (fact: boolean): string => (fact ? 'yes' : 'no');

function drain(log: SetView<string>): string {
  const seen = log.isEmpty ? 'none' : formatSet(log);
  log.clear();
  return seen;
}

function returned(thread: Thread, texts: Texts): string | null {
  const log = threadLogOf(thread);
  if (isInCall(thread) || (thread.exists && (log.held || log.started !== 0))) return 'blocks';
  if (!log.awaiting && log.result === 0) return null;
  const result = log.result === 0 || log.held ? noResult : texts.textOf(log.result);
  log.awaiting = log.held = false;
  log.result = 0;
  return result;
}

function observerFor(name: ObservationName): Observer {
  return match<ObservationName, Observer>(name)
    .with('returns', () => (s) => returned(s.slots.thread(s.name), s.texts))
    .with('state', () => (s) => visibleLife(s.slots.process(s.name)))
    .with('signals', () => (s) => drain(logOf(s.slots.process(s.name)).handled))
    .with('effects', () => (s) => drain(logOf(s.slots.process(s.name)).effects))
    .with('siginfo', () => (s) => s.texts.textOf(logOf(s.slots.process(s.name)).siginfo))
    .with('lockers', () => (s) => {
      const index = at(s, 'regions');
      return formatSet(s.world.processes.filter((process) => process.regions[index].locked).map(String));
    })
    .with('shm_exists', () => (s) => yesIf(!s.world.regions[at(s, 'regions')].destroyed))
    .with('sem_exists', () => (s) => yesIf(!s.world.namedSemaphores[at(s, 'namedSemaphores')].destroyed))
    .with('writer', () => (s) => formatResult(s.world.disks[at(s, 'disks')].writer))
    .with('eventnames', () => (s) => yesIf(s.world.traceStreams[at(s, 'traceStreams')].eventNames))
    .exhaustive();
}

const observers = new Map<ObservationName, Observer>();

export function observe(world: World, slots: Slots, texts: Texts, line: Observation): string | null {
  const { name, actor, args } = line;
  let observer = observers.get(name);
  if (observer === undefined) observers.set(name, (observer = observerFor(name)));
  return observer({ world, slots, texts, name: actor ?? args[0] });
}
