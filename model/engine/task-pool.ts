/**
 * Shares a list of independent tasks among threads. The results are those that one thread would get by taking the
 * tasks in order and stopping at the first result that `isFinal`, so they do not depend on the number of threads.
 */
import { MessageChannel, parentPort, receiveMessageOnPort, type MessagePort } from 'node:worker_threads';
import { workersOf, type WorkerPool } from './worker-pool';

/** Does one task. It should call `checkWanted` now and then, which throws once the result is of no use. */
export type Perform<Task, Result> = (task: Task, checkWanted: () => void) => Result;

interface Order<Task> {
  readonly recipe: unknown;
  readonly tasks: readonly Task[];
  readonly control: Int32Array;
  readonly port: MessagePort;
}

// The cells of `control`: the next task to take, the last one still needed, and the number of results sent.
const [next, last, reported] = [0, 1, 2];
/** From here on `control` has a cell for each task, which its thread counts up to show that it is alive. */
const heartbeats = 3;

/** A thread that is silent for this long has probably died of a full heap. */
const patienceMilliseconds = 3000;

class Unwanted extends Error {}

function work<Task, Result>(
  { tasks, control }: Omit<Order<Task>, 'port' | 'recipe'>,
  perform: Perform<Task, Result>,
  isFinal: (result: Result) => boolean,
  report: (index: number, result?: Result) => void,
): void {
  for (let index; (index = Atomics.add(control, next, 1)) <= Atomics.load(control, last);) {
    let result: Result | undefined;
    try {
      result = perform(tasks[index], () => {
        Atomics.add(control, heartbeats + index, 1);
        if (index > Atomics.load(control, last)) throw new Unwanted();
      });
    } catch {
      // The main thread does this task again if it needs it, and then meets the error itself.
    }
    if (result === undefined || isFinal(result)) stopAfter(control, index);
    report(index, result);
  }
}

function stopAfter(control: Int32Array, index: number): void {
  for (let known; (known = Atomics.load(control, last)) > index;)
    Atomics.compareExchange(control, last, known, index);
}

export class TaskPool<Task, Result> {
  private readonly control: Int32Array;
  private readonly ports: MessagePort[] = [];

  /** The other threads start at once, while the main one is free to do something else. */
  constructor(
    private readonly tasks: readonly Task[],
    private readonly isFinal: (result: Result) => boolean,
    pool: WorkerPool | undefined,
  ) {
    const control = new Int32Array(new SharedArrayBuffer((heartbeats + tasks.length) * 4));
    this.control = control;
    control[last] = tasks.length - 1;
    for (const worker of pool !== undefined && tasks.length > 1 ? workersOf(pool) : []) {
      const { port1, port2 } = new MessageChannel();
      this.ports.push(port1);
      worker.postMessage({ recipe: pool!.recipe, tasks, control, port: port2 } satisfies Order<Task>, [
        port2,
      ]);
    }
  }

  /** The main thread joins in, and then waits for the tasks that others have begun. */
  finish(perform: Perform<Task, Result>): Result[] {
    const { tasks, control, isFinal } = this;
    const results = new Map<number, Result | undefined>();
    work({ tasks, control }, perform, isFinal, (index, result) => results.set(index, result));
    const ordered: Result[] = [];
    for (const [index, task] of tasks.entries()) {
      while (!results.has(index)) {
        const count = Atomics.load(control, reported);
        for (const port of this.ports)
          for (let received; (received = receiveMessageOnPort(port));)
            results.set(...(received.message as [number, Result?] as [number, Result]));
        if (results.has(index)) break;
        const beats = Atomics.load(control, heartbeats + index);
        const waited = Atomics.wait(control, reported, count, patienceMilliseconds);
        // Doing the task again here gives the same result, so it does no harm if the thread was only slow.
        if (waited === 'timed-out' && Atomics.load(control, heartbeats + index) === beats)
          results.set(index, undefined);
      }
      const result = results.get(index);
      ordered.push(result ?? perform(task, () => {}));
      if (isFinal(ordered[index])) break;
      // The task failed in another thread, which cancelled the later ones. It has succeeded here, so they are
      // needed after all.
      if (result === undefined)
        for (let later = index + 1; later < tasks.length; later++) results.set(later, undefined);
    }
    return ordered;
  }

  /** Lets the other threads drop what they are doing. */
  close(): void {
    stopAfter(this.control, -1);
    for (const port of this.ports) port.close();
  }
}

export function serveTasks<Recipe, Task, Result>(
  prepare: (recipe: Recipe) => Perform<Task, Result>,
  isFinal: (result: Result) => boolean,
): void {
  parentPort!.on('message', (order: Order<Task>) => {
    let perform: Perform<Task, Result> | undefined;
    work(
      order,
      (task, checkWanted) => (perform ??= prepare(order.recipe as Recipe))(task, checkWanted),
      isFinal,
      (index, result) => {
        order.port.postMessage([index, result]);
        Atomics.add(order.control, reported, 1);
        Atomics.notify(order.control, reported);
      },
    );
    order.port.close();
  });
}
