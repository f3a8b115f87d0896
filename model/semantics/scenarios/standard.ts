/**
 * Small worlds to search exhaustively. Each flag that a process can vary multiplies the states, so a
 * scenario has only the calls that one part of the page needs; random exploration mixes them all.
 */
import { fork, type Scenario } from './scenario';

const exit = 'P _exit 0';
const stop = 'P kill Q SIGSTOP';
const killed = 'P kill P SIGKILL';
const regroup = ['P setpgid Q G', 'P setsid'];

/** One or two processes take, share and release a resource, and end in either way. */
function resource(id: string, description: string, maxCalls: number, calls: string[]): Scenario {
  return { id, description, processes: 2, maxCalls, calls: [fork, exit, killed, ...calls] };
}

// prettier-ignore
const scenarios: readonly Scenario[] = [
  {
    id: 'job-control',
    description: 'Groups and sessions are formed, stopped, continued and orphaned.',
    processes: 4, maxCalls: 7, compared: [2, 3], deep: { processes: 5, maxCalls: 9 }, closed: { standard: 3, deep: 4 },
    calls: [fork, ...regroup, stop, 'P kill Q SIGCONT', exit, 'P waitpid any WNOHANG'],
  },
  {
    id: 'stranded-jobs',
    description: 'The ways of being left stopped in an orphaned group.',
    processes: 3, maxCalls: 6, showsFailures: true,
    calls: [fork, ...regroup, stop, exit],
  },
  {
    id: 'hang-up',
    description: 'Members of an orphaned group catch SIGHUP and SIGCONT, and live to tell.',
    processes: 3, maxCalls: 7,
    calls: [fork, 'P setpgid P P', 'P kill P SIGSTOP', 'P sigaction SIGHUP catch', 'P sigaction SIGCONT catch', exit, 'P wait'],
  },
  {
    id: 'terminal',
    description: 'A controlling process ends, with jobs in the foreground and the background.',
    processes: 3, maxCalls: 6,
    calls: [fork, 'P setsid', 'P setpgid P P', 'P ctty T', 'P tcsetpgrp T G', 'P tcgetpgrp T', 'P kill P SIGSTOP', exit, killed],
  },
  {
    id: 'foreground-id',
    description: 'The foreground group loses its last member, whose ID then names a new group or session.',
    processes: 2, maxCalls: 7, compared: [0, 2],
    calls: [fork, 'P ctty T', 'P setpgid P G', 'P tcsetpgrp T P', 'P setsid', 'P tcgetpgrp T'],
  },
  {
    id: 'status',
    description: 'Every way of ending, and every way of asking how.',
    processes: 3, maxCalls: 5,
    calls: [fork, 'P _exit 0x101', 'P _Exit 0x102', 'P exit 3', 'P kill Q SIGTERM', 'P kill Q 0', 'P wait', 'P waitid Q WEXITED', 'P waitid any WEXITED WNOHANG WNOWAIT', 'P sigaction SIGCHLD catch'],
  },
  {
    id: 'no-zombies',
    description: 'A parent ignores SIGCHLD or sets SA_NOCLDWAIT, before or after a child ends.',
    processes: 3, maxCalls: 6,
    calls: [fork, exit, 'P sigaction SIGCHLD ignore', 'P sigaction SIGCHLD catch SA_NOCLDWAIT', 'P wait', 'P waitpid Q'],
  },
  {
    id: 'sigchld',
    description: 'SIGCHLD is blocked, caught, merged and cleared.',
    processes: 3, maxCalls: 7,
    calls: [fork, 'P _exit 1', 'P sigaction SIGCHLD catch', 'P block SIGCHLD', 'P unblock SIGCHLD', 'P sigpending', 'P waitpid any WNOHANG'],
  },
  {
    id: 'stop-reports',
    description: 'Stops and continues are reported, and replaced by later changes.',
    processes: 2, maxCalls: 7,
    calls: [fork, 'P setpgid P P', 'P kill Q SIGTSTP', stop, 'P kill Q SIGCONT', 'P kill Q SIGKILL', exit, 'P waitpid any WUNTRACED WCONTINUED', 'P waitid group:G WSTOPPED WNOHANG'],
  },
  {
    id: 'signals',
    description: 'A signal is caught, ignored, blocked or left pending as its process ends.',
    processes: 2, maxCalls: 6,
    calls: [fork, 'P kill Q SIGTERM', 'P sigaction SIGTERM catch', 'P sigaction SIGTERM ignore', 'P block SIGTERM', 'P unblock SIGTERM', 'P sigpending', exit],
  },
  {
    id: 'adoption',
    description: 'Live children and zombies pass to init or to a subreaper that may be waiting.',
    processes: 4, maxCalls: 7,
    calls: [fork, 'P subreaper', exit, 'P wait', 'P getppid'],
  },
  {
    id: 'adopted-jobs',
    description: 'A subreaper in the same session keeps a stopped group from being orphaned.',
    processes: 3, maxCalls: 7,
    calls: [fork, 'P subreaper', 'P setpgid P P', 'P kill P SIGSTOP', exit],
  },
  {
    id: 'threads',
    description: 'Several threads wait for one child, exit at once, or leave one by one.',
    processes: 2, threads: 2, maxCalls: 6,
    calls: [fork, 'P thread t', 'P _exit 1', 'P exit 2', 'P pthread_exit', 'P kill Q SIGKILL', 'P wait', 'P waitid any WEXITED WNOWAIT', 'P sigaction SIGCHLD catch'],
  },
  {
    id: 'thread-masks',
    description: 'Threads with different masks come and go while signals are sent.',
    processes: 1, threads: 2, maxCalls: 6,
    calls: ['P thread t', 'P pthread_exit', 'P block SIGCONT', 'P block SIGTERM', 'P kill P SIGCONT', 'P kill P SIGTERM', 'P sigpending'],
  },
  {
    id: 'handlers',
    description: 'What each way of ending runs: atexit functions, flushing, cleanup handlers, destructors.',
    processes: 1, threads: 2, maxCalls: 6,
    calls: ['P thread t', 'P atexit', 'P at_quick_exit', 'P fputs', 'P pthread_cleanup_push', 'P pthread_setspecific', exit, 'P _Exit 0', 'P exit 0', 'P return 0', 'P quick_exit 0', 'P pthread_exit', killed],
  },
  resource('descriptors', 'Pipes and locked descriptions, shared through fork.', 7, ['P pipe X', 'P close X.w', 'P read X', 'P ofd_setlk L', 'P wait']),
  {
    id: 'locks',
    description: 'Memory locks on a shared page, and a record lock with waiters.',
    processes: 3, maxCalls: 6,
    calls: [fork, exit, killed, 'P mmap R', 'P mlock R', 'P munlock R', 'P setlk F', 'P setlkw F', 'P unlock F', 'P getlk F', 'P wait'],
  },
  resource('memory', 'Mappings of an unlinked object, mlockall and typed memory.', 6, ['P mmap R', 'P munmap R', 'P shm_unlink R', 'P mlockall', 'P typed_mmap Y']),
  resource('segments', 'A System V segment is attached, detached and removed.', 6, ['P shmat M', 'P shmdt M', 'P shm_rmid M', 'P shm_nattch M']),
  resource('semadj', 'Semaphore operations are undone, within and out of range.', 6, ['P semop S 1 SEM_UNDO', 'P semop S -1 SEM_UNDO', 'P semop S -1', 'P setval S 1', 'P semval S']),
  resource('semaphores', 'Named semaphores, unlinked while open, and unnamed ones.', 6, ['P sem_open N', 'P sem_close N', 'P sem_unlink N', 'P sem_init U', 'P sem_post U']),
  resource('queues', "A message queue's notification slot.", 6, ['P mq_open Q', 'P mq_close Q', 'P mq_notify Q']),
  resource('tables', 'Directory streams, conversion and catalog descriptors, and trace streams.', 5, ['P opendir D', 'P iconv_open I', 'P catopen C', 'P posix_trace_create Z']),
  resource('async-io', 'A write or a read is outstanding as its process ends.', 6, ['P aio_write W SIGTERM', 'P write W', 'P pipe X', 'P aio_read X', 'P wait']),
  {
    id: 'abnormal-endings',
    description: 'A process aborts or faults, with the signal caught, ignored or blocked.',
    processes: 2, maxCalls: 4,
    calls: [fork, 'P abort', 'P crash', 'P sigaction SIGABRT catch', 'P sigaction SIGABRT ignore', 'P block SIGABRT', 'P sigaction SIGSEGV catch', 'P atexit', 'P fputs', 'P wait'],
  },
  {
    id: 'spinning',
    description: 'A thread that makes no call is stopped, killed or ended by another thread.',
    processes: 2, threads: 2, maxCalls: 4,
    calls: [fork, 'P thread t', 'P spin', stop, 'P kill Q SIGINT', exit],
  },
  {
    id: 'own-group',
    description: "A parent waits for its own group, while it and its children move.",
    processes: 3, maxCalls: 5,
    calls: [fork, 'P setpgid Q Q', exit, 'P waitpid own'],
  },
  {
    id: 'interruptions',
    description: 'Blocked calls meet a handler with or without SA_RESTART.',
    processes: 2, maxCalls: 5,
    calls: [fork, 'P sigaction SIGUSR1 catch NO_RESTART', 'P sigaction SIGUSR1 catch', 'P kill Q SIGUSR1', 'P wait', 'P semop S -1', 'P mutex_lock M', exit],
  },
  {
    id: 'broken-pipes',
    description: 'A pipe is written while its readers and writers end.',
    processes: 2, maxCalls: 6, compared: [0, 2],
    calls: [fork, exit, 'P pipe X', 'P close X.r', 'P close X.w', 'P write X.w', 'P read X', 'P block SIGPIPE', 'P unblock SIGPIPE'],
  },
  {
    id: 'masters',
    description: "The holders of a pseudo-terminal's master close it or end.",
    processes: 2, maxCalls: 6,
    calls: [fork, exit, 'P openpt T', 'P close T.master', 'P setsid', 'P ctty T', 'P tcgetpgrp T'],
  },
  {
    id: 'times',
    description: 'Processor time passes to a parent that waits, and to no other.',
    processes: 3, maxCalls: 7,
    calls: [fork, exit, 'P burn', 'P wait', 'P childtimes'],
  },
  {
    id: 'mutexes',
    description: 'The owner of a robust mutex ends, as a thread or as a process.',
    processes: 2, threads: 2, maxCalls: 5,
    calls: [fork, 'P thread t', 'P mutex_lock M', 'P mutex_unlock M', 'P pthread_exit', 'P exec', exit],
  },
  {
    id: 'exec',
    description: 'A process calls exec with handlers and an attachment, which it drops.',
    processes: 2, maxCalls: 4,
    calls: [fork, 'P exec', exit, 'P exit 0', 'P atexit', 'P shmat M', 'P shm_nattch M', 'P sigaction SIGTERM catch', 'P kill P SIGTERM', 'P setpgid Q Q'],
  },
  resource('exec-and-exit', 'What exec keeps is given back by the exit.', 6, ['P exec', 'P semop S 1 SEM_UNDO', 'P semval S', 'P setlk F', 'P getlk F']),
  resource('locked-pages', 'Two processes lock a page, and msync tells whether it is locked.', 5, ['P mmap R', 'P mlock R', 'P locked R']),
  {
    id: 'endless-jobs',
    description: 'Jobs are stopped, continued, orphaned and waited for, without end.',
    processes: 2, maxCalls: Infinity, liveness: true,
    calls: [fork, 'P setpgid P P', stop, 'P kill Q SIGCONT', 'P sigaction SIGHUP ignore', exit, 'P wait'],
  },
  {
    id: 'endless-waits',
    description: 'Processes wait for children, a lock and a pipe, without end.',
    processes: 2, maxCalls: Infinity, liveness: true,
    calls: [fork, exit, 'P wait', 'P sigaction SIGCHLD ignore', 'P setlkw F', 'P unlock F', 'P pipe X', 'P close X.w', 'P read X'],
  },
  {
    id: 'endless-io',
    description: 'An exit waits for I/O while another process waits for its semaphore.',
    processes: 2, maxCalls: 8, liveness: true,
    calls: [fork, exit, 'P aio_write W', 'P setval S 1', 'P semop S -1 SEM_UNDO'],
  },
];

/**
 * These scenarios have infinitely many states, because a count is unbounded: attachments, semadj, bytes, CPU time
 * or abandoned reads.
 */
const counting = ['segments', 'semadj', 'broken-pipes', 'times', 'exec', 'exec-and-exit', 'async-io'];
/** These scenarios have too many states for a check at the default depth to reach them all. */
const large = ['stranded-jobs', 'hang-up', 'terminal'];

export const standardScenarios: readonly Scenario[] = scenarios.map((scenario) => {
  const { id, processes } = scenario;
  const closed = { deep: processes, ...(!large.includes(id) && { standard: processes }) };
  return counting.includes(id) ? scenario : { closed, ...scenario };
});
