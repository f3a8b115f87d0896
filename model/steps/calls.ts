/** Binds each call of the trace language to its rule. */
import { match } from 'ts-pattern';
import type { Call } from '../../language/trace';
import type { SignalAction } from '../../spec/calls/signals';
import type { Process, Thread, WaitRequest } from '../../spec/state';
import { calls } from '../../spec/vocabulary';
import type { CallName, ResourceKind, Signal } from '../../spec/vocabulary';
import type { World } from '../../spec/world';
import type { Slots, Step } from './step';

/** What a binder may ask about its call. All of it is looked up before the search, not during it. */
class Site {
  readonly targets: Process[] = [];
  request: WaitRequest | null = null;
  readonly process: Process;
  readonly rules: World['rules'];

  constructor(
    readonly world: World,
    readonly caller: Thread,
    private readonly call: Call,
    private readonly slots: Slots,
  ) {
    this.process = caller.owner;
    this.rules = world.rules;
  }

  /** The first argument's place among the resources of its kind. */
  index(kind: ResourceKind): number {
    return this.slots.resource(kind, this.call.args[0].replace(/\.[rw]$/, ''));
  }

  word(at: number): string {
    return this.call.args[at];
  }

  has(flag: string): boolean {
    return this.call.args.includes(flag, calls[this.call.name].parameters.length);
  }

  target(name: string): Process {
    return this.targets[this.targets.push(this.slots.process(name)) - 1];
  }

  newThread(): Thread {
    return this.slots.thread(`${this.call.actor.split('.')[0]}.${this.word(0)}`);
  }

  signal(at: number): Signal | null {
    return (this.word(at) ?? '0') === '0' ? null : (this.word(at) as Signal);
  }
}

type Binder = (site: Site) => Step['run'];

/** `rule(world, ...args)`, with the arguments worked out once. */
function apply<A extends unknown[]>(
  rule: (world: World, ...args: A) => ReturnType<Step['run']>,
  site: Site,
  ...args: A
): Step['run'] {
  return (rule as (...all: unknown[]) => ReturnType<Step['run']>).bind(null, site.world, ...args);
}

const waitFor =
  (call: WaitRequest['call']): Binder =>
  (s) => {
    const who = s.word(0) ?? 'any';
    s.request = {
      call,
      child: who === 'any' || who.startsWith('group:') ? null : s.target(who),
      group: who.startsWith('group:') ? s.target(who.slice('group:'.length)) : null,
      exited: call !== 'waitid' || s.has('WEXITED'),
      stopped: s.has('WUNTRACED') || s.has('WSTOPPED'),
      continued: s.has('WCONTINUED'),
      noHang: s.has('WNOHANG'),
      noWait: s.has('WNOWAIT'),
    };
    return apply(s.rules.wait, s, s.caller, s.request);
  };

type SharedKind = 'descriptions' | 'directories' | 'converters' | 'catalogs' | 'pools';
const take =
  (kind: SharedKind, busy: string): Binder =>
  (s) =>
    apply(s.rules.takeShared, s, s.process[kind][s.index(kind)], busy);
const release =
  (kind: SharedKind, notOpen: string): Binder =>
  (s) =>
    apply(s.rules.releaseShared, s, s.process[kind][s.index(kind)], notOpen);

const sets =
  (change: (site: Site) => unknown): Binder =>
  (s) =>
  () => {
    change(s);
    return 'ok';
  };

function signalAction(s: Site): SignalAction {
  const disposition = s.word(1) as SignalAction['disposition'];
  return { disposition, noChildWait: s.has('SA_NOCLDWAIT'), noChildStop: s.has('SA_NOCLDSTOP') };
}

const terminal = (s: Site) => s.world.terminals[s.index('terminals')];
const pipe = (s: Site) => s.world.pipes[s.index('pipes')];
const file = (s: Site) => s.world.files[s.index('files')];
const mapping = (s: Site) => s.process.regions[s.index('regions')];
const attachment = (s: Site) => s.process.segments[s.index('segments')];
const semaphore = (s: Site) => s.world.semaphores[s.index('semaphores')];
const namedSemaphore = (s: Site) => s.process.namedSemaphores[s.index('namedSemaphores')];
const unnamedSemaphore = (s: Site) => s.process.unnamedSemaphores[s.index('unnamedSemaphores')];
const queue = (s: Site) => s.process.queues[s.index('queues')];
const diskWrite = (s: Site) => s.process.disks[s.index('disks')];
const traceStream = (s: Site) => s.world.traceStreams[s.index('traceStreams')];

// prettier-ignore
function binderFor(name: CallName): Binder {
  return match<CallName, Binder>(name)
    .with('fork', () => (s) => {
      const child = s.target(s.word(0));
      return () => {
        s.world.store.clearRow('processes', child.index);
        return s.rules.fork(s.world, s.caller, child);
      };
    })
    .with('_exit', '_Exit', 'exit', 'quick_exit', (rule) => (s) => apply(s.rules[rule], s, s.caller, Number(s.word(0))))
    .with('return', () => binderFor('exit'))
    .with('pthread_exit', 'setsid', 'getppid', 'sigpending', 'mlockall', (rule) => (s) => apply(s.rules[rule], s, s.caller))
    .with('thread', () => (s) => apply(s.rules.pthread_create, s, s.caller, s.newThread()))
    .with('subreaper', () => sets((s) => (s.process.subreaper = true)))
    .with('atexit', () => sets((s) => (s.process.atexit = true)))
    .with('at_quick_exit', () => sets((s) => (s.process.atQuickExit = true)))
    .with('fputs', () => sets((s) => (s.process.buffered = true)))
    .with('pthread_cleanup_push', () => sets((s) => (s.caller.cleanupHandler = true)))
    .with('pthread_setspecific', () => sets((s) => (s.caller.destructor = true)))

    .with('kill', 'killpg', (rule) => (s) => apply(s.rules[rule], s, s.caller, s.target(s.word(0)), s.signal(1)))
    .with('sigaction', () => (s) => apply(s.rules.sigaction, s, s.caller, s.signal(0)!, signalAction(s)))
    .with('block', 'unblock', (rule) => (s) => apply(s.rules[rule], s, s.caller, s.signal(0)!))
    .with('wait', 'waitpid', 'waitid', waitFor)

    .with('setpgid', () => (s) => apply(s.rules.setpgid, s, s.caller, s.target(s.word(0)), s.target(s.word(1))))
    .with('getpgid', 'getsid', (rule) => (s) => apply(s.rules[rule], s, s.caller, s.target(s.word(0))))
    .with('ctty', 'tcgetpgrp', (rule) => (s) => apply(s.rules[rule], s, s.caller, terminal(s)))
    .with('tcsetpgrp', () => (s) => apply(s.rules.tcsetpgrp, s, s.caller, terminal(s), s.target(s.word(1))))

    .with('pipe', 'read', (rule) => (s) => apply(s.rules[rule], s, s.caller, pipe(s)))
    .with('close', () => (s) => apply(s.rules.close, s, s.process.pipes[pipe(s).index], s.word(0).endsWith('.r') ? 'read' : 'write'))
    .with('setlk', 'setlkw', 'getlk', (rule) => (s) => apply(s.rules[rule], s, s.caller, file(s)))
    .with('unlock', () => (s) => apply(s.rules.unlock, s, s.process, file(s)))
    .with('ofd_setlk', () => take('descriptions', 'EAGAIN'))
    .with('ofd_close', () => release('descriptions', 'EBADF'))
    .with('opendir', () => take('directories', 'ENFILE'))
    .with('closedir', () => release('directories', 'EBADF'))
    .with('iconv_open', () => take('converters', 'ENFILE'))
    .with('iconv_close', () => release('converters', 'EBADF'))
    .with('catopen', () => take('catalogs', 'ENFILE'))
    .with('catclose', () => release('catalogs', 'EBADF'))

    .with('mmap', () => (s) => apply(s.rules.openNamed, s, mapping(s)))
    .with('munmap', 'mlock', 'munlock', (rule) => (s) => apply(s.rules[rule], s, mapping(s)))
    .with('shm_unlink', () => (s) => apply(s.rules.unlinkNamed, s, mapping(s).resource))
    .with('typed_mmap', () => take('pools', 'ENOMEM'))
    .with('typed_munmap', () => release('pools', 'EINVAL'))

    .with('shmat', 'shmdt', (rule) => (s) => apply(s.rules[rule], s, attachment(s)))
    .with('shm_rmid', 'shm_nattch', (rule) => (s) => apply(s.rules[rule], s, attachment(s).resource))
    .with('semop', () => (s) => apply(s.rules.semop, s, s.caller, semaphore(s), Number(s.word(1)), s.has('SEM_UNDO'), s.has('IPC_NOWAIT')))
    .with('setval', () => (s) => apply(s.rules.setval, s, semaphore(s), Number(s.word(1))))
    .with('semval', () => (s) => apply((_, { semval }) => semval, s, semaphore(s)))

    .with('sem_open', () => (s) => apply(s.rules.openNamed, s, namedSemaphore(s)))
    .with('sem_close', () => (s) => apply(s.rules.closeNamed, s, namedSemaphore(s)))
    .with('sem_unlink', () => (s) => apply(s.rules.unlinkNamed, s, namedSemaphore(s).resource))
    .with('sem_init', () => (s) => apply(s.rules.sem_init, s, unnamedSemaphore(s)))
    .with('sem_post', () => (s) => apply((_, { initialised }) => (initialised ? 'ok' : 'EINVAL'), s, unnamedSemaphore(s).resource))
    .with('mq_open', 'mq_close', 'mq_notify', (rule) => (s) => apply(s.rules[rule], s, queue(s)))

    .with('aio_read', () => (s) => apply(s.rules.aio_read, s, s.process.pipes[pipe(s).index]))
    .with('aio_write', () => (s) => apply(s.rules.aio_write, s, diskWrite(s), s.signal(1)))
    .with('write', () => (s) => {
      const disk = diskWrite(s).resource;
      return sets(() => (disk.writer = s.process))(s);
    })
    .with('posix_trace_create', 'posix_trace_shutdown', (rule) => (s) => apply(s.rules[rule], s, s.process, traceStream(s)))
    .exhaustive();
}

const binders = new Map<CallName, Binder>();

export function bindCall(world: World, call: Call, slots: Slots): Step {
  let binder = binders.get(call.name);
  if (binder === undefined) binders.set(call.name, (binder = binderFor(call.name)));
  const site = new Site(world, slots.thread(call.actor), call, slots);
  const run = binder(site);
  return {
    action: call,
    process: site.process,
    thread: site.caller,
    targets: site.targets,
    request: site.request,
    watchers: null,
    run: world.variant.includes(calls[call.name]) ? run : () => 'ENOSYS',
  };
}
