/**
 * The calls that take more than one rule. What a call does beyond its namesake rule is done here, so that a
 * model which replaces that rule need not know of it.
 */
import { takeSigpipe } from '../calls/pipe-data';
import type { SignalAction } from '../calls/signals';
import { countTimes } from '../calls/times';
import { isAlive, type WaitRequest } from '../state';
import type { Run, Site } from './site';
import type { Signal } from './words';

function onSuccess(run: Run, more: () => void): Run {
  return () => {
    const result = run();
    if (result === 'ok') more();
    return result;
  };
}

export function fork({ world, process, caller, args, target, apply }: Site): Run {
  const child = target(args[0]);
  const run = onSuccess(apply('fork', caller, child), () => world.rules.completeFork(world, process, child));
  return () => (world.store.clearRow('processes', child.index), run());
}

export function wait(name: WaitRequest['call']): (site: Site) => Run {
  return (s) => {
    const { world, process, caller } = s;
    const [who = 'any'] = s.args;
    const own = who === 'own' && !s.namesProcess(who);
    const request = (s.request = {
      call: name,
      child: own || who === 'any' || who.startsWith('group:') ? null : s.target(who),
      group: who.startsWith('group:') ? s.target(who.slice('group:'.length)) : null,
      exited: name !== 'waitid' || s.has('WEXITED'),
      stopped: s.has('WUNTRACED') || s.has('WSTOPPED'),
      continued: s.has('WCONTINUED'),
      noHang: s.has('WNOHANG'),
      noWait: s.has('WNOWAIT'),
    });
    return () => {
      if (own) request.group = world.rules.ownGroup(world, process);
      const result = world.rules.wait(world, caller, request);
      // waitid has no such argument, and is given the group's ID.
      if (own && name === 'waitpid' && result === 'blocks') caller.awaitsOwnGroup = true;
      return countTimes(world, process, request, result);
    };
  };
}

export function childtimes({ process, shown, apply }: Site): Run {
  const run = apply('childtimes', process);
  return () => {
    const least = run();
    return process.childTime.spun && Number(shown) > Number(least) ? Number(shown) : least;
  };
}

export function sigaction(s: Site): Run {
  const { process } = s;
  const signal = s.signal(0)!;
  const disposition = s.args[1] as SignalAction['disposition'];
  const interrupts = disposition === 'catch' && s.has('NO_RESTART');
  const action = { disposition, noChildWait: s.has('SA_NOCLDWAIT'), noChildStop: s.has('SA_NOCLDSTOP') };
  return onSuccess(s.apply('sigaction', s.caller, signal, action), () => {
    if (interrupts) process.interrupting.add(signal);
    else process.interrupting.delete(signal);
    if (signal !== 'SIGPIPE' || disposition !== 'ignore') return;
    for (const thread of process.threads) thread.pendingSigpipe = false;
  });
}

export function unblock(s: Site): Run {
  return onSuccess(s.apply('unblock', s.caller, s.signal(0)!), () => takeSigpipe(s.world, s.caller));
}

export function sigpending({ caller, apply }: Site): Run {
  const run = apply('sigpending', caller);
  return () => {
    const pending = run();
    return caller.pendingSigpipe && Array.isArray(pending)
      ? [...new Set<Signal>([...pending, 'SIGPIPE'])]
      : pending;
  };
}

export function setpgid({ process, caller, args, target, apply }: Site): Run {
  const [moved, group] = args.map(target);
  const [usual, afterExec] = [
    apply('setpgid', caller, moved, group),
    apply('setpgidAfterExec', caller, moved, group),
  ];
  return () => (moved.hasExeced && moved.parent === process ? afterExec() : usual());
}

export function unlessDenied({ world, process, at }: Site, run: Run): Run {
  return () => (world.rules.deniesAccess(world, process, world.terminals[at]) ? 'EIO' : run());
}

export function pthread_exit({ world, process, caller }: Site): Run {
  return () => {
    world.rules.pthread_exit(world, caller);
    caller.pendingSigpipe = false;
    if (isAlive(process)) world.rules.abandonMutexes(world, caller);
  };
}
