import { match } from 'ts-pattern';
import { formatSet } from '../../language/trace';
import type { Observation } from '../../language/trace';
import type { SetView } from '../../spec/declare/fields';
import type { Thread } from '../../spec/state';
import type { ObservationName } from '../../spec/vocabulary';
import type { World } from '../../spec/world';
import type { Slots } from '../steps/step';
import { formatResult, noResult } from '../../language/actions';
import { logOf, threadLogOf } from './logs';
import type { Texts } from './logs';

/** Gives what is seen in the world's state, or null if the line makes no sense there. Reading may clear a log. */
type Observer = (world: World, slots: Slots, texts: Texts, subject: string) => string | null;

const yesIf = (fact: boolean): string => (fact ? 'yes' : 'no');

function drain(log: SetView<string>): string {
  const seen = log.isEmpty ? 'none' : formatSet(log);
  log.clear();
  return seen;
}

function returned(thread: Thread, texts: Texts): string | null {
  const log = threadLogOf(thread);
  if (thread.blockedIn !== null || (thread.exists && (log.held || log.started !== 0))) return 'blocks';
  if (!log.awaiting && log.result === 0) return null;
  const result = log.result === 0 || log.held ? noResult : texts.textOf(log.result);
  log.awaiting = log.held = false;
  log.result = 0;
  return result;
}

function observerFor(name: ObservationName): Observer {
  return match<ObservationName, Observer>(name)
    .with('returns', () => (_, slots, texts, thread) => returned(slots.thread(thread), texts))
    .with('state', () => (_, slots, _texts, process) => {
      const { life } = slots.process(process);
      return life === 'dying' ? 'running' : life;
    })
    .with('signals', () => (_, slots, _texts, process) => drain(logOf(slots.process(process)).handled))
    .with('effects', () => (_, slots, _texts, process) => drain(logOf(slots.process(process)).effects))
    .with('siginfo', () => (_, slots, texts, process) => texts.textOf(logOf(slots.process(process)).siginfo))
    .with('lockers', () => (world, slots, _, region) => {
      const index = slots.resource('regions', region);
      return formatSet(world.processes.filter((process) => process.regions[index].locked).map(String));
    })
    .with(
      'shm_exists',
      () => (world, slots, _, region) => yesIf(!world.regions[slots.resource('regions', region)].destroyed),
    )
    .with(
      'sem_exists',
      () => (world, slots, _, semaphore) =>
        yesIf(!world.namedSemaphores[slots.resource('namedSemaphores', semaphore)].destroyed),
    )
    .with(
      'writer',
      () => (world, slots, _, disk) => formatResult(world.disks[slots.resource('disks', disk)].writer),
    )
    .with(
      'eventnames',
      () => (world, slots, _, stream) =>
        yesIf(world.traceStreams[slots.resource('traceStreams', stream)].eventNames),
    )
    .exhaustive();
}

const observers = new Map<ObservationName, Observer>();

export function observe(
  world: World,
  slots: Slots,
  texts: Texts,
  { name, actor, args }: Observation,
): string | null {
  let observer = observers.get(name);
  if (observer === undefined) observers.set(name, (observer = observerFor(name)));
  return observer(world, slots, texts, actor ?? args[0]);
}
