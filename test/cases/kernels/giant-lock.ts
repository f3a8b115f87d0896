// A kernel that is never preempted, with handlers, stops and one record lock. A signal acts as a call begins, too.
import {
  acquire,
  defineKernel,
  endThread,
  integer,
  kernelTables,
  lock,
  oneOf,
  processReference,
  release,
  runHandler,
  setOf,
  sleep,
  wakeup,
  wakeThread,
  type ChildReport,
  type Signal,
  type WaitOptions,
} from 'exitspec';
const sigs = ['SIGKILL', 'SIGTERM', 'SIGSTOP', 'SIGCONT'] as const;
type Sig = (typeof sigs)[number];
const k = kernelTables({
  global: { giant: lock(), fileOwner: processReference() },
  process: {
    stat: oneOf('none', 'run', 'stop', 'zomb'),
    ppid: processReference(),
    code: integer(0, 255),
    sig: oneOf(null, ...sigs),
    pending: setOf<Signal>(...sigs),
    ignored: setOf<Signal>(...sigs),
    caught: setOf<Signal>(...sigs),
    news: oneOf(null, 'stopped', 'continued'),
  },
  guards: { giant: ['stat', 'ppid', 'code', 'sig', 'pending', 'ignored', 'caught', 'news', 'fileOwner'] },
});
type Proc = typeof k.init;
function die(p: Proc, code: number, sig: Sig | null): never {
  if (k.fileOwner === p) {
    k.fileOwner = null;
    wakeup('file');
  }
  for (const q of k.processes)
    if (q.ppid === p) {
      q.ppid = k.init;
      wakeup(k.init);
    }
  p.code = code;
  p.sig = sig;
  p.stat = 'zomb';
  p.pending.clear();
  wakeup(p.ppid!);
  release(k.giant);
  endThread();
}
function issig(p: Proc): void {
  for (;;) {
    if (p.pending.has('SIGKILL')) die(p, 0, 'SIGKILL');
    if (p.stat === 'stop') {
      sleep('stopped', k.giant);
      continue;
    }
    const [s] = p.pending;
    if (!s) return;
    p.pending.delete(s);
    if (p.caught.has(s)) runHandler(s);
    else if (s === 'SIGSTOP') {
      p.stat = 'stop';
      p.news = 'stopped';
      wakeup(p.ppid!);
    } else if (s === 'SIGTERM') die(p, 0, s);
  }
}
function wait(
  { process: p }: Proc['threads'][number],
  o: WaitOptions<Proc>,
): ChildReport<Proc> | 'ECHILD' | null {
  acquire(k.giant);
  for (;;) {
    issig(p);
    const kids = k.processes.filter((q) => q.ppid === p && (o.child ?? q) === q);
    let report: ChildReport<Proc> | null = null;
    for (const child of kids) {
      if (child.stat === 'zomb') {
        report = child.sig
          ? { child, kind: 'killed', signal: child.sig }
          : { child, kind: 'exited', value: child.code };
        child.stat = 'none';
        child.ppid = null;
      } else if (child.news === 'stopped' && o.stopped)
        report = { child, kind: 'stopped', signal: 'SIGSTOP' };
      else if (child.news === 'continued' && o.continued) report = { child, kind: 'continued' };
      if (report) {
        child.news = null;
        break;
      }
    }
    if (report || !kids.length || o.noHang) {
      release(k.giant);
      return kids.length ? report : 'ECHILD';
    }
    sleep(p, k.giant);
  }
}
export default defineKernel({
  name: 'unix',
  tables: k,
  signals: [...sigs, null],
  unsupported: ['NO_RESTART'],
  boot(init, first) {
    init.stat = first.stat = 'run';
    first.ppid = init;
  },
  stateOf: (p) => (({ none: 'gone', run: 'running', stop: 'stopped', zomb: 'zombie' }) as const)[p.stat],
  trap: {
    when: (t) => !t.process.pending.isEmpty,
    run(t) {
      acquire(k.giant);
      issig(t.process);
      release(k.giant);
    },
  },
  calls: {
    fork({ process: p }, c) {
      acquire(k.giant);
      c.stat = 'run';
      c.ppid = p;
      c.ignored.copyFrom(p.ignored);
      c.caught.copyFrom(p.caught);
      release(k.giant);
      return 'ok';
    },
    exit({ process: p }, v) {
      acquire(k.giant);
      issig(p);
      die(p, v & 255, null);
    },
    wait,
    waitpid: wait,
    sigaction({ process: p }, s, { disposition }) {
      if (s === 'SIGKILL' || s === 'SIGSTOP') return 'EINVAL';
      acquire(k.giant);
      issig(p);
      p.ignored.delete(s);
      p.caught.delete(s);
      if (disposition === 'ignore') p.ignored.add(s);
      if (disposition === 'catch') p.caught.add(s);
      release(k.giant);
      return 'ok';
    },
    kill({ process: p }, q, s) {
      acquire(k.giant);
      issig(p);
      const there = q.stat !== 'none';
      if (s && (q.stat === 'run' || q.stat === 'stop')) {
        if (s === 'SIGSTOP') q.pending.delete('SIGCONT');
        if (s === 'SIGCONT') {
          q.pending.delete('SIGSTOP');
          if (q.stat === 'stop') {
            q.stat = 'run';
            q.news = 'continued';
            wakeup(q.ppid!);
          }
        }
        if (!q.ignored.has(s) && (s !== 'SIGCONT' || q.caught.has(s))) q.pending.add(s);
        wakeThread(q.threads[0]);
      }
      release(k.giant);
      return there ? 'ok' : 'ESRCH';
    },
    setlkw({ process: p }) {
      acquire(k.giant);
      for (;;) {
        issig(p);
        if ((k.fileOwner ?? p) === p) break;
        sleep('file', k.giant);
      }
      k.fileOwner = p;
      release(k.giant);
      return 'ok';
    },
  },
});
