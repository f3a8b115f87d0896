/** Why each numbered point is open, what became of its other parts, and what wording would close it. */
import type { PointId } from '../spec/open-points';

/** A further question under the same number. It is a point of its own, or else `answer` says why not. */
export interface Part {
  readonly question: string;
  readonly points?: readonly PointId[];
  readonly answer?: string;
}

export interface Note {
  readonly problem: string;
  /** A proposal of ours, for a defect report. */
  readonly action: string;
  readonly parts?: readonly Part[];
  /** Why no trace can tell the readings apart. */
  readonly noWitness?: string;
}

// prettier-ignore
export const notes: Partial<Record<PointId, Note>> = {
  'zombie-link': {
    problem: 'A process belongs to its group until its lifetime ends, so by the definitions a zombie whose parent is outside still keeps the group from being orphaned. The group is then orphaned by a wait, which owes no signals, and a stopped member stays stopped. The rationale wants such a job to be resumed.',
    action: 'Say that a process which has terminated is disregarded in deciding whether a group is orphaned.',
  },
  'parent-id': {
    problem: "The _exit page hands the children to a system process at termination. The definition of the parent process ID keeps the creator as parent until the creator's lifetime ends, which is only when it is waited for.",
    action: 'Change the definition of the parent process ID so that it changes when the parent terminates.',
  },
  'semadj-range': {
    problem: 'Other processes can move a semaphore after an operation with SEM_UNDO. Adding semadj at exit can then give a value below zero or above the maximum, and the _exit page has no rule for either.',
    action: 'Say that a result outside the range of semval is replaced by the nearest value within it.',
  },
  'double-attach': {
    problem: 'Each shmat raises shm_nattch by one, but the _exit page lowers it by one for each attached segment. For a segment that is attached twice, the count then never returns to zero.',
    action: 'Say that shm_nattch is decremented once for each attachment.',
  },
  'unnamed-semaphore': {
    problem: 'The 2024 edition destroys the unnamed semaphores that are open in the process, but an unnamed semaphore is never opened. If one that was inherited counts, a child that exits destroys it under its parent.',
    action: 'Say that a process-shared unnamed semaphore is not destroyed while another process can still use it.',
  },
  'exit-256': {
    problem: 'Only the low 8 bits of the exit value reach wait, yet the wait page allows a status word of 0 only for an exit value of 0. After _exit(256) one of the two has to give way.',
    action: 'Say on the wait page that the status word is 0 whenever the low 8 bits of the exit value are.',
    noWitness: 'The readings differ only in the raw status word. A trace holds what the macros decode from it, which is "exited 0" under both.',
  },
  'status-order': {
    problem: 'The consequences are a list with no order. A parent whose wait has returned may therefore still meet the locks, semaphore values and attachments of the dead child, although programs count on their being gone.',
    action: 'Require every resource to be released before the status becomes available.',
    parts: [{ question: 'In which order are two resources released?', answer: 'In any. The search over pairs of consequences shows which of these orders can be seen.' }],
  },
  'sigchld-order': {
    problem: 'The _exit page does not order the SIGCHLD after the status. A handler that polls with WNOHANG may find nothing, and no second signal will come.',
    action: 'Require the status to be available before SIGCHLD is generated.',
  },
  'terminal-order': {
    problem: 'The SIGHUP goes to the foreground group of the terminal that the process controls. The same exit closes its descriptors and takes the terminal from the session. If either comes first, nobody is left to signal.',
    action: 'Say that the controlling process and the foreground group are determined as termination begins.',
    parts: [{ question: 'What if closing the last descriptor loses the terminal?', answer: 'The effect is that of the literal reading. It has no witness of its own, since the terminal of a trace always stays open outside it.' }],
  },
  'signal-order': {
    problem: 'The _exit page orders the sending of the two signals, but pending signals are delivered in no fixed order. A job can run its SIGCONT handler as though it had been resumed by its shell, and only then be hung up.',
    action: 'Say whether the order applies to delivery too, or note that applications cannot rely on it.',
    parts: [{ question: 'A foreground group that the same exit orphans is owed SIGHUP twice. Does a member see one or two?', points: ['repeated-signal'] }],
  },
  'racing-terminations': {
    problem: 'Termination takes time, and the _exit page names no moment from which its cause is fixed.',
    action: 'Say that the first cause of termination fixes the status and ends every thread, before any consequence.',
    parts: [
      { question: 'Which of two threads that call _exit at once wins?', answer: 'Whichever begins first, so either value can be reported under both readings.' },
      { question: 'When do the other threads stop?', answer: 'Before any consequence, under both readings. Threads that run on are not modelled as a reading, and have no witness.' },
    ],
  },
  'pending-stop': {
    problem: 'The signals are owed only if a member is stopped when the group is orphaned. A member whose SIGSTOP is still on its way stops just afterwards, with nobody left to continue it.',
    action: 'Count a member that has a stop signal pending as stopped, or admit the race in the rationale.',
    parts: [
      { question: 'What if setsid or setpgid orphans the group?', points: ['regroup-signals'] },
      { question: 'What if a process stops in a group that is orphaned already?', answer: 'It stays stopped, under every reading. The property no-orphaned-stopped-group fails in this way, as expected.' },
    ],
  },
  'foreground-continue': {
    problem: "The foreground group is sent SIGHUP alone. If that group was orphaned all along, as the leader's own is, no SIGCONT is owed, and a stopped member keeps its SIGHUP pending for ever.",
    action: 'Permit, or require, a SIGCONT after the SIGHUP to the foreground group.',
  },
  'losing-waiter': {
    problem: 'That a blocked wait fails with ECHILD is spelled out only for a parent that wants no zombies. Nothing is said of a thread whose last child was collected by another thread.',
    action: 'Say that a blocked wait fails with ECHILD as soon as no child that it selects is left.',
    parts: [
      { question: 'What if the child leaves the group that is waited for?', points: ['regrouped-child'] },
      { question: 'What if one of the threads waits with WNOWAIT?', points: ['wnowait-waiters', 'waiter-after-peek'] },
    ],
  },
  'existing-zombie': {
    problem: 'The _exit page covers a child that ends while its parent wants no zombies. It does not cover a parent that changes its mind when the child is a zombie already, or is on its way to being one.',
    action: 'Say that a zombie which exists already is not affected by a change of the action for SIGCHLD.',
    parts: [
      { question: "When is the parent's action read, if it changes during the exit?", answer: 'In the step that makes the status, which can fall anywhere in the exit. Reading it earlier is not modelled as a reading, and has no witness.' },
      { question: 'May the process ID linger, although the lifetime ends "immediately"?', answer: 'Until the step that would have made the status, and no longer. A later sighting breaks the clause no-zombie, so it is a deviation and not a reading.' },
      { question: 'With both SIG_IGN and SA_NOCLDWAIT, may SIGCHLD be sent?', points: ['nocldwait-sigchld', 'ignored-sigchld'], answer: 'Only where both points say so.' },
      { question: 'Is the rule XSI only, as on the _exit page, or for all, as in Status Information?', answer: 'The specification follows the _exit page: with --without XSI, a parent that ignores SIGCHLD may get a zombie or none.' },
    ],
  },
  'inherited-zombie': {
    problem: 'Zombies pass to the system process with the other children, but nothing says that it learns of them. One that sleeps in a wait could leave them for ever.',
    action: 'Say that an inherited zombie is treated as a child that has just terminated.',
    parts: [
      { question: 'Is the adopter sent SIGCHLD?', points: ['adopter-sigchld'] },
      { question: 'Does its own SIG_IGN apply?', points: ['adopter-ignores'] },
      { question: 'Does it ever reap?', answer: 'The standard does not say so. The specification assumes that init does.' },
    ],
  },
  adopter: {
    problem: "The _exit page leaves the system process to the implementation. If it is in the child's session, the child's group is not orphaned by the exit, and a stopped job is not resumed.",
    action: 'Say whether the system process may be in the session of the processes that it inherits.',
    parts: [{ question: 'May it differ between processes, or end itself?', answer: 'Yes, under both readings: the line "P subreaper" makes such an adopter, and its own exit passes the children on.' }],
  },
  'late-write': {
    problem: 'An operation that is not cancelled has to complete, but the exit need not wait for it. Its write can then land after the parent has reaped the process and written to the file itself.',
    action: 'Require such an operation to complete before the status becomes available.',
    parts: [{ question: 'Is the operation cancelled at all?', points: ['aio-cancel'] }],
  },
};
