/** The threads that share the search of one state space. */
import { parentPort, Worker } from 'node:worker_threads';
import { Expander, type Method, type Phase } from './expander';
import { Round } from './round';
import type { System } from './system';
import { StateTable, type TableMemory } from './table';
import { Widths } from './widths';

/** A closure cannot be sent to a thread, so each builds the system again: `script` calls `serve`. */
export interface WorkerPool {
  /** Threads in all, the main one included. */
  readonly jobs: number;
  readonly script: string;
  readonly recipe: unknown;
}

export interface Assignment {
  /** Changes whenever the system or its packing does. */
  readonly search: number;
  readonly recipe: unknown;
  readonly method: Method;
  readonly widths: Int32Array;
  /** Shared memory. A thread that meets a value too wide for its field writes the width that it needs here. */
  readonly wanted: Int32Array;
  readonly round: { table: TableMemory; control: Int32Array; end: number; phase: Phase };
}

const mostSearchesKept = 8;

const workers = new Map<string, Worker[]>();

export function workersOf({ jobs, script }: WorkerPool): Worker[] {
  const pool = workers.get(script) ?? [];
  workers.set(script, pool);
  while (pool.length < jobs - 1) {
    const worker = new Worker(script);
    worker.on('error', () => pool.splice(pool.indexOf(worker), 1));
    worker.unref();
    pool.push(worker);
  }
  return pool.slice(0, jobs - 1);
}

/** The main thread never waits for a worker to start. One that is late or has died just takes no chunks. */
export function assign(pool: WorkerPool, assignment: Assignment): void {
  for (const worker of workersOf(pool)) worker.postMessage(assignment);
}

export function serve<Recipe, Step>(build: (recipe: Recipe) => System<Step>): void {
  const expanders = new Map<number, Expander<Step>>();
  parentPort!.on('message', ({ search, recipe, method, widths, wanted, round }: Assignment) => {
    let expander = expanders.get(search);
    if (expander === undefined) {
      const system = build(recipe as Recipe);
      expander = new Expander(system, new Widths(system, widths), method);
    }
    // The searches of a check take turns, and a worker is not told when one ends. So it keeps the most recently
    // used.
    expanders.delete(search);
    expanders.set(search, expander);
    if (expanders.size > mostSearchesKept) expanders.delete(expanders.keys().next().value!);

    expander.table = new StateTable(round.table);
    expander.table.concurrent = true;
    const onTooNarrow = (): void =>
      expander.codec.widths.bits.forEach((width, kind) => width > wanted[kind] && (wanted[kind] = width));
    new Round(round.control, round.end, round.phase).work(expander, { onTooNarrow });
    // A finished search's table must not be kept alive from here.
    expander.table = StateTable.empty(1);
  });
}
