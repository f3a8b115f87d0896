/**
 * What the standard requires, statement by statement, in our words. A rule cites a clause as it applies it.
 * Each text also stands above the code that performs it: change it here, and `make docs` copies it there.
 */
import type { PointId } from './open-points';
import type { Rules } from './variant/rules';
import type { Edition, OptionGroup } from './words';

export interface Clause {
  /**
   * A requirement is checked by a property. A permission has an open point instead, with an example of each
   * option.
   */
  readonly kind: 'requirement' | 'permission';
  readonly section: string;
  readonly text: string;
  readonly rule: keyof Rules;
  readonly point?: PointId;
  readonly option?: OptionGroup;
  readonly edition?: Edition;
}

type Limits = Pick<Clause, 'option' | 'edition'>;

const description = 'XSH _exit, Description';
const consequences = 'XSH _exit, Consequences of Process Termination';
const xsi: Limits = { option: 'XSI' };

function shall(section: string, rule: string, text: string, limits: Limits = {}): Clause {
  return { kind: 'requirement', section, text, rule: rule as keyof Rules, ...limits };
}

function may(section: string, rule: string, point: PointId, text: string, limits: Limits = {}): Clause {
  return { ...shall(section, rule, text, limits), kind: 'permission', point };
}

// prettier-ignore
const catalogue = {
  'status-low-byte': shall(description, 'reportedValue', 'wait and waitpid give the low 8 bits of the exit value.'),
  'status-full-value': shall(description, 'reportedValue', "waitid and SIGCHLD's siginfo give the whole exit value."),
  'exits-equivalent': shall(description, '_Exit', '_Exit does just what _exit does.'),
  'no-atexit': shall(description, '_exit', '_exit runs no function registered with atexit (nor, from 2024, with at_quick_exit).'),
  'no-signal-handlers': shall(description, 'dropSignals', 'A process that is terminating runs no signal handler.'),
  'no-flush': shall(description, '_exit', '_exit flushes no stream.'),
  'streams-may-close': may(description, '_exit', 'streams-closed', '_exit may close open streams without flushing them.'),
  'caller-terminated': shall(description, 'endThreads', '_exit does not return: the whole process ends, with every thread.'),
  'any-cause': shall(consequences, 'terminate', 'The consequences are the same whatever ended the process.'),

  'descriptors-closed': shall(consequences, 'closeDescriptors', 'Every file descriptor is closed.'),
  'record-locks-removed': shall(`${consequences}; XSH close`, 'removeRecordLocks', "Closing the descriptors removes the process's record locks, and no others."),
  'directory-streams-closed': shall(consequences, 'closeDirectoryStreams', 'Every directory stream is closed.'),
  'conversion-descriptors-closed': shall(consequences, 'closeConversionDescriptors', 'Every conversion descriptor is closed.'),
  'catalog-descriptors-closed': shall(consequences, 'closeCatalogDescriptors', 'Every message catalog descriptor is closed.'),

  'status-discarded': shall(consequences, 'leaveNoZombie', 'A parent that ignores SIGCHLD or has set SA_NOCLDWAIT gets no status.', xsi),
  'no-zombie': shall(consequences, 'leaveNoZombie', 'If the parent ignores SIGCHLD or has set SA_NOCLDWAIT, the lifetime of the child ends at once.', xsi),
  'nocldwait-may-signal': may(consequences, 'leaveNoZombie', 'nocldwait-sigchld', 'A parent with SA_NOCLDWAIT may be sent SIGCHLD.', xsi),
  'blocked-wait-echild': shall(consequences, 'wakeForVanishedChild', "If the parent wants no zombies, its blocked wait fails with ECHILD once no child that it waits for is left.", xsi),

  'status-generated': shall(consequences, 'becomeZombie', 'Unless the parent wants no zombies, status information is made, and says how the process ended.'),
  'zombie': shall(consequences, 'becomeZombie', 'The process becomes a zombie, whose status the parent can obtain for as long as it lasts.'),
  'reaping-ends-lifetime': shall(consequences, 'consumeStatus', "The zombie's lifetime ends when the parent obtains the status, unless with WNOWAIT."),
  'blocked-waiter-served': shall(consequences, 'wakeParent', "One of the parent's threads that are blocked waiting for it obtains the status and returns."),
  'wnowait-may-share': may(consequences, 'resume', 'wnowait-waiters', 'Threads that wait with WNOWAIT may obtain the status too.'),
  'sigchld-sent': shall(consequences, 'signalParent', 'The parent is sent SIGCHLD.'),

  'children-survive': shall(consequences, 'reparentChildren', 'Termination does not by itself end the children.'),
  'children-inherited': shall(consequences, 'reparentChild', 'A system process becomes the parent of all children, live or zombie.'),
  'segments-detached': shall(consequences, 'detachSegments', 'Each attached shared memory segment is detached, and its shm_nattch falls.', xsi),
  'semadj-applied': shall(consequences, 'applySemadj', "Each semadj value is added to its semaphore's semval.", xsi),
  'foreground-hangup': shall(consequences, 'hangUpForeground', "If it is a controlling process, each member of its terminal's foreground group is sent SIGHUP."),
  'terminal-released': shall(consequences, 'releaseTerminal', 'If it is a controlling process, its session loses the terminal, which another can then acquire.'),
  'orphaned-group-signalled': shall(consequences, 'linkRemoved', 'If the exit orphans a group that has a stopped member, each member is sent SIGHUP and then SIGCONT.'),
  'regrouping-may-signal': may('XSH _exit, Rationale', 'regroup', 'regroup-signals', 'SIGHUP and SIGCONT may also be sent when setsid or setpgid orphans a group that has a stopped member.'),

  'named-semaphores-closed': shall(consequences, 'closeNamedSemaphores', 'Every named semaphore is closed, as by sem_close.'),
  'unnamed-semaphores-destroyed': shall(consequences, 'destroyUnnamedSemaphores', 'Every open unnamed semaphore is destroyed, as by sem_destroy.', { edition: '2024' }),
  'memory-locks-removed': shall(consequences, 'removeMemoryLocks', "The process's memory locks are removed.", { option: 'ML' }),
  'other-memory-locks-kept': shall(consequences, 'removeMemoryLocks', 'Locks that other processes hold on the same pages stay.', { option: 'ML' }),
  'mappings-removed': shall(consequences, 'removeMappings', "Every memory mapping is unmapped, before the process's lifetime ends."),
  'typed-memory-unmapped': shall(consequences, 'unmapTypedMemory', 'Every block of typed memory is unmapped, as by munmap.', { option: 'TYM' }),
  'queues-closed': shall(consequences, 'closeQueues', 'Every message queue descriptor is closed, as by mq_close.', { option: 'MSG' }),
  'io-may-be-cancelled': may(consequences, 'abandonIO', 'aio-cancel', 'Outstanding asynchronous I/O may be cancelled.'),
  'io-completes': shall(consequences, 'completeWrite', 'I/O that is not cancelled completes as if the process had not ended.'),
  'io-notification-suppressed': shall(consequences, 'completeWrite', 'I/O that completes after its process has ended sends no signal.'),
  'io-may-block-exit': may(consequences, 'abandonIO', 'late-write', 'The exit may wait for I/O that is not cancelled.'),
  'no-thread-cleanup': shall(consequences, 'endThreads', 'The threads run no cancellation cleanup handler and no data destructor.'),
  'trace-streams-shut-down': shall(consequences, 'shutDownTraceStreams', 'The trace streams that a trace controller created are shut down.', { option: 'TRC', edition: '2017' }),
  'event-names-may-go': may(consequences, 'shutDownTraceStreams', 'event-names', 'The event names of those trace streams may be deallocated.', { option: 'TRC', edition: '2017' }),

  // Other pages of the standard, as far as termination depends on them.
  'exit-runs-atexit': shall('XSH exit', 'exit', 'exit, and a return from main, run the atexit functions and flush the streams first.'),
  'last-thread-exits': shall('XSH pthread_exit', 'pthread_exit', 'pthread_exit ends one thread, with its handlers; after the last, the process ends as by exit(0).'),
  'fork-inheritance': shall('XSH fork', 'fork', 'A child shares group, session and open resources, but gets no lock, semadj or pending signal.'),
  'zombie-is-a-process': shall('XSH kill; XBD 3 Process Lifetime', 'kill', 'A process can be named, and signalled, until its lifetime ends.'),
  'signal-actions': shall('XSH 2.4 Signal Concepts', 'deliverSignal', 'A signal that is not blocked is caught, is ignored, or terminates, stops or continues the process.'),
  'orphaned-stop-discarded': shall('XSH 2.4.3 Signal Actions', 'takeDefaultAction', 'SIGTSTP does not stop a member of an orphaned group.'),
  'wait-selects-children': shall('XSH wait; XSH waitid', 'wait', 'A wait reports a selected child that has status, and gives ECHILD only if none is selected.'),
  'wait-clears-sigchld': shall('XSH wait', 'clearPendingSigchld', "wait and waitpid take a blocked, pending SIGCHLD away, unless it stands for another child's status too."),
  'groups-and-sessions': shall('XSH setpgid; XSH setsid', 'setpgid', 'A group lies within one session, and a session leader stays in its own group.'),
  'controlling-terminal': shall('XBD 11.1.3; XSH tcsetpgrp', 'ctty', 'A session has at most one terminal, and a terminal one session, whose groups alone can be its foreground.'),
  'abort-terminates': shall('XSH abort', 'abort', 'abort ends the process by SIGABRT, even if that is blocked or ignored, or its handler returns. It runs no atexit function.'),
  'fault-terminates': shall('XSH 2.4 Signal Concepts; XBD signal.h', 'crash', 'An invalid memory access raises SIGSEGV, which by default ends the whole process.'),
  'spinner-takes-signals': shall('XSH 2.4 Signal Concepts', 'spin', 'A thread that makes no call is still stopped and ended with its process.'),
  'handler-interrupts': shall('XSH sigaction; XSH 2.4.4 Signal Effects on Other Functions', 'interruptCall', 'A blocked call gives EINTR if, and only if, a handler without SA_RESTART interrupts it. Locking a mutex is never interrupted.'),
  'broken-pipe': shall('XSH write', 'writePipe', 'A write to a pipe that no process has open for reading gives EPIPE, and its thread is sent SIGPIPE.'),
  'pipe-data-kept': shall('XSH read; XSH close', 'takeByte', "A pipe's data outlives its writer: each byte is read once, and end-of-file comes only after the last."),
  'master-hangup': shall('XSH close', 'disconnect', "The last close of a pseudo-terminal's master, at an exit too, sends SIGHUP to the controlling process.", xsi),
  'child-times-counted': shall('XSH times', 'addChildTimes', "A child's times, with those of the children that it waited for, are added to its parent's when a wait reports its end, and not otherwise."),
  'mutex-owner-died': shall('XSH pthread_mutex_lock', 'releaseMutexes', 'If a process ends while one of its threads owns a robust mutex, the next locker gets it, with EOWNERDEAD.'),
  'ended-thread-may-release': may('XSH pthread_mutex_lock', 'abandonMutexes', 'ended-owner', 'The next locker may also get EOWNERDEAD when only the owning thread ends.'),
  'exec-keeps': shall('XSH exec', 'exec', 'exec keeps the children, descriptors, record locks, semadj values, terminal, times, mask, and pending and ignored signals.'),
  'exec-drops': shall('XSH exec', 'dropImage', 'exec ends the other threads and drops handlers, atexit functions, buffers, mappings, memory locks, attachments, semaphores and queues, running nothing.'),
  'exec-fixes-group': shall('XSH setpgid', 'setpgidAfterExec', 'A parent cannot move a child that has called exec: setpgid gives EACCES.'),
  'locked-pages-busy': shall('XSH msync', 'locked', 'msync with MS_INVALIDATE gives EBUSY for a page that the caller has locked, and not for one that nobody has.', { option: 'ML' }),
  'segment-id-removed': shall('XSH shmctl', 'isSegmentRemoved', "After IPC_RMID no call finds the segment's ID, even while it is attached.", xsi),
  'resource-calls': shall('XSH, the page of each call', 'setlk', 'A resource is held from the call that takes it, against all others, until it is released.'),
} satisfies Record<string, Clause>;

export type ClauseId = keyof typeof catalogue;

export const clauses: Readonly<Record<ClauseId, Clause>> = catalogue;
export const clauseIds = Object.keys(catalogue) as ClauseId[];

/** What the page mentions and the specification leaves out. */
export const notModelled: readonly { subject: string; reason: string }[] = [
  {
    subject: 'core files',
    reason: 'the rationale describes them, but the standard requires nothing of them',
  },
];
