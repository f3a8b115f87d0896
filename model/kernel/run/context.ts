/** The context of a paused thread, as cells of the store: what it does next, what it waits for, and its stack. */
import { flag, integer, list, oneOf, record, type View } from '../../../spec/declare/fields';
import { processReference, processState, type Thread } from '../../../spec/state';
import type { World } from '../../../spec/world';
import { Uncatchable } from '../../semantics/watched';
import type { CallStack, Frame } from '../code/call-stack';
import { Drain } from '../code/iteration';
import { prefix } from '../code/source';
import { LockInRow, Row } from './tables';
import type { KernelMemory } from './memory';
import { emptyOf, fill, kindOf, shapeOf, type Dictionary, type Shape } from './values';

/** What a paused thread does next. At `free` it just goes on, at `begin` it calls its routine, and at `failed` nothing. */
// prettier-ignore
const points = [
  null, 'begin', 'free', 'acquire', 'sleep', 'asleep', 'wakeup', 'wakeThread', 'until', 'return', 'failed',
] as const;
export type Point = (typeof points)[number];

/** One saved value. A process is kept as a reference, so that the checker sees which slots are still in use. */
// prettier-ignore
const word = {
  kind: oneOf(
    'undefined', 'null', 'boolean', 'number', 'constant', 'row', 'lock', 'object', 'alias', 'processes', 'threads',
  ),
  value: integer(-0x80000000, 0x7fffffff),
  process: processReference(),
};
type Word = View<typeof word>;

const mostWords = 64;

const context = {
  point: oneOf(...points),
  /** The index of the running routine in `Program.routines`. */
  routine: integer(0, 0xff),
  /** The thread has been started, and has not ended. */
  alive: flag(),
  length: integer(0, mostWords),
  lock: record(word),
  channel: record(word),
  /** The new thread of a `fork` or `thread` call, until it has been started. */
  newcomer: record(word),
  words: record(Object.fromEntries(Array.from({ length: mostWords }, (_, at) => [`w${at}`, record(word)]))),
};
type Cells = View<typeof context>;

export const contexts = processState({
  /** The process's first thread has been started, so a program can name the process. */
  born: flag(),
  threads: list<Cells>('threads', context),
});

export interface Surroundings {
  readonly world: World;
  readonly memory: KernelMemory;
  readonly stack: CallStack;
  readonly dictionary: Dictionary;
}

class Unstorable extends TypeError {}

export class Context {
  readonly row: Row;
  readonly cells: Cells;
  private readonly words: readonly Word[];
  /** While the stack is written or read: the next word, and the arrays and objects so far, which may be shared. */
  private at = 0;
  private objects: object[] = [];

  constructor(
    readonly thread: Thread,
    private readonly around: Surroundings,
  ) {
    this.row = around.memory.schema.thread(thread.owner.index, thread.index);
    this.cells = contexts(thread.owner).threads[thread.index];
    this.words = Array.from({ length: mostWords }, (_, at) => this.cells.words[`w${at}`]);
  }

  get lock(): LockInRow | undefined {
    return this.valueIn(this.cells.lock) as LockInRow | undefined;
  }

  get channel(): unknown {
    return this.valueIn(this.cells.channel);
  }

  get newcomer(): Row | undefined {
    return this.valueIn(this.cells.newcomer) as Row | undefined;
  }

  set newcomer(thread: Row | undefined) {
    this.put(this.cells.newcomer, thread);
  }

  standAt(point: Point, lock?: LockInRow, channel?: unknown): void {
    const { cells } = this;
    cells.point = point;
    this.put(cells.lock, lock);
    this.put(cells.channel, channel);
  }

  /** `result` is that of a call that has yet to get back to user mode. */
  save(result: unknown, frames: readonly Frame[]): void {
    const { cells, words } = this;
    this.at = 0;
    this.objects = [];
    if (result !== undefined || frames.length > 0) this.push(result);
    for (const { site, locals } of frames) {
      this.push(site);
      locals.forEach((value, at) => {
        try {
          this.push(value);
        } catch (error) {
          const { stack } = this.around;
          const { names, line } = stack.sites[site - 1];
          if (error instanceof Uncatchable) throw new Uncatchable(error.problem, stack.placeOf(line));
          if (!(error instanceof Unstorable)) throw error;
          throw new Uncatchable(
            `${names[at].startsWith(prefix) ? 'an expression' : `"${names[at]}"`} holds ${error.message} across a pause. A paused thread can keep primitive values, the file's constants, processes, threads, locks, and arrays and plain objects of these`,
            stack.placeOf(line),
          );
        }
      });
    }
    for (let at = this.at; at < cells.length; at++) this.set(words[at], 'undefined');
    cells.length = this.at;
  }

  load(): { result: unknown; frames: Frame[] } {
    const { length } = this.cells;
    this.at = 0;
    this.objects = [];
    const result = length === 0 ? undefined : this.pop();
    const frames: Frame[] = [];
    while (this.at < length) {
      const site = this.pop() as number;
      frames.push({ site, locals: this.around.stack.sites[site - 1].slots.map(() => this.pop()) });
    }
    return { result, frames };
  }

  private set(word: Word, kind: Word['kind'], value = 0, row?: Row): void {
    word.kind = kind;
    word.value = value;
    word.process =
      row === undefined || row.$level === 'global' ? null : this.around.world.processes[row.$slot];
  }

  /** Writes a value that takes one word. */
  private put(word: Word, value: unknown): void {
    const { memory, dictionary } = this.around;
    if (value === undefined) this.set(word, 'undefined');
    else if (value === null) this.set(word, 'null');
    else if (typeof value === 'number' && Object.is(value | 0, value)) this.set(word, 'number', value);
    else if (typeof value === 'boolean') this.set(word, 'boolean', Number(value));
    else if (value instanceof Row)
      this.set(word, 'row', value.$level === 'thread' ? value.$thread + 1 : 0, value);
    else if (value instanceof LockInRow) {
      const { columns } = memory.schema;
      this.set(word, 'lock', value.row.$thread * columns.length + columns.indexOf(value.column), value.row);
    } else this.set(word, 'constant', dictionary.numberOf(value));
  }

  private push(given: unknown): void {
    const value = given instanceof Drain ? given.all() : given;
    const { memory, dictionary, stack } = this.around;
    const word = this.words[this.at++];
    if (word === undefined)
      throw new Uncatchable(`a paused thread can keep ${mostWords} values, in all its functions together`);
    const hasIdentity = value !== null && ['object', 'function', 'symbol'].includes(typeof value);
    if (!hasIdentity || value instanceof Row || value instanceof LockInRow || stack.isConstant(value))
      return this.put(word, value);
    if (value === memory.processes) return this.set(word, 'processes');
    if (Array.isArray(value) && value[0] instanceof Row && value === memory.threadsOf(value[0]))
      return this.set(word, 'threads', 0, value[0]);
    const object = value as Record<string, unknown>;
    if (this.objects.includes(object)) return this.set(word, 'alias', this.objects.indexOf(object));
    const shape = typeof value === 'object' ? shapeOf(object) : undefined;
    if (shape === undefined) throw new Unstorable(kindOf(value));
    this.objects.push(object);
    this.set(word, 'object', dictionary.numberOfShape(shape));
    for (const key of shape.keys) this.push(object[key]);
  }

  private pop(): unknown {
    const word = this.words[this.at++];
    if (word.kind === 'alias') return this.objects[word.value];
    if (word.kind !== 'object') return this.valueIn(word);
    const shape = this.around.dictionary.valueOf(word.value) as Shape;
    const object = emptyOf(shape);
    this.objects.push(object);
    return fill(object, shape, () => this.pop());
  }

  private valueIn({ kind, value, process }: Word): unknown {
    const { memory, dictionary } = this.around;
    const { schema } = memory;
    switch (kind) {
      case 'null':
        return null;
      case 'boolean':
        return value === 1;
      case 'number':
        return value;
      case 'constant':
        return dictionary.valueOf(value);
      case 'row':
        if (process === null) return schema.global;
        return value === 0 ? schema.process(process.index) : schema.thread(process.index, value - 1);
      case 'lock': {
        const { length } = schema.columns;
        return schema.lockFor(
          schema.thread(process?.index ?? 0, Math.floor(value / length)),
          schema.columns[value % length],
        );
      }
      case 'processes':
        return memory.processes;
      case 'threads':
        return memory.threadsOf(schema.process(process!.index));
      default:
        return undefined;
    }
  }
}
