/** Everything that the specification remembers, declared once. */
import {
  extension,
  flag,
  integer,
  list,
  oneOf,
  record,
  reference,
  setOf,
  type Extension,
  type FieldOf,
  type Fields,
  type View,
} from './declare/fields';
import { signals } from './words';

/** A semval is an unsigned short, whatever the system's limit. */
export const semvalCeiling = 0xffff;

/** A group or a session is named by the process whose ID it carries, whether or not that one lives. */
export type Group = Process;
export type Session = Process;

export function processReference(): FieldOf<Process | null> {
  return reference('processes');
}

const count = (): FieldOf<number> => integer(0, 0xffff);

/** Status information (XSH 2.13): how a process last changed. */
const status = {
  kind: oneOf('none', 'exited', 'killed', 'stopped', 'continued'),
  value: integer(-0x80000000, 0x7fffffff),
  signal: oneOf(null, ...signals),
};
export type Status = Omit<View<typeof status>, 'index'>;

/** What a wait call or a SIGCHLD tells the parent. */
const report = { child: processReference(), ...status };
export interface Report extends Status {
  child: Process | null;
}

/** One pending instance of SIGCHLD. Of those that one step sent together, any may be delivered first. */
const childSignal = { ...report, sentWithPrevious: flag() };
export interface ChildSignal extends Report {
  sentWithPrevious: boolean;
}

/** The arguments of wait, waitpid or waitid. With neither a child nor a group, any child will do. */
const waitRequest = {
  call: oneOf('wait', 'waitpid', 'waitid'),
  child: processReference(),
  group: processReference(),
  exited: flag(),
  stopped: flag(),
  continued: flag(),
  noHang: flag(),
  noWait: flag(),
};
export type WaitRequest = Omit<View<typeof waitRequest>, 'index'>;

const thread = {
  exists: flag(),
  mask: setOf(...signals),
  /**
   * The call in which the thread sleeps. Only a kernel written as code uses `call`, for a thread that is
   * inside any call, and `trap`, for one that has entered the kernel between two calls.
   */
  blockedIn: oneOf(null, 'wait', 'read', 'setlkw', 'semop', 'mutex_lock', 'spin', 'call', 'trap'),
  /** Something has changed, so the blocked call will be tried again. */
  woken: flag(),
  /**
   * The system had the choice of ending its blocked call, and let it sleep on. That choice stands until something
   * changes that the call depends on; spec/calls/blocking.ts says why.
   */
  sleptOn: flag(),
  /**
   * A handler or a stop took the thread out of its call, which is still to be restarted. This is recorded
   * only in a process that catches some signal without SA_RESTART, since nothing else can tell.
   */
  restarting: flag(),
  request: record(waitRequest),
  /** Its blocked wait is for the group of its own process. */
  awaitsOwnGroup: flag(),
  /** The index of the pipe, file, semaphore or mutex of the blocked call. */
  awaited: count(),
  semop: integer(-0x8000, 0x7fff),
  semUndo: flag(),
  /** A SIGPIPE is pending for this thread alone. */
  pendingSigpipe: flag(),
  cleanupHandler: flag(),
  destructor: flag(),
};
export interface Thread extends View<typeof thread> {
  readonly owner: Process;
}

const terminal = {
  session: processReference(),
  foreground: processReference(),
  /** It has been opened or acquired, so a trace cannot make another terminal of this name. */
  inUse: flag(),
  /** The last descriptor of its master has been closed. */
  hungUp: flag(),
};
const pipe = {
  writers: count(),
  bytes: integer(0, 0x7fffffff),
  /** Asynchronous reads that were not cancelled when their process ended, or called exec. */
  abandonedReads: count(),
};
const mutex = {
  holder: processReference(),
  /** The index of the owning thread, or -1 once that has ended. */
  thread: integer(-1, 0xffff),
  ownerDied: flag(),
};
const file = { lockedBy: processReference() };
/** Something that processes share through fork, and that is free again after the last has let go. */
const shared = { users: count() };
/** A shared object that outlives its name for as long as it is in use. */
const named = { users: count(), unlinked: flag(), destroyed: flag() };
const segment = { nattch: count(), removed: flag(), destroyed: flag() };
const semaphore = { semval: integer(0, semvalCeiling) };
const unnamedSemaphore = { users: count(), initialised: flag() };
const queue = { notifies: processReference() };
const disk = { writer: processReference() };
const traceStream = { controller: processReference(), eventNames: flag() };

export type Terminal = View<typeof terminal>;
export type Pipe = View<typeof pipe>;
export type Mutex = View<typeof mutex>;
export type File = View<typeof file>;
export type Shared = View<typeof shared>;
export type Named = View<typeof named>;
export type Segment = View<typeof segment>;
export type Semaphore = View<typeof semaphore>;
export type UnnamedSemaphore = View<typeof unnamedSemaphore>;
export type Queue = View<typeof queue>;
export type Disk = View<typeof disk>;
export type TraceStream = View<typeof traceStream>;

/** What one process holds of one resource. */
type Holding<Resource, F> = View<F> & { readonly owner: Process; readonly resource: Resource };

const handle = { open: flag() };
const pipeEnds = { read: flag(), write: flag(), reading: flag() };
const mapping = { open: flag(), locked: flag() };
const attachment = { count: count() };
const adjustment = { semadj: integer(-0x80000000, 0x7fffffff) };
/**
 * `master`: the process has the master side open. `lost`: the process controlled this terminal until it
 * terminated, and left other members of its session behind.
 */
const terminalHold = { master: flag(), lost: flag() };
const diskWrite = { outstanding: flag(), notification: oneOf(null, ...signals) };

export type Handle<Resource> = Holding<Resource, typeof handle>;
export type PipeEnds = Holding<Pipe, typeof pipeEnds>;
export type Mapping = Holding<Named, typeof mapping>;
export type TerminalHold = Holding<Terminal, typeof terminalHold>;
export type Attachment = Holding<Segment, typeof attachment>;
export type Adjustment = Holding<Semaphore, typeof adjustment>;
export type DiskWrite = Holding<Disk, typeof diskWrite>;

/**
 * Processor time, as a count of `burn` calls. `spun`: a thread has run an endless loop, which adds an unknown
 * amount.
 */
const time = { burns: integer(0, 0x7fffffff), spun: flag() };
export type Time = View<typeof time>;

export const allLives = ['gone', 'running', 'stopped', 'zombie', 'dying'] as const;

const process = {
  /** `dying` lasts from the start of termination until status is reported. */
  life: oneOf(...allLives),
  parent: processReference(),
  group: processReference(),
  session: processReference(),
  subreaper: flag(),
  hasExeced: flag(),
  ownTime: record(time),
  childTime: record(time),
  /** Its session acquired a terminal after this process had joined, and the process did not get it. */
  lacksTerminal: flag(),
  threads: list<Thread>('threads', thread),

  /** The status that the parent may collect. A process has at most one. */
  status: record(status),
  /** Why a dying process ends. */
  ending: record(status),
  /** One bit for each step of its termination that is still to come; they may outlast its lifetime. */
  outstanding: integer(-0x80000000, 0x7fffffff),
  /** Its exit waits for its asynchronous I/O. */
  awaitsIO: flag(),
  /**
   * The foreground group that is still to be sent SIGHUP, if this dying process has released its terminal
   * already.
   */
  formerForeground: processReference(),

  pending: setOf(...signals),
  /** Pending a second time, on a system that queues signals. */
  repeated: setOf(...signals),
  ignored: setOf(...signals),
  caught: setOf(...signals),
  /** Those that are caught without SA_RESTART. */
  interrupting: setOf(...signals),
  noChildWait: flag(),
  noChildStop: flag(),
  /** What each pending instance of SIGCHLD will tell, oldest first. */
  childSignals: list<ChildSignal>('childSignals', childSignal),
  /** The pending SIGCHLD stands for more than one that was sent. */
  childSignalsMerged: flag(),
  /** It must take its pending signals before it runs on: it was just continued, or has stopped itself. */
  resuming: flag(),
  /** It was continued, and its parent is still to be sent the SIGCHLD for that. */
  owesContinued: flag(),
  /** Its group has become orphaned, and these signals are still to be sent. */
  owedHangup: flag(),
  owedContinue: flag(),

  atexit: flag(),
  atQuickExit: flag(),
  buffered: flag(),

  terminals: list<TerminalHold>('terminals', terminalHold),
  pipes: list<PipeEnds>('pipes', pipeEnds),
  descriptions: list<Handle<Shared>>('descriptions', handle),
  directories: list<Handle<Shared>>('directories', handle),
  converters: list<Handle<Shared>>('converters', handle),
  catalogs: list<Handle<Shared>>('catalogs', handle),
  pools: list<Handle<Shared>>('pools', handle),
  regions: list<Mapping>('regions', mapping),
  segments: list<Attachment>('segments', attachment),
  semaphores: list<Adjustment>('semaphores', adjustment),
  namedSemaphores: list<Handle<Named>>('namedSemaphores', handle),
  unnamedSemaphores: list<Handle<UnnamedSemaphore>>('unnamedSemaphores', handle),
  queues: list<Handle<Queue>>('queues', handle),
  disks: list<DiskWrite>('disks', diskWrite),
};

// An interface, since a process refers to processes.
// eslint-disable-next-line @typescript-eslint/no-empty-object-type
export interface Process extends View<typeof process> {}

/**
 * What is known of one of the system's limits: the largest value that it has accepted, and the smallest
 * refused.
 */
const limit = { taken: integer(0, 0x7fffffff), refused: integer(0, 0x7fffffff) };
export type Limit = View<typeof limit>;

const system = { semval: record(limit), semadjAbove: record(limit), semadjBelow: record(limit) };
export type Limits = View<typeof system>;

/** Resources come first, so that a process's holdings can point at them. */
export const tables: Readonly<Record<string, Fields>> = {
  terminals: terminal,
  pipes: pipe,
  files: file,
  descriptions: shared,
  directories: shared,
  converters: shared,
  catalogs: shared,
  pools: shared,
  regions: named,
  segments: segment,
  semaphores: semaphore,
  namedSemaphores: named,
  unnamedSemaphores: unnamedSemaphore,
  queues: queue,
  disks: disk,
  traceStreams: traceStream,
  mutexes: mutex,
  system,
  processes: process,
};

/**
 * Declares further fields that a model or a property keeps for each process, and so for each group and
 * session.
 */
export function processState<F extends Fields>(fields: F): Extension<Process, F> {
  return extension('processes', fields);
}

export const noReport: Readonly<Report> = { child: null, kind: 'none', value: 0, signal: null };

export function copyStatus(to: Status, from: Readonly<Status>): void {
  to.kind = from.kind;
  to.value = from.value;
  to.signal = from.signal;
}

export function copyReport(to: Report, from: Readonly<Report>): void {
  to.child = from.child;
  copyStatus(to, from);
}

export function reportOf(child: Process | null, { kind, value, signal }: Readonly<Status>): Report {
  return { child, kind, value, signal };
}

/** Running or stopped: its termination has not begun. */
export function isAlive(process: Process): boolean {
  return process.life === 'running' || process.life === 'stopped';
}

/**
 * The parent comes first. A wrong model can make a circle of parents, and the list then ends before it
 * repeats.
 */
export function ancestorsOf(process: Process): Process[] {
  const ancestors: Process[] = [];
  for (let above = process.parent; above !== null && !ancestors.includes(above); above = above.parent)
    ancestors.push(above);
  return ancestors;
}
