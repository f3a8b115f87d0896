/**
 * Keeps what a model file builds as it loads from changing afterwards. A search goes back and forth between states,
 * and restores only declared state, so a change to anything else would leak from one run into another.
 *
 * The model's code calls the checks here (see guard-constants.ts), which name the place of a change. The objects
 * are also frozen, to stop a change that is made by code that we have not rewritten, such as a package's.
 */
import { types } from 'node:util';
import { LockInRow, Row } from '../kernel/run/tables';
import { Uncatchable } from '../semantics/watched';

const arrayMutators = ['push', 'pop', 'shift', 'unshift', 'splice', 'sort', 'reverse', 'fill', 'copyWithin'];
const collectionMutators = ['add', 'set', 'delete', 'clear'];
const iteratorMutators = ['next', 'return', 'throw'];

const iteratorPrototypes = [[], '', new Set(), new Map()].map((each): unknown =>
  Object.getPrototypeOf(each[Symbol.iterator]()),
);

/** The names of the built-in methods that change their object. */
export const mutators = [...arrayMutators, ...collectionMutators, ...iteratorMutators];

const isReference = (value: unknown): value is object =>
  typeof value === 'function' || (typeof value === 'object' && value !== null);

/** The methods that change an object even if it is frozen, since its contents are not properties. */
function hiddenMutatorsOf(value: object): string[] {
  if (types.isMap(value) || types.isSet(value) || types.isWeakMap(value) || types.isWeakSet(value))
    return collectionMutators;
  if (types.isGeneratorObject(value) || iteratorPrototypes.includes(Object.getPrototypeOf(value)))
    return iteratorMutators;
  if (types.isTypedArray(value)) return [...arrayMutators, 'set'];
  if (!types.isDate(value) && !types.isDataView(value)) return [];
  return Object.getOwnPropertyNames(Object.getPrototypeOf(value)).filter((name) => name.startsWith('set'));
}

const descriptorsOf = (value: object): PropertyDescriptor[] =>
  Reflect.ownKeys(value).map((key) => Object.getOwnPropertyDescriptor(value, key)!);

function hasSetter(value: object | null, key: PropertyKey): boolean {
  if (value === null) return false;
  const descriptor = Object.getOwnPropertyDescriptor(value, key);
  return descriptor ? descriptor.set !== undefined : hasSetter(Object.getPrototypeOf(value), key);
}

/** `frozen` means by the model itself, and `foreign` that the object is JavaScript's, a package's or ours. */
type Kind = 'own' | 'frozen' | 'foreign';

export class Constants {
  /** True while the file loads, and while a `rules: (posix) => …` function runs. */
  isBuilding = false;
  private readonly kinds = new WeakMap<object, Kind>();
  private readonly symbols = new Set<symbol>();
  /** Each reads a variable or a private field that was made while building, and that a function can still reach. */
  private readonly roots: (() => unknown)[] = [];

  constructor(
    /** The model's code, as it is run. */
    private readonly script: string,
    private readonly placeOf: (line: number) => string,
    /** Says where this kind of model keeps its state. */
    private readonly advice: string,
  ) {
    this.addForeign(globalThis, 4);
    this.addForeign(process, 3);
  }

  readonly has = (value: unknown): boolean =>
    typeof value === 'symbol'
      ? this.symbols.has(value) || Symbol.keyFor(value) !== undefined
      : this.kinds.has(value as object);

  /** Runs code that may build constants, and then locks all that it has built. */
  build<T>(work: () => T): T {
    const globals = new Set(Reflect.ownKeys(globalThis));
    // The variables of the file are read again each time, since a `rules` function may set them.
    const kept = this.roots.length;
    this.isBuilding = true;
    try {
      const result = work();
      const added = Reflect.ownKeys(globalThis).filter((key) => !globals.has(key));
      this.lock([
        result,
        ...added.map((key) => Reflect.get(globalThis, key)),
        ...this.roots.map(valueOfRoot),
      ]);
      return result;
    } finally {
      this.isBuilding = false;
      if (kept > 0) this.roots.length = kept;
    }
  }

  /** The model may not change such an object, but others may, so it is not frozen. */
  addForeign<T>(value: T, depth = 2): T {
    let level: unknown[] = [value];
    for (let left = depth; left >= 0; left--) {
      for (const each of level) if (typeof each === 'symbol') this.symbols.add(each);
      const fresh = [...new Set(level.filter(isReference))].filter((each) => !this.kinds.has(each));
      for (const each of fresh) this.kinds.set(each, 'foreign');
      level = fresh.flatMap((each) => [
        Object.getPrototypeOf(each),
        ...descriptorsOf(each).map(({ value }) => value),
      ]);
    }
    return value;
  }

  // The model's code calls the rest.

  addRoots(...roots: (() => unknown)[]): void {
    this.roots.push(...roots);
  }

  /** Comes before an assignment to a variable of an enclosing function, or of the file. */
  checkVariable(wasBuilt: boolean, name: string, line: number): void {
    if (wasBuilt && !this.isBuilding) this.refuse(`the variable "${name}" is assigned`, line);
  }

  /** Comes before a property is assigned or deleted. A setter may be called, since its own code is checked. */
  checkWrite<T>(target: T, text: string, line: number, key?: string): T {
    const kind = this.kinds.get(target as object);
    if (kind === undefined || this.isBuilding) return target;
    if (kind === 'frozen' && !key?.startsWith('#')) return target;
    if (kind === 'own' && key !== undefined && hasSetter(target as object, key)) return target;
    return this.refuse(`${text} is changed`, line);
  }

  /** Comes before a call of a method that has the name of a mutator. */
  checkMethod<T>(target: T, text: string, line: number, name: string): T {
    const kind = this.kinds.get(target as object);
    if (kind === undefined || kind === 'foreign' || this.isBuilding) return target;
    const changing = Array.isArray(target) ? arrayMutators : hiddenMutatorsOf(target as object);
    return changing.includes(name) ? this.refuse(`${text} is changed`, line) : target;
  }

  /** Comes before a question such as `Object.isFrozen`, to which our own freezing would change the answer. */
  checkReflection<T>(target: T, text: string, line: number): T {
    if (this.kinds.get(target as object) !== 'own') return target;
    throw new Uncatchable(
      `${text} has been frozen by the loader, so its attributes cannot be asked for`,
      this.placeOf(line),
    );
  }

  private refuse(change: string, line?: number): never {
    throw new Uncatchable(
      `${change}, but what a model makes as it loads must stay constant. ${this.advice}`,
      line === undefined ? undefined : this.placeOf(line),
    );
  }

  private lock(values: unknown[]): void {
    while (values.length > 0) {
      const value = values.pop();
      if (typeof value === 'symbol') this.symbols.add(value);
      // The rows of a kernel's tables stand for declared state.
      if (!isReference(value) || this.kinds.has(value) || value instanceof Row || value instanceof LockInRow)
        continue;
      if (!this.isOwn(value)) {
        this.kinds.set(value, 'foreign');
        continue;
      }
      const isView = ArrayBuffer.isView(value);
      this.kinds.set(value, !isView && Object.isFrozen(value) ? 'frozen' : 'own');
      if (hiddenMutatorsOf(value).length === 0) values.push(Object.getPrototypeOf(value));
      if (!isView) for (const each of descriptorsOf(value)) values.push(each.value, each.get, each.set);
      if (types.isMap(value) || types.isSet(value))
        for (const entry of value.entries()) values.push(...entry);
      if (Object.isExtensible(value)) this.overrideMethods(value);
      if (!isView) Object.freeze(value);
    }
  }

  /** Whether it is plain data, or a function or an instance of the model's own code. */
  private isOwn(value: object): boolean {
    if (typeof value === 'function') return this.script.includes(Function.prototype.toString.call(value));
    const prototype = Object.getPrototypeOf(value) as object | null;
    if (prototype === null || prototype === Object.prototype || Array.isArray(value)) return true;
    if (types.isRegExp(value) || hiddenMutatorsOf(value).length > 0) return true;
    return this.isOwn(Object.hasOwn(prototype, 'constructor') ? prototype.constructor : prototype);
  }

  private overrideMethods(value: object): void {
    const override = (key: PropertyKey, method: (...args: never[]) => unknown): void => {
      if (key in value && !Object.hasOwn(value, key)) Object.defineProperty(value, key, { value: method });
    };
    for (const name of hiddenMutatorsOf(value))
      override(name, () => this.refuse(`an object is changed by its method "${name}"`));
    // The contents of a WeakMap cannot be listed, so each is locked as it is read.
    if (types.isWeakMap(value)) {
      override('get', (key: object) => {
        const item: unknown = WeakMap.prototype.get.call(value, key);
        this.lock([item]);
        return item;
      });
    }
    // These methods leave a pattern as they found it, but write its `lastIndex` on the way.
    if (types.isRegExp(value)) {
      for (const key of [Symbol.match, Symbol.replace] as const)
        override(key, (...args) => Reflect.apply(RegExp.prototype[key], new RegExp(value), args));
    }
  }
}

function valueOfRoot(read: () => unknown): unknown {
  try {
    return read();
  } catch {
    // Its function returned before it reached the declaration.
    return undefined;
  }
}
