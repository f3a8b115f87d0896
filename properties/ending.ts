/** Which processes and threads end, and what code of theirs runs as they do. */
import type { ClauseId } from '../spec/clauses';
import type { Effect } from '../spec/vocabulary';
import type { Property, Transition } from './property';
import { endedLives, exitCalls, isDead, lives, sendsOnRequest } from './terms';

const isExit = ({ name }: Transition): boolean => (exitCalls as readonly string[]).includes(name);

function isLastThread(step: Transition): boolean {
  return step.earlier(step.process).threads.filter((thread) => thread.exists).length === 1;
}

/** The code of the process's own that this step must run. It may run no other. */
function dueEffects(step: Transition): Effect[] {
  const process = step.earlier(step.process);
  const due: Effect[] = [];
  if (step.name === 'pthread_exit') {
    const thread = process.threads[step.thread!.index];
    if (thread.cleanupHandler) due.push('cleanup');
    if (thread.destructor) due.push('destructor');
  }
  if (
    step.name === 'exit' ||
    step.name === 'return' ||
    (step.name === 'pthread_exit' && isLastThread(step))
  ) {
    if (process.atexit) due.push('atexit');
    if (process.buffered) due.push('flush');
  }
  if (step.name === 'quick_exit' && process.atQuickExit && step.result === undefined)
    due.push('at_quick_exit');
  return due;
}

const forbiddenBy: Partial<Record<Effect, ClauseId>> = {
  atexit: 'no-atexit',
  at_quick_exit: 'no-atexit',
  flush: 'no-flush',
  cleanup: 'no-thread-cleanup',
  destructor: 'no-thread-cleanup',
};

export const terminationRunsNothing: Property = {
  id: 'termination-runs-nothing',
  description:
    'Neither _exit nor a fatal signal runs an atexit function, a signal handler, a cleanup handler or a destructor, or flushes a stream.',
  clauses: ['no-atexit', 'no-signal-handlers', 'no-flush', 'no-thread-cleanup'],
  premise: '_exit is called by a process that has registered an atexit function',
  watches: { events: ['effect', 'handled'], steps: ['_exit'] },
  afterStep(step, check) {
    if (step.name === '_exit' && step.earlier(step.process).atexit) check.reached();
    for (const event of step.events) {
      if (event.kind === 'handled' && !lives(event.process)) {
        check.fail(
          `${event.process} runs its ${event.signal} handler as it terminates`,
          'no-signal-handlers',
        );
      }
      const mayHappen =
        event.kind === 'effect' &&
        (event.effect === 'fclose' || (event.effect === 'flush' && step.name === 'abort'));
      if (event.kind === 'effect' && !mayHappen && !dueEffects(step).includes(event.effect)) {
        check.fail(
          `"${event.effect}" happens in ${event.process}, which only exit or pthread_exit may cause`,
          forbiddenBy[event.effect],
        );
      }
    }
  },
};

export const exitRunsHandlers: Property = {
  id: 'exit-runs-handlers',
  description:
    "exit, a return from main and the last thread's end run the atexit functions and flush; pthread_exit runs its thread's handlers.",
  clauses: ['exit-runs-atexit', 'last-thread-exits'],
  premise: 'exit or pthread_exit has something to run',
  watches: { steps: ['exit', 'return', 'quick_exit', 'pthread_exit'] },
  afterStep(step, check) {
    for (const effect of dueEffects(step)) {
      check.reached();
      if (step.events.some((event) => event.kind === 'effect' && event.effect === effect)) continue;
      check.fail(
        `"${effect}" does not happen in ${step.process}`,
        step.name === 'pthread_exit' ? 'last-thread-exits' : undefined,
      );
    }
  },
};

export const wholeProcessEnds: Property = {
  id: 'whole-process-ends',
  description:
    'An exit call terminates its process, and pthread_exit does so only for the last thread. No thread outlasts the making of the status.',
  clauses: ['caller-terminated', 'last-thread-exits'],
  premise: 'a process with several threads calls an exit function',
  watches: { steps: [...exitCalls, 'pthread_exit'] },
  afterStep(step, check) {
    const { process } = step;
    if (step.result === 'ENOSYS') return;
    if (isExit(step)) {
      if (!isLastThread(step)) check.reached();
      if (lives(process)) check.fail(`${process} goes on after ${step.name}`);
    } else if (lives(process) === isLastThread(step)) {
      check.fail(
        lives(process)
          ? `${process} goes on without a thread`
          : `${process} ends while it still has a thread`,
        'last-thread-exits',
      );
    }
  },
  always(world, check) {
    for (const process of world.processes) {
      if (!isDead(process)) continue;
      for (const thread of process.threads) {
        if (thread.exists) check.fail(`${process} is ${process.life}, but one of its threads still runs`);
      }
    }
  },
};

export const othersSurvive: Property = {
  id: 'others-survive',
  description:
    'A process ends only by its own call or by taking a signal. A termination sends no signal but SIGHUP, SIGCONT and SIGCHLD.',
  clauses: ['children-survive'],
  premise: 'a process with a living child terminates',
  watches: { lives: endedLives, events: ['sent'] },
  afterStep(step, check) {
    for (const process of step.changed) {
      if (lives(process) || !lives(step.earlier(process))) continue;
      if (process !== step.process) check.fail(`${process} ends in a step of ${step.process}`);
      for (const child of step.world.processes) if (child.parent === process && lives(child)) check.reached();
    }
    if (sendsOnRequest(step)) return;
    for (const event of step.events) {
      if (
        event.kind !== 'sent' ||
        event.signal === 'SIGHUP' ||
        event.signal === 'SIGCONT' ||
        event.signal === 'SIGCHLD'
      )
        continue;
      check.fail(`${event.process} is sent ${event.signal}, which nobody asked for`);
    }
  },
};

export const endsByOwnSignal: Property = {
  id: 'ends-by-own-signal',
  description:
    'abort ends its process by SIGABRT, and a fault by SIGSEGV. A handler that is not blocked runs first, and saves nobody.',
  clauses: ['abort-terminates', 'fault-terminates'],
  premise: 'a process aborts or faults with the signal caught, ignored or blocked',
  needs: ['abort', 'crash'],
  watches: { steps: ['abort', 'crash'] },
  afterStep(step, check) {
    const { process } = step;
    const [signal, clause] =
      step.name === 'abort'
        ? (['SIGABRT', 'abort-terminates'] as const)
        : (['SIGSEGV', 'fault-terminates'] as const);
    const { caught, ignored, threads } = step.earlier(process);
    const isBlocked = threads[step.thread!.index].mask.has(signal);
    if (caught.has(signal) || ignored.has(signal) || isBlocked) check.reached();
    if (caught.has(signal) && !isBlocked && !step.events.some(({ kind }) => kind === 'handled'))
      check.fail(`${process} does not run its ${signal} handler`, clause);
    const willTakeSignal =
      process.pending.has(signal) &&
      !process.caught.has(signal) &&
      !process.ignored.has(signal) &&
      !step.thread!.mask.has(signal);
    const ending = process.life === 'dying' ? process.ending : process.status;
    if (lives(process) ? !willTakeSignal : process.life !== 'gone' && ending.signal !== signal)
      check.fail(`${process} does not end by ${signal}`, clause);
  },
};
