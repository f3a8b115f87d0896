/**
 * The fixed lists of names that the specification uses: signals, kinds of resource, option groups and the
 * like.
 */

// prettier-ignore
export const signals = [
  'SIGHUP', 'SIGSTOP', 'SIGCONT', 'SIGKILL', 'SIGTSTP', 'SIGTERM', 'SIGCHLD',
  'SIGINT', 'SIGQUIT', 'SIGABRT', 'SIGSEGV', 'SIGPIPE', 'SIGUSR1',
] as const;
export type Signal = (typeof signals)[number];

/** By default the first list stops a process, and the second terminates it (XBD signal.h). */
export const stopSignals: readonly Signal[] = ['SIGSTOP', 'SIGTSTP'];
export const fatalSignals: readonly Signal[] = signals.filter(
  (signal) => !stopSignals.includes(signal) && signal !== 'SIGCONT' && signal !== 'SIGCHLD',
);

export const dispositions = ['default', 'ignore', 'catch'] as const;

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
  'mutexes',
] as const;
export type ResourceKind = (typeof resourceKinds)[number];

export const optionGroups = ['XSI', 'ML', 'TYM', 'MSG', 'TRC'] as const;
export type OptionGroup = (typeof optionGroups)[number];

export const editions = ['2017', '2024'] as const;
export type Edition = (typeof editions)[number];

/** Calls that a kernel tends to have all of, or none. */
// prettier-ignore
export const families = [
  'processes', 'waitid', 'signals', 'handlers', 'groups', 'terminal', 'subreaper', 'threads', 'exit-handlers',
  'pipes', 'record-locks', 'tables', 'memory', 'segments', 'semaphores', 'posix-semaphores', 'queues',
  'async-io', 'tracing', 'abnormal', 'exec', 'times', 'mutexes',
] as const;
export type Family = (typeof families)[number];

/** What a kernel may lack: a family, or stopping and continuing, whichever calls ask for that. */
export type Feature = Family | 'job-control';
export const features: readonly Feature[] = [...families, 'job-control'];
