/** For each consequence of termination, the shortest lines that show it. */
import type { ConsequenceName } from '../../../spec/consequences/steps';

const controlling = ['B setsid', 'B ctty T', 'B fork D'];

/**
 * For each consequence, `setUp` makes B's termination have it, and `probe` lets another process ask whether it has
 * happened.
 */
// prettier-ignore
export const probing: Record<ConsequenceName, { setUp: readonly string[]; probe: string }> = {
  status: { setUp: [], probe: 'A waitid B WEXITED WNOHANG WNOWAIT' },
  children: { setUp: ['B fork C'], probe: 'C getppid' },
  sigchld: { setUp: ['A sigaction SIGCHLD catch', 'A block SIGCHLD'], probe: 'A sigpending' },
  waiters: { setUp: ['A thread t', 'A.t block SIGCHLD', 'A.t waitid B WEXITED WNOWAIT'], probe: 'A.t returns' },
  hangup: { setUp: [...controlling, 'D block SIGHUP'], probe: 'D sigpending' },
  terminal: { setUp: [...controlling, 'D block SIGHUP'], probe: 'D tcgetpgrp T' },
  descriptors: { setUp: ['B pipe X', 'B fork E', 'E close X.w'], probe: 'E read X' },
  'record-locks': { setUp: ['B setlk F'], probe: 'A getlk F' },
  semadj: { setUp: ['B semop S 1 SEM_UNDO'], probe: 'A semval S' },
  segments: { setUp: ['B shmat M'], probe: 'A shm_nattch M' },
  'memory-locks': { setUp: ['B mmap R', 'B mlock R'], probe: 'lockers R' },
  mappings: { setUp: ['B mmap R', 'B shm_unlink R'], probe: 'shm_exists R' },
  queues: { setUp: ['A mq_open Q', 'B mq_open Q', 'B mq_notify Q'], probe: 'A mq_notify Q' },
  'async-io': { setUp: ['B aio_write W'], probe: 'writer W' },
  'named-semaphores': { setUp: ['B sem_open N', 'B sem_unlink N'], probe: 'sem_exists N' },
  'unnamed-semaphores': { setUp: ['B sem_init U'], probe: 'A sem_post U' },
  'directory-streams': { setUp: ['B opendir K'], probe: 'A opendir K' },
  'conversion-descriptors': { setUp: ['B iconv_open I'], probe: 'A iconv_open I' },
  'catalog-descriptors': { setUp: ['B catopen L'], probe: 'A catopen L' },
  'typed-memory': { setUp: ['B typed_mmap Y'], probe: 'A typed_mmap Y' },
  mutexes: { setUp: ['B mutex_lock J'], probe: 'A mutex_lock J' },
  'trace-streams': { setUp: ['B posix_trace_create Z'], probe: 'A posix_trace_create Z' },
};
