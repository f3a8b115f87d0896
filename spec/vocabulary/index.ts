/** The words of the trace language: every call, observation and internal step, with its arguments. */

export const signals = ['SIGHUP', 'SIGSTOP', 'SIGCONT', 'SIGKILL', 'SIGTSTP', 'SIGTERM', 'SIGCHLD'] as const;
export type Signal = (typeof signals)[number];

/** What a process's own code can do as it ends; the `effects` observation reads these. */
export const effects = ['atexit', 'at_quick_exit', 'flush', 'fclose', 'cleanup', 'destructor'] as const;
export type Effect = (typeof effects)[number];

/** Each kind of resource has a name space of its own. */
export const resourceKinds = [
  'terminals',
  'pipes',
  'files',
  'descriptions',
  'directories',
  'converters',
  'catalogs',
  'regions',
  'pools',
  'segments',
  'semaphores',
  'namedSemaphores',
  'unnamedSemaphores',
  'queues',
  'disks',
  'traceStreams',
] as const;
export type ResourceKind = (typeof resourceKinds)[number];

export const optionGroups = ['XSI', 'ML', 'TYM', 'MSG', 'TRC'] as const;
export type OptionGroup = (typeof optionGroups)[number];

export const editions = ['2017', '2024'] as const;
export type Edition = (typeof editions)[number];

export type Parameter =
  | ResourceKind
  | 'process'
  | 'group'
  | 'thread' // `P` or `P.t`
  | 'new-process'
  | 'new-thread'
  | 'new-pipe'
  | 'pipe-end' // `X.r` or `X.w`
  | 'who' // `Q`, `any` or `group:G`
  | 'signal'
  | 'sent-signal' // `0`, or any signal but SIGCHLD
  | 'disposition' // `default`, `ignore` or `catch`
  | 'int'
  | 'short'
  | 'word';

/** What may follow the arrow. A call may also give an errno name, `blocks` or `unfinished`. */
export type ResultKind =
  | 'nothing'
  | 'ok'
  | 'eof'
  | 'report' // `Q exited N`, `Q killed SIG`, `Q stopped SIG`, `Q continued` or `none`
  | 'name' // a process or group, `init` or `none`
  | 'names'
  | 'signals'
  | 'effects'
  | 'number'
  | 'state'
  | 'yes-no'
  | 'blocked-call'; // `ok`, `eof` or a report

export interface Signature {
  readonly parameters: readonly Parameter[];
  readonly result: ResultKind;
  /** One more argument, which may be left out. */
  readonly optional?: Parameter;
  /** In the order in which they are written. */
  readonly flags?: readonly string[];
  readonly option?: OptionGroup;
  readonly edition?: Edition;
  /** Why no real system can run this line. */
  readonly modelOnly?: string;
}

const ok = (...parameters: Parameter[]): Signature => ({ parameters, result: 'ok' });
const gives = (result: ResultKind, ...parameters: Parameter[]): Signature => ({ parameters, result });

const tableEntry = { modelOnly: 'a test cannot fill a system-wide table, so it cannot see one entry freed' };
const typedMemory = { option: 'TYM', modelOnly: 'no system within reach has typed memory' } as const;
const tracing = { option: 'TRC', edition: '2017', modelOnly: 'no system within reach has tracing' } as const;
const unnamed = { modelOnly: 'using a destroyed semaphore is undefined, so no result shows that it is gone' };
const slowDisk = { modelOnly: 'a test cannot keep a write outstanding while the process ends' };
const nameless = { modelOnly: 'no call finds an object that has lost its name' };

const callSignatures = {
  fork: ok('new-process'),
  _exit: gives('nothing', 'int'),
  _Exit: gives('nothing', 'int'),
  exit: gives('nothing', 'int'),
  return: gives('nothing', 'int'),
  quick_exit: { ...gives('nothing', 'int'), edition: '2024' },
  subreaper: ok(),

  kill: ok('process', 'sent-signal'),
  killpg: ok('group', 'sent-signal'),
  sigaction: { ...ok('signal', 'disposition'), flags: ['SA_NOCLDWAIT', 'SA_NOCLDSTOP'] },
  block: ok('signal'),
  unblock: ok('signal'),
  sigpending: gives('signals'),

  wait: gives('report'),
  waitpid: { ...gives('report', 'who'), flags: ['WNOHANG', 'WUNTRACED', 'WCONTINUED'] },
  waitid: { ...gives('report', 'who'), flags: ['WEXITED', 'WSTOPPED', 'WCONTINUED', 'WNOHANG', 'WNOWAIT'] },

  setsid: ok(),
  setpgid: ok('process', 'group'),
  getppid: gives('name'),
  getpgid: gives('name', 'process'),
  getsid: gives('name', 'process'),
  ctty: ok('terminals'),
  tcsetpgrp: ok('terminals', 'group'),
  tcgetpgrp: gives('name', 'terminals'),

  pipe: ok('new-pipe'),
  close: ok('pipe-end'),
  read: gives('eof', 'pipes'),
  setlk: ok('files'),
  setlkw: ok('files'),
  unlock: ok('files'),
  getlk: gives('name', 'files'),
  ofd_setlk: { ...ok('descriptions'), edition: '2024' },
  ofd_close: { ...ok('descriptions'), edition: '2024' },
  opendir: { ...ok('directories'), ...tableEntry },
  closedir: { ...ok('directories'), ...tableEntry },
  iconv_open: { ...ok('converters'), ...tableEntry },
  iconv_close: { ...ok('converters'), ...tableEntry },
  catopen: { ...ok('catalogs'), ...tableEntry },
  catclose: { ...ok('catalogs'), ...tableEntry },

  mmap: ok('regions'),
  munmap: ok('regions'),
  shm_unlink: ok('regions'),
  mlock: { ...ok('regions'), option: 'ML' },
  munlock: { ...ok('regions'), option: 'ML' },
  mlockall: { ...ok(), option: 'ML' },
  typed_mmap: { ...ok('pools'), ...typedMemory },
  typed_munmap: { ...ok('pools'), ...typedMemory },

  shmat: { ...ok('segments'), option: 'XSI' },
  shmdt: { ...ok('segments'), option: 'XSI' },
  shm_rmid: { ...ok('segments'), option: 'XSI' },
  shm_nattch: { ...gives('number', 'segments'), option: 'XSI' },
  semop: { ...ok('semaphores', 'short'), flags: ['SEM_UNDO', 'IPC_NOWAIT'], option: 'XSI' },
  setval: { ...ok('semaphores', 'int'), option: 'XSI' },
  semval: { ...gives('number', 'semaphores'), option: 'XSI' },

  sem_open: ok('namedSemaphores'),
  sem_close: ok('namedSemaphores'),
  sem_unlink: ok('namedSemaphores'),
  sem_init: { ...ok('unnamedSemaphores'), ...unnamed },
  sem_post: { ...ok('unnamedSemaphores'), ...unnamed },
  mq_open: { ...ok('queues'), option: 'MSG' },
  mq_close: { ...ok('queues'), option: 'MSG' },
  mq_notify: { ...ok('queues'), option: 'MSG' },

  aio_read: ok('pipes'),
  aio_write: { ...ok('disks'), optional: 'sent-signal', ...slowDisk },
  write: { ...ok('disks'), ...slowDisk },
  posix_trace_create: { ...ok('traceStreams'), ...tracing },
  posix_trace_shutdown: { ...ok('traceStreams'), ...tracing },

  thread: ok('new-thread'),
  pthread_exit: gives('nothing'),
  pthread_cleanup_push: ok(),
  pthread_setspecific: ok(),
  atexit: ok(),
  at_quick_exit: { ...ok(), edition: '2024' },
  fputs: ok(),
} satisfies Record<string, Signature>;

const observationSignatures = {
  /** The only observation that has an actor: `P returns`. */
  returns: gives('blocked-call'),
  state: gives('state', 'process'),
  signals: gives('signals', 'process'),
  siginfo: gives('report', 'process'),
  effects: gives('effects', 'process'),
  lockers: { ...gives('names', 'regions'), modelOnly: 'no call tells who has locked a page' },
  shm_exists: { ...gives('yes-no', 'regions'), ...nameless },
  sem_exists: { ...gives('yes-no', 'namedSemaphores'), ...nameless },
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

export type CallName = keyof typeof callSignatures;
export type ObservationName = keyof typeof observationSignatures;
export type InternalName = keyof typeof internalSignatures;

export const calls: Readonly<Record<CallName, Signature>> = callSignatures;
export const observations: Readonly<Record<ObservationName, Signature>> = observationSignatures;
export const internalSteps: Readonly<Record<InternalName, Signature>> = internalSignatures;
