/** A kernel's tables in one world: its rows' fields and locks, as cells of the store. */
import { nthThreadName } from '../../../traces/actions';
import type { SetView } from '../../../spec/declare/fields';
import type { Process } from '../../../spec/state';
import type { World } from '../../../spec/world';
import { iteratesOverCopy } from '../code/iteration';
import { fieldName, Row, type Column, type LockInRow, type Memory, type Schema } from './tables';

type View = Record<string, unknown>;
type Holder = { process: Process | null; thread: number };
type Members = readonly { member: Process | null }[];

/** It is told of each access to a field, before the access is made. */
export interface Watcher {
  touch(row: Row, column: Column, writes: boolean): void;
  /** Set while a counterexample is narrated. */
  readonly onChange: ((change: string) => void) | null;
}

export function describe(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(describe).join(', ')}]`;
  if (typeof value !== 'object' || value === null || Object.getPrototypeOf(value) !== Object.prototype)
    return typeof value === 'function' ? 'a function' : String(value);
  return `{ ${Object.entries(value)
    .map(([key, part]) => `${key}: ${describe(part)}`)
    .join(', ')} }`;
}

export class KernelMemory implements Memory {
  readonly processes: readonly Row[];
  readonly locks: readonly LockInRow[];
  private readonly threads: readonly (readonly Row[])[];
  private readonly views: { global: View; process: readonly View[]; thread: readonly (readonly View[])[] };

  constructor(
    private readonly world: World,
    readonly schema: Schema,
    private readonly watcher: Watcher,
  ) {
    const { state } = schema;
    this.processes = Object.freeze(world.processes.map(({ index }) => schema.process(index)));
    this.threads = world.processes.map(({ index, threads }) =>
      Object.freeze(threads.map((thread) => schema.thread(index, thread.index))),
    );
    this.views = {
      global: state.global(world),
      process: world.processes.map((process) => state.process(process)),
      thread: world.processes.map((process) => state.thread(process).threads as View[]),
    };
    this.locks = [schema.global, ...this.processes, ...this.threads.flat()].flatMap(({ $locks }) =>
      Object.values($locks),
    );
  }

  threadsOf({ $slot }: Row): readonly Row[] {
    return this.threads[$slot];
  }

  nameOf(row: Row): string {
    if (row.$level === 'global') return 'the tables';
    return `${this.world.processes[row.$slot]}${row.$thread === 0 ? '' : `.${nthThreadName(row.$thread - 1)}`}`;
  }

  holderOf({ row, column }: LockInRow): Row | null {
    const { process, thread } = this.viewOf(row)[column.name] as Holder;
    return process === null ? null : this.threads[process.index][thread];
  }

  setHolder({ row, column }: LockInRow, thread: Row | null): void {
    const holder = this.viewOf(row)[column.name] as Holder;
    holder.process = thread && this.world.processes[thread.$slot];
    holder.thread = thread?.$thread ?? 0;
  }

  read(row: Row, column: Column): unknown {
    if (column.field.kind === 'set') return this.watchedSet(row, column);
    this.watcher.touch(row, column, false);
    return this.valueOf(row, column);
  }

  write(row: Row, column: Column, value: unknown): void {
    const { name, field } = column;
    const view = this.viewOf(row);
    if (column.isLock) throw new TypeError(`the lock "${name}" cannot be assigned; use acquire and release`);
    if (field.kind === 'set') throw new TypeError(`the set "${name}" cannot be assigned; use copyFrom`);
    this.change(row, column, () => {
      if (field.kind !== 'list') view[name] = field.kind === 'reference' ? this.slotOf(value, name) : value;
      else this.writeList(view[name] as Members, value, name);
    });
  }

  /** The specification's process that has the same slot as this row. */
  slotOf(value: unknown, what: string): Process | null {
    if (value === null) return null;
    if (value instanceof Row && value.$level === 'process') return this.world.processes[value.$slot];
    const given = value instanceof Row ? `the thread ${value}` : describe(value);
    throw new TypeError(`${what} cannot be ${given}: it takes a process`);
  }

  private viewOf({ $level, $slot, $thread }: Row): View {
    const { views } = this;
    return $level === 'process'
      ? views.process[$slot]
      : $level === 'global'
        ? views.global
        : views.thread[$slot][$thread];
  }

  private valueOf(row: Row, { name, field }: Column): unknown {
    const value = this.viewOf(row)[name];
    if (field.kind === 'reference') return value && this.processes[(value as Process).index];
    if (field.kind === 'set') return [...(value as SetView<string>)];
    if (field.kind !== 'list') return value;
    const rows: Row[] = [];
    for (const { member } of value as Members) if (member) rows.push(this.processes[member.index]);
    return Object.freeze(rows);
  }

  private writeList(members: Members, value: unknown, name: string): void {
    if (!Array.isArray(value) || value.includes(null))
      throw new TypeError(`${name} cannot be ${describe(value)}: it takes an array of processes`);
    if (value.length > members.length)
      throw new RangeError(`${name} cannot be ${describe(value)}: that is more than there are processes`);
    members.forEach((item, at) => (item.member = at < value.length ? this.slotOf(value[at], name) : null));
  }

  private change(row: Row, column: Column, write: () => void): void {
    const { watcher } = this;
    watcher.touch(row, column, true);
    if (watcher.onChange === null) return write();
    const before = describe(this.valueOf(row, column));
    write();
    const after = describe(this.valueOf(row, column));
    if (after !== before) watcher.onChange(`${fieldName(row, column)}: ${before} → ${after}`);
  }

  private watchedSet(row: Row, column: Column): SetView<string> {
    const set = this.viewOf(row)[column.name] as SetView<string>;
    const read = (): SetView<string> => (this.watcher.touch(row, column, false), set);
    const change = (write: () => void): void => this.change(row, column, write);
    return Object.setPrototypeOf(
      {
        get isEmpty() {
          return read().isEmpty;
        },
        get bits() {
          return read().bits;
        },
        has: (member) => read().has(member),
        add: (member) => change(() => set.add(member)),
        delete: (member) => change(() => set.delete(member)),
        clear: () => change(() => set.clear()),
        copyFrom([...members]) {
          change(() => (set.clear(), members.forEach((member) => set.add(member))));
        },
        [Symbol.iterator]: () => read()[Symbol.iterator](),
      } satisfies SetView<string>,
      fieldOfTables,
    );
  }
}

/** Marks a set as no plain object, so that it is not copied into a paused thread's variables. */
const fieldOfTables = {
  [Symbol.toStringTag]: 'a set of the tables',
  [iteratesOverCopy]: true,
  toString: (): string => 'a set of the tables',
};
