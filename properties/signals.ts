/** What a signal does when it is delivered. */
import type { Signal } from '../spec/vocabulary';
import type { Property, Transition } from './property';
import { blocksEverywhere, lives, orphaned, wasSent } from './terms';

/** The signal that the step delivers, or by which a call stops or ends its own caller. */
function signalTaken({ name, args, process }: Transition): Signal | null {
  if (name === 'deliver') return args[1] as Signal;
  if (name !== 'kill' && name !== 'killpg' && name !== 'unblock') return null;
  return process.life === 'dying'
    ? process.ending.signal
    : process.life === 'stopped'
      ? process.status.signal
      : null;
}

export const signalsAct: Property = {
  id: 'signals-act',
  description:
    'A signal acts only while it is unblocked, as its disposition says, and does not stay pending then. SIGCONT continues a stopped process, and nothing else does.',
  clauses: ['signal-actions', 'spinner-takes-signals'],
  premise: 'a stopped process is sent SIGCONT',
  watches: { events: ['sent', 'handled'], steps: ['deliver', 'unblock', 'kill'] },

  afterStep(step, check) {
    for (const event of step.events) {
      const { process } = event;
      if (
        event.kind === 'handled' &&
        lives(process) &&
        (!(process.caught.has(event.signal) || step.earlier(process).caught.has(event.signal)) ||
          blocksEverywhere(process, event.signal))
      ) {
        check.fail(`${process} runs a handler for ${event.signal}, which it blocks or does not catch`);
      }
      if (event.kind !== 'sent' || step.earlier(process).life !== 'stopped') continue;
      if (event.signal === 'SIGCONT') check.reached();
      if (lives(process) && (process.life === 'running') !== wasSent(step, process, 'SIGCONT')) {
        check.fail(`the stopped process ${process} is ${process.life} after ${event.signal}`);
      }
    }
    const { process } = step;
    const signal = signalTaken(step);
    if (signal === null) return;
    const earlier = step.earlier(process);
    const isHarmless =
      earlier.caught.has(signal) ||
      earlier.ignored.has(signal) ||
      signal === 'SIGCHLD' ||
      signal === 'SIGCONT';
    const due = isHarmless ? 'running' : signal === 'SIGSTOP' ? 'stopped' : 'terminated';
    const seen = lives(process) ? process.life : 'terminated';
    if (
      signal !== 'SIGKILL' &&
      (earlier.life === 'stopped' ||
        (blocksEverywhere(earlier, signal) && !(step.name === 'unblock' && step.args[0] === signal)))
    ) {
      check.fail(`${process} takes ${signal} while it is stopped or blocks it`);
    } else if (seen !== due && (isHarmless || signal !== 'SIGTSTP')) {
      check.fail(`${process} is ${seen} after taking ${signal}, not ${due}`);
    }
  },

  whenSettled(world, check) {
    for (const process of world.processes) {
      if (!lives(process) || process.pending.isEmpty) continue;
      for (const signal of process.pending) {
        const canTake =
          process.life === 'running' ? !blocksEverywhere(process, signal) : signal === 'SIGKILL';
        if (canTake) check.fail(`${signal} is never delivered to ${process}`);
      }
    }
  },
};

export const orphansIgnoreSigtstp: Property = {
  id: 'orphans-ignore-sigtstp',
  description: 'The default action of SIGTSTP stops a process exactly if its group is not orphaned.',
  clauses: ['orphaned-stop-discarded'],
  premise: 'a member of an orphaned group takes SIGTSTP',
  watches: { steps: ['deliver', 'kill', 'killpg', 'unblock'] },
  afterStep(step, check) {
    const { process } = step;
    const stopped = process.life === 'stopped' && process.status.signal === 'SIGTSTP';
    const took =
      step.name === 'deliver' &&
      step.args[1] === 'SIGTSTP' &&
      !process.caught.has('SIGTSTP') &&
      !process.ignored.has('SIGTSTP');
    if (!lives(process) || (!stopped && !took)) return;
    const isOrphan = orphaned(step.world, process.group!);
    if (isOrphan) check.reached();
    if (isOrphan && stopped) check.fail(`SIGTSTP stops ${process}, although its group is orphaned`);
    if (!isOrphan && !stopped)
      check.fail(`SIGTSTP does not stop ${process}, although its group is not orphaned`, 'signal-actions');
  },
};

export const eintrNeedsAHandler: Property = {
  id: 'eintr-needs-a-handler',
  description:
    'A call gives EINTR only as a handler without SA_RESTART runs in its thread. Such a handler ends the call of a thread that alone can run it, unless that locks a mutex.',
  clauses: ['handler-interrupts'],
  premise: 'a handler without SA_RESTART runs in a thread that is blocked in a call',
  watches: { events: ['handled', 'returned'] },
  afterStep(step, check) {
    for (const event of step.events) {
      if (event.kind === 'returned' && event.result === 'EINTR') {
        const { process, thread } = event;
        const isDue = step.events.some(
          (other) =>
            other.kind === 'handled' &&
            other.process === process &&
            process.interrupting.has(other.signal) &&
            !thread.mask.has(other.signal),
        );
        if (!isDue || step.earlier(process).threads[thread.index].blockedIn === 'mutex_lock')
          check.fail(`the call of ${process} gives EINTR, although no handler may interrupt it`);
      }
      if (event.kind !== 'handled' || event.thread || !event.process.interrupting.has(event.signal)) continue;
      const [only, ...others] = step
        .earlier(event.process)
        .threads.filter(({ exists, mask }) => exists && !mask.has(event.signal));
      if (
        others.length > 0 ||
        !only?.blockedIn ||
        only.woken ||
        only.blockedIn === 'mutex_lock' ||
        only.blockedIn === 'spin'
      )
        continue;
      check.reached();
      if (event.process.threads[only.index].blockedIn !== null)
        check.fail(`${event.process} catches ${event.signal} without SA_RESTART, but its call goes on`);
    }
  },
};
