/**
 * Every call, declared once: its arguments, its results and its traits. What a call does is in spec/calls/; a
 * declaration only turns the words of a line into arguments for that.
 *
 * Most calls are one rule, which a model can replace. Some are a function such as `forkCall`, which stands
 * just above its rules and holds the rest of the call. A model that replaces one of those rules keeps that
 * rest.
 */
import { pthreadExitCall, register } from '../calls/exit';
import { becomeSubreaper, forkCall } from '../calls/fork';
import { setpgidCall } from '../calls/groups';
import { readPipe } from '../calls/pipes';
import { sem_post, write } from '../calls/realtime';
import { sigactionCall, sigpendingCall, unblockCall, type SignalAction } from '../calls/signals';
import { cttyCall, tcgetpgrpCall, tcsetpgrpCall } from '../calls/terminal';
import { hasUnknownChildTime } from '../calls/times';
import { waitCall } from '../calls/wait';
import type { WaitRequest } from '../state';
import type { Effect, Family } from '../words';
import type { World } from '../world';
import { slowDisk, tracing, type CallDeclaration, type Parameter, type ResultKind } from './declaration';
import type { BoundRule, Site } from './site';

type Rule = CallDeclaration['rule'];
type Traits = Omit<CallDeclaration, 'family' | 'parameters' | 'result' | 'rule'>;

function call(
  family: Family,
  parameters: Parameter[],
  result: ResultKind,
  rule: Rule,
  traits: Traits = {},
): CallDeclaration {
  return { family, parameters, result, rule, ...traits };
}

/** Passes the arguments to a function of spec/calls/ that is no rule. */
function bind<A extends unknown[]>(
  { world }: Site,
  whole: (world: World, ...args: A) => ReturnType<BoundRule>,
  ...args: A
): BoundRule {
  return () => whole(world, ...args);
}

function waits(name: WaitRequest['call']): Rule {
  return (s) => {
    const [who = 'any'] = s.args;
    const forOwnGroup = who === 'own' && !s.namesProcess(who);
    s.request = {
      call: name,
      child: forOwnGroup || who === 'any' || who.startsWith('group:') ? null : s.target(who),
      group: who.startsWith('group:') ? s.target(who.slice('group:'.length)) : null,
      exited: name !== 'waitid' || s.has('WEXITED'),
      stopped: s.has('WUNTRACED') || s.has('WSTOPPED'),
      continued: s.has('WCONTINUED'),
      noHang: s.has('WNOHANG'),
      noWait: s.has('WNOWAIT'),
    };
    return bind(s, waitCall, s.caller, s.request, forOwnGroup);
  };
}

function actionOf(s: Site): SignalAction {
  const disposition = s.args[1] as SignalAction['disposition'];
  return { disposition, noChildWait: s.has('SA_NOCLDWAIT'), noChildStop: s.has('SA_NOCLDSTOP') };
}

/** The bits that a status word may lose or misread: the 7th, the 8th, the 17th and the sign. */
const exitValues = [7, 0, 1, 127, 128, 255, 256, 0x10107, -1];

function exits(rule: '_exit' | '_Exit' | 'exit' | 'quick_exit', traits?: Traits): CallDeclaration {
  const plainer = rule === '_exit' ? undefined : '_exit';
  const run: Rule = (s) => s.apply(rule, s.caller, Number(s.args[0]));
  return call('processes', ['int'], 'nothing', run, {
    ends: 'process',
    values: exitValues,
    plainer,
    ...traits,
  });
}

function registers(family: Family, effect: Effect, traits?: Traits): CallDeclaration {
  return call(family, [], 'ok', (s) => () => register(s.caller, effect), {
    registers: effect,
    shownBy: 'effects',
    ...traits,
  });
}

type Shared = 'descriptions' | 'directories' | 'converters' | 'catalogs' | 'pools';

function takes(family: Family, kind: Shared, busy: string, traits: Traits): CallDeclaration {
  return call(family, [kind], 'ok', (s) => s.apply('takeShared', s.process[kind][s.at], busy), traits);
}

function releases(family: Family, kind: Shared, notOpen: string, traits: Traits): CallDeclaration {
  return call(family, [kind], 'ok', (s) => s.apply('releaseShared', s.process[kind][s.at], notOpen), traits);
}

const lock = { sameErrors: { EACCES: 'EAGAIN' } };
const refused = { otherErrors: { besides: ['EPERM'], as: 'EINVAL' } };
const denied = { otherErrors: { besides: ['ENOTTY', 'EPERM', 'ESRCH'], as: 'EIO' } };
const tableEntry = {
  modelOnly:
    "the C libraries keep it in the process's own memory, with no descriptor or lock that could outlast that",
};
const typedMemory = { option: 'TYM', modelOnly: 'no system within reach has posix_typed_mem_open' } as const;
const unnamed = { modelOnly: 'using a destroyed semaphore is undefined, so no result shows that it is gone' };

// prettier-ignore
const declarations = {
  fork: call('processes', ['new-process'], 'ok', (s) => bind(s, forkCall, s.caller, s.target(s.args[0]))),
  _exit: exits('_exit'),
  _Exit: exits('_Exit'),
  exit: exits('exit'),
  return: exits('exit', { firstThreadOnly: true }),
  quick_exit: exits('quick_exit', { edition: '2024' }),
  exec: call('exec', [], 'ok', (s) => s.apply('exec', s.caller), { restarts: true }),
  burn: call('times', [], 'ok', (s) => s.apply('burn', s.process)),
  childtimes: call('times', [], 'number', (s) => s.apply('childtimes', s.process), { isLowerBound: hasUnknownChildTime }),
  subreaper: call('subreaper', [], 'ok', (s) => () => becomeSubreaper(s.process), { beyondPosix: 'effect' }),

  kill: call('signals', ['process', 'sent-signal'], 'ok', (s) => s.apply('kill', s.caller, s.target(s.args[0]), s.signal(1))),
  killpg: call('groups', ['group', 'sent-signal'], 'ok', (s) => s.apply('killpg', s.caller, s.target(s.args[0]), s.signal(1)), { plainer: 'kill' }),
  abort: call('abnormal', [], 'nothing', (s) => s.apply('abort', s.caller), { ends: 'process' }),
  crash: call('abnormal', [], 'nothing', (s) => s.apply('crash', s.caller), { ends: 'process' }),
  spin: call('abnormal', [], 'ok', (s) => s.apply('spin', s.caller), { blocks: true }),
  sigaction: call('handlers', ['signal', 'disposition'], 'ok', (s) => bind(s, sigactionCall, s.caller, s.signal(0)!, actionOf(s), !s.has('NO_RESTART')),
    { flags: ['SA_NOCLDWAIT', 'SA_NOCLDSTOP', 'NO_RESTART'], flagOptions: { SA_NOCLDWAIT: 'XSI' } }),
  block: call('handlers', ['signal'], 'ok', (s) => s.apply('block', s.caller, s.signal(0)!)),
  unblock: call('handlers', ['signal'], 'ok', (s) => bind(s, unblockCall, s.caller, s.signal(0)!)),
  sigpending: call('handlers', [], 'signals', (s) => bind(s, sigpendingCall, s.caller)),

  wait: call('processes', [], 'report', waits('wait'), { blocks: true }),
  waitpid: call('processes', ['who'], 'report', waits('waitpid'),
    { flags: ['WNOHANG', 'WUNTRACED', 'WCONTINUED'], flagOptions: { WCONTINUED: 'XSI' }, blocks: 'WNOHANG', plainer: 'wait' }),
  waitid: call('waitid', ['who'], 'report', waits('waitid'),
    { flags: ['WEXITED', 'WSTOPPED', 'WCONTINUED', 'WNOHANG', 'WNOWAIT'], blocks: 'WNOHANG', plainer: 'wait' }),

  setsid: call('groups', [], 'ok', (s) => s.apply('setsid', s.caller)),
  setpgid: call('groups', ['process', 'group'], 'ok', (s) => bind(s, setpgidCall, s.caller, s.target(s.args[0]), s.target(s.args[1]))),
  getppid: call('processes', [], 'name', (s) => s.apply('getppid', s.caller)),
  getpgid: call('groups', ['process'], 'name', (s) => s.apply('getpgid', s.caller, s.target(s.args[0]))),
  getsid: call('groups', ['process'], 'name', (s) => s.apply('getsid', s.caller, s.target(s.args[0]))),
  ctty: call('terminal', ['terminals'], 'ok', (s) => bind(s, cttyCall, s.caller, s.world.terminals[s.at]), { ...refused, beyondPosix: 'result' }),
  tcsetpgrp: call('terminal', ['terminals', 'group'], 'ok', (s) => bind(s, tcsetpgrpCall, s.caller, s.world.terminals[s.at], s.target(s.args[1])), denied),
  tcgetpgrp: call('terminal', ['terminals'], 'name', (s) => bind(s, tcgetpgrpCall, s.caller, s.world.terminals[s.at]), denied),
  openpt: call('terminal', ['terminals'], 'ok', (s) => s.apply('openpt', s.process.terminals[s.at]), { option: 'XSI', seesRelease: true }),
  'close.master': call('terminal', ['master'], 'ok', (s) => s.apply('closeMaster', s.process.terminals[s.at]), { option: 'XSI', form: { word: 'close', suffix: '.master' } }),

  pipe: call('pipes', ['new-pipe'], 'ok', (s) => s.apply('pipe', s.caller, s.world.pipes[s.at])),
  close: call('pipes', ['pipe-end'], 'ok', (s) => s.apply('close', s.process.pipes[s.at], s.args[0].endsWith('.r') ? 'read' : 'write')),
  read: call('pipes', ['pipes'], 'eof', (s) => bind(s, readPipe, s.caller, s.world.pipes[s.at]), { blocks: true, seesRelease: true }),
  'write.w': call('pipes', ['write-end'], 'ok', (s) => s.apply('writePipe', s.caller, s.world.pipes[s.at]), { form: { word: 'write', suffix: '.w' }, seesRelease: true }),
  setlk: call('record-locks', ['files'], 'ok', (s) => s.apply('setlk', s.caller, s.world.files[s.at]), lock),
  setlkw: call('record-locks', ['files'], 'ok', (s) => s.apply('setlkw', s.caller, s.world.files[s.at]), { ...lock, blocks: true, plainer: 'setlk' }),
  unlock: call('record-locks', ['files'], 'ok', (s) => s.apply('unlock', s.process, s.world.files[s.at]), lock),
  getlk: call('record-locks', ['files'], 'name', (s) => s.apply('getlk', s.caller, s.world.files[s.at]), { queries: true }),
  ofd_setlk: takes('record-locks', 'descriptions', 'EAGAIN', { ...lock, edition: '2024', seesRelease: true }),
  ofd_close: releases('record-locks', 'descriptions', 'EBADF', { edition: '2024' }),
  opendir: takes('tables', 'directories', 'ENFILE', { seesRelease: true }),
  closedir: releases('tables', 'directories', 'EBADF', {}),
  iconv_open: takes('tables', 'converters', 'ENFILE', tableEntry),
  iconv_close: releases('tables', 'converters', 'EBADF', tableEntry),
  catopen: takes('tables', 'catalogs', 'ENFILE', tableEntry),
  catclose: releases('tables', 'catalogs', 'EBADF', tableEntry),

  mmap: call('memory', ['regions'], 'ok', (s) => s.apply('openNamed', s.process.regions[s.at])),
  munmap: call('memory', ['regions'], 'ok', (s) => s.apply('munmap', s.process.regions[s.at])),
  shm_unlink: call('memory', ['regions'], 'ok', (s) => s.apply('unlinkNamed', s.world.regions[s.at]), { shownBy: 'shm_exists' }),
  mlock: call('memory', ['regions'], 'ok', (s) => s.apply('mlock', s.process.regions[s.at]), { option: 'ML', shownBy: 'lockers' }),
  munlock: call('memory', ['regions'], 'ok', (s) => s.apply('munlock', s.process.regions[s.at]), { option: 'ML' }),
  mlockall: call('memory', [], 'ok', (s) => s.apply('mlockall', s.caller), { option: 'ML', shownBy: 'lockers' }),
  locked: call('memory', ['regions'], 'yes-no', (s) => s.apply('locked', s.process.regions[s.at]), { option: 'ML', queries: true, seesRelease: true }),
  typed_mmap: takes('memory', 'pools', 'ENOMEM', typedMemory),
  typed_munmap: releases('memory', 'pools', 'EINVAL', typedMemory),

  shmat: call('segments', ['segments'], 'ok', (s) => s.apply('shmat', s.process.segments[s.at]), { option: 'XSI' }),
  shmdt: call('segments', ['segments'], 'ok', (s) => s.apply('shmdt', s.process.segments[s.at]), { option: 'XSI' }),
  shm_rmid: call('segments', ['segments'], 'ok', (s) => s.apply('shm_rmid', s.world.segments[s.at]), { option: 'XSI', seesRelease: true }),
  shm_nattch: call('segments', ['segments'], 'number', (s) => s.apply('shm_nattch', s.world.segments[s.at]), { option: 'XSI', queries: true, seesRelease: true }),
  semop: call('semaphores', ['semaphores', 'short'], 'ok', (s) => s.apply('semop', s.caller, s.world.semaphores[s.at], Number(s.args[1]), s.has('SEM_UNDO'), s.has('IPC_NOWAIT')),
    { option: 'XSI', flags: ['SEM_UNDO', 'IPC_NOWAIT'], values: [1, -1, 0, 2, -2, 256, 32767, -32767], blocks: 'IPC_NOWAIT' }),
  setval: call('semaphores', ['semaphores', 'int'], 'ok', (s) => s.apply('setval', s.world.semaphores[s.at], Number(s.args[1])),
    { option: 'XSI', values: [1, 0, 2, 32767, 32768, -1] }),
  semval: call('semaphores', ['semaphores'], 'number', (s) => () => s.world.semaphores[s.at].semval, { option: 'XSI', queries: true }),

  sem_open: call('posix-semaphores', ['namedSemaphores'], 'ok', (s) => s.apply('openNamed', s.process.namedSemaphores[s.at])),
  sem_close: call('posix-semaphores', ['namedSemaphores'], 'ok', (s) => s.apply('closeNamed', s.process.namedSemaphores[s.at])),
  sem_unlink: call('posix-semaphores', ['namedSemaphores'], 'ok', (s) => s.apply('unlinkNamed', s.world.namedSemaphores[s.at]), { shownBy: 'sem_exists' }),
  sem_init: call('posix-semaphores', ['unnamedSemaphores'], 'ok', (s) => s.apply('sem_init', s.process.unnamedSemaphores[s.at]), unnamed),
  sem_post: call('posix-semaphores', ['unnamedSemaphores'], 'ok', (s) => () => sem_post(s.process.unnamedSemaphores[s.at]), unnamed),
  mq_open: call('queues', ['queues'], 'ok', (s) => s.apply('mq_open', s.process.queues[s.at]), { option: 'MSG' }),
  mq_close: call('queues', ['queues'], 'ok', (s) => s.apply('mq_close', s.process.queues[s.at]), { option: 'MSG' }),
  mq_notify: call('queues', ['queues'], 'ok', (s) => s.apply('mq_notify', s.process.queues[s.at]), { option: 'MSG', seesRelease: true }),

  aio_read: call('async-io', ['pipes'], 'ok', (s) => s.apply('aio_read', s.process.pipes[s.at])),
  aio_write: call('async-io', ['disks'], 'ok', (s) => s.apply('aio_write', s.process.disks[s.at], s.signal(1)), { ...slowDisk, optional: 'sent-signal', shownBy: 'writer' }),
  write: call('async-io', ['disks'], 'ok', (s) => () => write(s.process.disks[s.at]), slowDisk),
  posix_trace_create: call('tracing', ['traceStreams'], 'ok', (s) => s.apply('posix_trace_create', s.process, s.world.traceStreams[s.at]), { ...tracing, shownBy: 'eventnames' }),
  posix_trace_shutdown: call('tracing', ['traceStreams'], 'ok', (s) => s.apply('posix_trace_shutdown', s.process, s.world.traceStreams[s.at]), tracing),

  thread: call('threads', ['new-thread'], 'ok', (s) => s.apply('pthread_create', s.caller, s.newThread())),
  pthread_exit: call('threads', [], 'nothing', (s) => bind(s, pthreadExitCall, s.caller), { ends: 'thread' }),
  mutex_lock: call('mutexes', ['mutexes'], 'ok', (s) => s.apply('mutex_lock', s.caller, s.world.mutexes[s.at]), { blocks: true, seesRelease: true }),
  mutex_unlock: call('mutexes', ['mutexes'], 'ok', (s) => s.apply('mutex_unlock', s.caller, s.world.mutexes[s.at])),
  pthread_cleanup_push: registers('threads', 'cleanup'),
  pthread_setspecific: registers('threads', 'destructor'),
  atexit: registers('exit-handlers', 'atexit'),
  at_quick_exit: registers('exit-handlers', 'at_quick_exit', { edition: '2024' }),
  fputs: registers('exit-handlers', 'flush'),
};

export type CallName = keyof typeof declarations;
export const calls: Readonly<Record<CallName, CallDeclaration>> = declarations;
export const callNames = Object.keys(calls) as CallName[];

/** The word with which a trace writes a line of this name. */
export const wordFor = (name: string): string => calls[name as CallName]?.form?.word ?? name;
