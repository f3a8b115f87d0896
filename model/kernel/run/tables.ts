/** A kernel's own tables: how they are declared, and the rows through which its code reaches them. */
import { isObject } from '../../../traces/files/documents';
import {
  integer,
  list,
  record,
  type Extension,
  type Field,
  type FieldOf,
  type Fields,
} from '../../../spec/declare/fields';
import { InputError } from '../../../spec/errors';
import { processReference, processState, type Process } from '../../../spec/state';
import { unknownName } from '../../../spec/suggest';
import { worldState, type World } from '../../../spec/world';
import { currentMachine } from './running';

declare const brand: unique symbol;

/** One thread at a time can hold it. */
export interface Lock {
  readonly [brand]: 'lock';
}

export interface Shape {
  readonly global?: Fields;
  readonly process?: Fields;
  readonly thread?: Fields;
}

/** What kernel code sees of a field whose declared type is T. */
type FieldValue<T, S extends Shape> = [T] extends [readonly Process[]]
  ? readonly KernelProcess<S>[]
  : [T] extends [Process | null]
    ? KernelProcess<S> | null
    : T;
type RowFields<F, S extends Shape> = {
  -readonly [K in keyof F]: F[K] extends FieldOf<infer T> ? FieldValue<T, S> : never;
};

export type KernelProcess<S extends Shape> = RowFields<S['process'], S> & {
  /** Every thread slot, used or not. The process's first thread comes first. */
  readonly threads: readonly KernelThread<S>[];
};
export type KernelThread<S extends Shape> = RowFields<S['thread'], S> & {
  readonly process: KernelProcess<S>;
};
export type Tables<S extends Shape> = RowFields<S['global'], S> & {
  readonly init: KernelProcess<S>;
  /** Every process slot, used or not. init comes first. */
  readonly processes: readonly KernelProcess<S>[];
};

/** A lock is stored as its holder: a process, and the index of one of its threads. */
const lockFields = { process: processReference(), thread: integer(0, 0xff) };
const listFields = { member: processReference() };

export function lock(): FieldOf<Lock> {
  return record(lockFields) as Field;
}

/** An ordered list of processes. It is read as an array, and changed by assigning another. */
export function processList(): FieldOf<readonly Process[]> {
  return list('processes', listFields);
}

export const levels = ['global', 'process', 'thread'] as const;
export type Level = (typeof levels)[number];

export interface Column {
  readonly name: string;
  readonly level: Level;
  readonly field: Field;
  readonly isLock: boolean;
  /** The lock that must be held to touch it. It is in the same row, in the thread's process, or global. */
  guard: Column | null;
}

/** The tables of one world, as the getters and setters of a row reach them. */
export interface Memory {
  readonly processes: readonly Row[];
  threadsOf(process: Row): readonly Row[];
  read(row: Row, column: Column): unknown;
  write(row: Row, column: Column, value: unknown): void;
  nameOf(row: Row): string;
}

function memory(): Memory {
  const machine = currentMachine();
  if (machine === null)
    throw new InputError("a kernel's tables can be used only in its calls, and not as the file loads");
  return machine.memory;
}

/** A process, a thread or the global fields. It holds only its position, so one object serves in every world. */
export class Row {
  constructor(
    readonly $level: Level,
    readonly $slot: number,
    readonly $thread: number,
    readonly $locks: Record<string, LockInRow> = {},
  ) {}

  toString(): string {
    return memory().nameOf(this);
  }
}

export class LockInRow {
  constructor(
    readonly row: Row,
    readonly column: Column,
  ) {}

  toString(): string {
    return fieldName(this.row, this.column);
  }
}

export const fieldName = (row: Row, { name, level }: Column): string =>
  level === 'global' ? name : `${row}.${name}`;

const builtIn = ['init', 'processes', 'process', 'threads', 'index', 'owner', 'resource', 'toString'];

function columnsOf(shape: Shape): Column[] {
  const columns = levels.flatMap((level) => {
    const fields = shape[level] ?? {};
    if (!isObject(fields)) throw new InputError(`kernelTables: "${level}" must be an object of fields`);
    return Object.entries(fields).map(([name, field]): Column => {
      if (!isObject(field) || !('kind' in field))
        throw new InputError(`kernelTables: "${name}" must be a field, such as flag() or lock()`);
      if (builtIn.includes(name) || name.startsWith('$'))
        throw new InputError(`kernelTables: the name "${name}" is taken`);
      return { name, level, field, isLock: field.kind === 'record', guard: null };
    });
  });
  const twice = columns.find(({ name }, at) => columns.findIndex((other) => other.name === name) < at);
  if (twice !== undefined) throw new InputError(`kernelTables: there are two fields "${twice.name}"`);
  return columns;
}

function setGuards(columns: readonly Column[], guards: Readonly<Record<string, unknown>>): void {
  const find = (what: string, name: string, isLock: boolean): Column => {
    const known = columns.filter((column) => column.isLock === isLock);
    const found = known.find((column) => column.name === name);
    if (found !== undefined) return found;
    throw unknownName(
      `${what} under "guards"`,
      name,
      known.map((column) => column.name),
    );
  };
  for (const [name, fields] of Object.entries(guards)) {
    const guard = find('lock', name, true);
    if (!Array.isArray(fields)) throw new InputError(`kernelTables: guards.${name} must be an array`);
    for (const column of fields.map((field) => find('field', String(field), false))) {
      if (column.guard !== null) throw new InputError(`kernelTables: "${column.name}" has two guards`);
      if (levels.indexOf(guard.level) > levels.indexOf(column.level))
        throw new InputError(`kernelTables: a ${guard.level}'s lock cannot guard "${column.name}"`);
      column.guard = guard;
    }
  }
}

const schemas = new WeakMap<object, Schema>();

/** The declaration behind one call of `kernelTables`. */
export class Schema {
  readonly columns: readonly Column[];
  readonly global: Row;
  readonly state: {
    readonly global: Extension<World>;
    readonly process: Extension<Process>;
    readonly thread: Extension<Process>;
  };
  private readonly classes: Record<Level, typeof Row>;
  private readonly processes: Row[] = [];
  private readonly threads: Row[][] = [];

  constructor(shape: Shape & { readonly guards?: Readonly<Record<string, unknown>> }) {
    const parts = [...levels, 'guards'];
    if (typeof shape !== 'object' || shape === null)
      throw new InputError(`kernelTables takes an object of ${parts.join(', ')}`);
    const unknown = Object.keys(shape).find((part) => !parts.includes(part));
    if (unknown !== undefined) throw unknownName('part of kernelTables', unknown, parts);
    this.columns = columnsOf(shape);
    setGuards(this.columns, shape.guards ?? {});
    this.state = {
      global: worldState({ ...shape.global }),
      process: processState({ ...shape.process }),
      thread: processState({ threads: list('threads', { ...shape.thread }) }),
    };
    this.classes = {
      global: this.rowClass('global', { init: () => this.process(0), processes: () => memory().processes }),
      process: this.rowClass('process', { threads: (row) => memory().threadsOf(row) }),
      thread: this.rowClass('thread', { process: (row) => this.process(row.$slot) }),
    };
    this.global = this.newRow('global', 0, 0);
    schemas.set(this.global, this);
  }

  static of(tables: unknown): Schema | undefined {
    return schemas.get(tables as object);
  }

  process(slot: number): Row {
    return (this.processes[slot] ??= this.newRow('process', slot, 0));
  }

  thread(slot: number, index: number): Row {
    return ((this.threads[slot] ??= [])[index] ??= this.newRow('thread', slot, index));
  }

  /** The lock of this column that applies to the row: its own, its process's, or the global one. */
  lockFor({ $slot, $thread }: Row, { level, name }: Column): LockInRow {
    const row =
      level === 'global'
        ? this.global
        : level === 'process'
          ? this.process($slot)
          : this.thread($slot, $thread);
    return row.$locks[name];
  }

  private newRow(level: Level, slot: number, thread: number): Row {
    const row = new this.classes[level](level, slot, thread);
    for (const column of this.columns) {
      if (column.isLock && column.level === level) row.$locks[column.name] = new LockInRow(row, column);
    }
    // Frozen, so that a misspelt field is an error and not state that the search cannot see.
    return Object.freeze(row);
  }

  private rowClass(level: Level, constants: Record<string, (row: Row) => unknown>): typeof Row {
    class OwnRow extends Row {}
    const define = (name: string, access: PropertyDescriptor & ThisType<Row>): unknown =>
      Object.defineProperty(OwnRow.prototype, name, access);
    for (const [name, give] of Object.entries(constants)) {
      define(name, {
        get() {
          return give(this);
        },
      });
    }
    for (const column of this.columns.filter((each) => each.level === level)) {
      define(column.name, {
        get() {
          return column.isLock ? this.$locks[column.name] : memory().read(this, column);
        },
        set(value) {
          memory().write(this, column, value);
        },
      });
    }
    return OwnRow;
  }
}

/** Declares a kernel's fields: those that exist once, for each process and for each thread, and which lock guards which. */
export function kernelTables<
  G extends Fields = Record<never, never>,
  P extends Fields = Record<never, never>,
  T extends Fields = Record<never, never>,
>(shape: {
  readonly global?: G;
  readonly process?: P;
  readonly thread?: T;
  readonly guards?: NoInfer<{ readonly [L in keyof (G & P & T)]?: readonly (keyof (G & P & T))[] }>;
}): Tables<{ global: G; process: P; thread: T }> {
  return new Schema(shape).global as never;
}
