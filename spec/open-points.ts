/**
 * Where POSIX allows more than one behaviour. `posix` allows every option of a point, unless the text is
 * ambiguous and `intended` names the reading that its rationale has in mind. A `settled` point only seemed
 * open: the text requires its `intended` option, and the other stands for a deviation.
 */
import type { Edition } from './words';

export interface OpenPoint {
  readonly kind: 'implementation-defined' | 'unspecified' | 'ambiguous' | 'settled';
  /** A number that is accepted in place of its ID. */
  readonly number?: number;
  readonly question: string;
  readonly sections: readonly string[];
  readonly options: Readonly<Record<string, string>>;
  readonly intended?: string;
  readonly edition?: Edition;
}

const page = 'XSH _exit';
const signalConcepts = 'XSH 2.4.1 Signal Generation and Delivery';
const controllingTerminal = 'XBD 11.1.3 The Controlling Terminal';
const statusInformation = 'XSH 2.13 Status Information';

const points = {
  'zombie-link': {
    kind: 'ambiguous',
    number: 1,
    question: 'Does a zombie still link its group to its parent outside?',
    sections: [page, 'XBD 3 Orphaned Process Group', 'XBD 3 Process Group Lifetime'],
    options: {
      unlinks: 'A dead member links nothing, so its exit can orphan the group.',
      literal:
        'A zombie is a member like any other; the group is orphaned by the wait, and no signal is owed.',
    },
    intended: 'unlinks',
  },
  'parent-id': {
    kind: 'ambiguous',
    number: 2,
    question: 'When does the parent process ID of an orphan change?',
    sections: [page, 'XBD 3 Parent Process ID'],
    options: {
      'at-termination': 'When the parent terminates.',
      'at-reap': "When the parent's lifetime ends, which may be at a later wait.",
    },
    intended: 'at-termination',
  },
  'semadj-range': {
    kind: 'unspecified',
    number: 3,
    question: 'What if adding semadj takes semval out of its range?',
    sections: [page, 'XSH semop'],
    options: { clamp: 'The value stops at the end of its range.', skip: 'The value stays as it was.' },
  },
  'double-attach': {
    kind: 'ambiguous',
    number: 4,
    question: 'A process that attached one segment twice ends. How far does shm_nattch fall?',
    sections: [page, 'XSH shmat'],
    options: { 'per-attachment': 'By one for each attachment.', 'per-segment': 'By one in all.' },
    intended: 'per-attachment',
  },
  'unnamed-semaphore': {
    kind: 'ambiguous',
    number: 5,
    edition: '2024',
    question: 'Whose termination destroys a process-shared unnamed semaphore?',
    sections: [page, 'XSH sem_destroy'],
    options: {
      'last-user': 'Only that of the last process that has it.',
      'any-user': 'That of any process that has it, although others still use it.',
    },
  },
  'exit-256': {
    kind: 'ambiguous',
    number: 6,
    question: 'Is the status word 0 after _exit(256)?',
    sections: [page, 'XSH wait'],
    options: {
      'zero-word': 'It is 0, since only the low 8 bits reach wait.',
      'nonzero-word': 'Some other bit is set, since 0 is reserved for an exit value of 0.',
    },
  },
  'status-order': {
    kind: 'unspecified',
    number: 7,
    question: 'Can the status be collected while the process still holds locks and other resources?',
    sections: [page],
    options: {
      'any-order': 'Yes: the consequences have no order.',
      'cleanup-first': 'No: status comes after every release.',
    },
  },
  'sigchld-order': {
    kind: 'unspecified',
    number: 8,
    question: 'Can SIGCHLD arrive before the status is there to collect?',
    sections: [page, 'XSH wait'],
    options: { 'any-order': 'Yes.', 'status-first': 'No: the child is a zombie by then.' },
  },
  'terminal-order': {
    kind: 'ambiguous',
    number: 9,
    question: 'Is SIGHUP still owed if the session loses its terminal first?',
    sections: [page, 'XBD 11.1.3 The Controlling Terminal'],
    options: {
      'role-first': 'Yes: the foreground group is read before the terminal is let go.',
      literal: 'No: by then there is no controlling process and no foreground group.',
    },
    intended: 'role-first',
  },
  'signal-order': {
    kind: 'unspecified',
    number: 10,
    question: 'SIGHUP is sent before SIGCONT. Is it also delivered first?',
    sections: [page, signalConcepts],
    options: {
      'any-order': 'Not always: a SIGCONT handler may run before the SIGHUP acts.',
      'hangup-first': 'Always.',
    },
  },
  'racing-terminations': {
    kind: 'ambiguous',
    number: 11,
    question: 'A process that has begun to exit is killed. Which cause is reported?',
    sections: [page, 'XSH 2.4.3 Signal Actions'],
    options: {
      'first-wins': 'The first, which also ends all threads before any consequence.',
      'last-wins': 'A SIGKILL that comes before the status is made replaces the exit value.',
    },
    intended: 'first-wins',
  },
  'pending-stop': {
    kind: 'ambiguous',
    number: 12,
    question: 'Is a member with a stop signal pending "stopped" when its group is orphaned?',
    sections: [page, signalConcepts],
    options: {
      'not-stopped': 'No: it may stop a moment later, and nobody resumes it.',
      'counts-as-stopped': 'Yes: the group is hung up and continued.',
    },
    intended: 'not-stopped',
  },
  'foreground-continue': {
    kind: 'ambiguous',
    number: 13,
    question:
      "Is a stopped foreground process continued, so that it can take its controlling process's SIGHUP?",
    sections: [page],
    options: { 'hangup-only': 'No: SIGHUP stays pending.', continued: 'Yes: SIGCONT follows the SIGHUP.' },
    intended: 'hangup-only',
  },
  'losing-waiter': {
    kind: 'ambiguous',
    number: 14,
    question: 'Two threads wait for the only child, and one collects it. What of the other?',
    sections: [page, 'XSH wait', statusInformation],
    options: { echild: 'It fails with ECHILD.', 'stays-blocked': 'It stays blocked.' },
    intended: 'echild',
  },
  'existing-zombie': {
    kind: 'unspecified',
    number: 15,
    question: 'What happens to a zombie whose parent only later ignores SIGCHLD or sets SA_NOCLDWAIT?',
    sections: [page, 'XSH sigaction', statusInformation],
    options: { kept: 'It stays until it is waited for.', discarded: 'Its lifetime ends.' },
  },
  'inherited-zombie': {
    kind: 'ambiguous',
    number: 16,
    question: 'Is an adopter that is blocked in a wait woken for a zombie that it inherits?',
    sections: [page],
    options: {
      woken: 'Yes, and so init reaps it.',
      left: 'No: the zombie stays until something else wakes it.',
    },
    intended: 'woken',
  },
  adopter: {
    kind: 'implementation-defined',
    number: 17,
    question: 'Which system process inherits the children?',
    sections: [page],
    options: {
      init: 'init, or an ancestor that asked to be a subreaper.',
      ancestor: 'The nearest living ancestor, which may be in the same session.',
    },
    intended: 'init',
  },
  'late-write': {
    kind: 'unspecified',
    number: 18,
    question: 'Does an exit wait for asynchronous I/O that it did not cancel?',
    sections: [page, 'XSH close'],
    options: { 'exit-waits': 'Yes.', 'outlives-exit': 'No: a write can land after the process is reaped.' },
  },

  'streams-closed': {
    kind: 'implementation-defined',
    question: 'Does _exit close open streams, without flushing them?',
    sections: [page],
    options: { 'left-open': 'No.', closed: 'Yes.' },
  },
  'nocldwait-sigchld': {
    kind: 'implementation-defined',
    question: 'Is SIGCHLD sent to a parent that has set SA_NOCLDWAIT?',
    sections: [page],
    options: { sent: 'Yes.', 'not-sent': 'No.' },
  },
  'aio-cancel': {
    kind: 'implementation-defined',
    question: 'Is an outstanding asynchronous operation cancelled?',
    sections: [page],
    options: { cancelled: 'Yes.', completed: 'No: it runs to its end.' },
  },
  'wnowait-waiters': {
    kind: 'unspecified',
    question: 'Does a thread blocked with WNOWAIT see a status that another blocked thread consumes?',
    sections: [page, statusInformation],
    options: { 'any-order': 'It may.', 'consumer-first': 'Never: only one thread obtains it.' },
  },
  'waiter-after-peek': {
    kind: 'unspecified',
    question:
      'A blocked thread obtains a status with WNOWAIT. Must the other threads that wait for it return too?',
    sections: [page, statusInformation, 'XSH wait'],
    options: {
      served: 'Yes: the status is still there, and a wait blocks only until one is.',
      literal: 'No: only one thread is promised it.',
    },
  },
  'emptied-foreground': {
    kind: 'unspecified',
    question:
      'The foreground group loses its last member, but its ID is still a process ID. Is a new group with that ID, in the same session, in the foreground?',
    sections: ['XBD 11.1.2 Process Groups'],
    options: { kept: 'Yes.', forgotten: 'No.' },
  },
  'event-names': {
    kind: 'unspecified',
    edition: '2017',
    question: "Are the event names of a trace controller's streams deallocated?",
    sections: [page],
    options: { deallocated: 'Yes.', kept: 'No.' },
  },
  'regroup-signals': {
    kind: 'implementation-defined',
    question: 'Is a stopped group that setsid or setpgid orphans sent SIGHUP and SIGCONT?',
    sections: [`${page}, Rationale`],
    options: { 'not-sent': 'No.', sent: 'Yes, as an extension, before or after the move.' },
  },

  'old-status': {
    kind: 'unspecified',
    question: 'Can an uncollected stop or continue still be collected while the process terminates?',
    sections: [page, statusInformation],
    options: { kept: 'Yes, until the new status replaces it.', dropped: 'No.' },
  },
  'adopter-sigchld': {
    kind: 'unspecified',
    question: 'Is an adopter sent SIGCHLD for a zombie that it inherits?',
    sections: [page],
    options: { sent: 'Yes.', 'not-sent': 'No.' },
  },
  'adopter-ignores': {
    kind: 'unspecified',
    question: 'What happens to a zombie that is inherited by an adopter that wants none?',
    sections: [page],
    options: { discarded: 'Its lifetime ends.', kept: 'It stays until it is waited for.' },
  },
  'ignored-sigchld': {
    kind: 'unspecified',
    question: 'Is SIGCHLD generated for a parent that has set it to SIG_IGN and blocks it?',
    sections: [page, 'XSH 2.4.3 Signal Actions'],
    options: { 'not-sent': 'No.', sent: 'Yes, so it can be pending.' },
  },
  'blocked-ignored': {
    kind: 'unspecified',
    question: 'Does a signal that is both blocked and ignored stay pending?',
    sections: [signalConcepts],
    options: { kept: 'Yes.', dropped: 'No.' },
  },
  'default-sigcont': {
    kind: 'unspecified',
    question: 'Does setting SIGCONT to its default action drop a pending instance?',
    sections: ['XSH 2.4.3 Signal Actions'],
    options: { dropped: 'Yes: for a running process the default is to ignore it.', kept: 'No.' },
  },
  'repeated-signal': {
    kind: 'implementation-defined',
    question: 'Is a signal that is sent again while pending, such as a second SIGHUP, delivered twice?',
    sections: [signalConcepts],
    options: { merged: 'No.', queued: 'Yes.' },
  },
  'merged-siginfo': {
    kind: 'unspecified',
    question: 'Which report does the handler get when two SIGCHLDs merge?',
    sections: [signalConcepts],
    options: { first: 'The first.', latest: 'The latest.' },
  },
  'continue-sigchld': {
    kind: 'unspecified',
    question: 'Is the parent sent SIGCHLD when a child is continued?',
    sections: ['XSH sigaction'],
    options: { sent: 'Yes.', 'not-sent': 'No.' },
  },
  'handler-with-zombie': {
    kind: 'unspecified',
    question: 'Does installing a SIGCHLD handler raise the signal for a zombie that exists already?',
    sections: ['XSH 2.4.3 Signal Actions'],
    options: { silent: 'No.', raised: 'Yes.' },
  },
  'waitid-sigchld': {
    kind: 'unspecified',
    question: 'Does waitid take a pending SIGCHLD away, as wait and waitpid must?',
    sections: ['XSH waitid', 'XSH wait'],
    options: { kept: 'No.', cleared: 'Yes.' },
  },
  'regrouped-child': {
    kind: 'unspecified',
    question: 'Does a blocked wait for a group notice that a child has left or joined it?',
    sections: ['XSH wait'],
    options: { unnoticed: 'Not until something else wakes it.', noticed: 'Yes.' },
  },
  'stopped-waiter': {
    kind: 'unspecified',
    question: "Can a stopped process's blocked call take a status, a lock or a semaphore?",
    sections: ['XSH 2.4.3 Signal Actions'],
    options: { waits: 'Not until the process is continued.', served: 'Yes.' },
  },
  'other-session-ids': {
    kind: 'implementation-defined',
    question: 'Do getpgid and getsid answer for a process in another session?',
    sections: ['XSH getpgid', 'XSH getsid'],
    options: { answered: 'Yes.', refused: 'No: EPERM.' },
  },
  'earlier-members': {
    kind: 'unspecified',
    question: 'Do processes that were in a session before its leader acquired a terminal get that terminal?',
    sections: [controllingTerminal],
    options: { included: 'Yes: it belongs to the session.', 'left-out': 'No: only fork passes it on.' },
  },
  'two-errors': {
    kind: 'unspecified',
    question: 'Which error is given when several apply to one call?',
    sections: ['XSH 2.3 Error Numbers'],
    options: {
      target: 'The first: that of the flags, else of the target, else of the group or the limit.',
      group: 'A later one, such as EPERM for the group.',
    },
  },
  'lock-deadlock': {
    kind: 'unspecified',
    question: 'Is a cycle of processes waiting for record locks detected?',
    sections: ['XSH fcntl'],
    options: { detected: 'Yes: EDEADLK.', undetected: 'No: they block.' },
  },
  'terminal-refusal': {
    kind: 'implementation-defined',
    question: 'Which error tells a process that it cannot have a terminal?',
    sections: [controllingTerminal],
    options: { eperm: 'EPERM.', other: 'Any other, for which EINVAL stands.' },
  },
  'terminal-repeat': {
    kind: 'implementation-defined',
    question: 'What if a controlling process asks again for the terminal that it has?',
    sections: [controllingTerminal],
    options: { granted: 'It succeeds, and nothing changes.', refused: 'It fails, and nothing changes.' },
  },
  'revoked-terminal': {
    kind: 'unspecified',
    question: 'What does a member of a session get from its terminal once the controlling process has ended?',
    sections: [controllingTerminal],
    options: {
      enotty: 'ENOTTY, as any process that it does not control.',
      denied: 'Access is denied, as after a disconnect: any other error, for which EIO stands.',
    },
  },
  'semaphore-limits': {
    kind: 'implementation-defined',
    question: 'How large can semval and semadj be?',
    sections: ['XSH semop', 'XSH semctl'],
    options: {
      usual: 'semval reaches 32767, and semadj fits a short.',
      any: 'Each has some fixed limit of 255 or more, and semval fits an unsigned short.',
    },
  },
  'closed-while-reading': {
    kind: 'unspecified',
    question: 'What happens to a blocked read when another thread closes its descriptor?',
    sections: ['XSH close'],
    options: { 'reads-on': 'It goes on.', fails: 'It fails with EBADF.' },
  },
  'abort-streams': {
    kind: 'unspecified',
    question: 'Does abort close, and so flush, the open streams?',
    sections: ['XSH abort'],
    options: { left: 'No.', flushed: 'Yes.' },
  },
  'disconnect-continue': {
    kind: 'unspecified',
    question:
      'After the last close of a master, does SIGCONT follow the SIGHUP to the controlling process, and the later one to the foreground?',
    sections: ['XSH close', 'XBD 11.1.10 Modem Disconnect'],
    options: { 'hangup-only': 'No.', continued: 'Yes.' },
  },
  'disconnected-terminal': {
    kind: 'unspecified',
    question: 'Does a terminal still serve its session after the last close of its master?',
    sections: ['XBD 11.1.10 Modem Disconnect'],
    options: {
      usable: 'Yes, for job control.',
      denied: 'No: calls on it fail, and its controlling process may take another.',
    },
  },
  'peeked-times': {
    kind: 'unspecified',
    question: "Are a child's times counted when waitid reports it with WNOWAIT?",
    sections: ['XSH times', 'XSH waitid'],
    options: { uncounted: 'No: only when its status is consumed.', counted: 'Yes, and not again.' },
  },
  'ended-owner': {
    kind: 'unspecified',
    question:
      'What becomes of a robust mutex whose owning thread ends, or calls exec, while its process lives on?',
    sections: ['XSH pthread_mutex_lock'],
    options: {
      released: 'The next locker gets EOWNERDEAD.',
      held: 'It stays locked until the process ends.',
    },
  },
  'exec-ignored-sigchld': {
    kind: 'unspecified',
    question: 'Does SIGCHLD stay ignored across exec?',
    sections: ['XSH exec'],
    options: { ignored: 'Yes.', default: 'No: its action is the default.' },
  },
  'exec-child-flags': {
    kind: 'unspecified',
    question: 'Do SA_NOCLDWAIT and SA_NOCLDSTOP outlast an exec?',
    sections: ['XSH exec'],
    options: { cleared: 'No: they go with the action.', kept: 'Yes, as attributes of the process.' },
  },
  'locked-by-another': {
    kind: 'unspecified',
    question: 'Does msync with MS_INVALIDATE give EBUSY for a page that only another process has locked?',
    sections: ['XSH msync'],
    options: { unseen: 'No.', busy: 'Yes.' },
  },

  'only-zombies': {
    kind: 'settled',
    question: 'What does waitid without WEXITED do when every child that it selects is a zombie?',
    sections: ['XSH waitid'],
    options: {
      echild:
        'It fails with ECHILD. The text forbids that, since a zombie is a child still to be waited for.',
      waits: 'It finds nothing to report.',
    },
    intended: 'waits',
  },
  'removed-segment': {
    kind: 'settled',
    question: 'Does the ID of a segment still work between IPC_RMID and the last detach?',
    sections: ['XSH shmctl'],
    options: {
      usable: 'Yes. The text forbids that, since IPC_RMID takes the ID out of the system.',
      invalid: 'No: EINVAL.',
    },
    intended: 'invalid',
  },
} as const satisfies Record<string, OpenPoint>;

export type PointId = keyof typeof points;
export type OptionOf<P extends PointId> = keyof (typeof points)[P]['options'] & string;

export const openPoints: Readonly<Record<PointId, OpenPoint>> = points;
/** The IDs that a flag or a model may name. */
export const acceptedPointIds = Object.keys(points) as PointId[];
/** The points that are open. */
export const pointIds = acceptedPointIds.filter((id) => openPoints[id].kind !== 'settled');
