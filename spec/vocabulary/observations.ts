/** The lines that are no calls: what an observer can look at, and what the system does by itself. */
import { slowDisk, tracing, type Parameter, type ResultKind, type Signature } from './declaration';

const gives = (result: ResultKind, ...parameters: Parameter[]): Signature => ({ parameters, result });

const observationSignatures = {
  /** The only observation that has an actor: `P returns`. */
  returns: gives('blocked-call'),
  state: gives('state', 'process'),
  signals: gives('signals', 'process'),
  siginfo: gives('report', 'process'),
  effects: gives('effects', 'process'),
  lockers: {
    ...gives('names', 'regions'),
    modelOnly: 'msync tells whether a page is locked, as `locked` does, but no call tells by whom',
  },
  shm_exists: gives('yes-no', 'regions'),
  sem_exists: gives('yes-no', 'namedSemaphores'),
  writer: { ...gives('name', 'disks'), ...slowDisk },
  eventnames: { ...gives('yes-no', 'traceStreams'), ...tracing },
} satisfies Record<string, Signature>;

const internalSignatures = {
  teardown: gives('nothing', 'process', 'word'),
  deliver: gives('nothing', 'process', 'signal'),
  resume: gives('nothing', 'thread'),
  notify: gives('nothing', 'process'),
  reap: gives('nothing', 'process'),
  hangup: gives('nothing', 'group'),
  continue: gives('nothing', 'group'),
  io: gives('nothing', 'process'),
} satisfies Record<string, Signature>;

export type ObservationName = keyof typeof observationSignatures;
export type InternalName = keyof typeof internalSignatures;

export const observations: Readonly<Record<ObservationName, Signature>> = observationSignatures;
export const internalSteps: Readonly<Record<InternalName, Signature>> = internalSignatures;
