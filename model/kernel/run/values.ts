/** Says how a value that a paused thread holds is saved: by a number in a dictionary, or part by part. */
import { types } from 'node:util';

/** Numbers values that never change: texts, other numbers than small integers, and a model's constants. */
export class Dictionary {
  private readonly values: unknown[] = [];
  private readonly numbers = new Map<unknown, number>();
  /** By their first key. A kernel has few shapes, and comparing them is quicker than building a key for each. */
  private readonly shapes = new Map<string | undefined, Shape[]>();

  numberOf(value: unknown): number {
    // A Map takes -0 for 0.
    const key = Object.is(value, -0) ? negativeZero : value;
    let number = this.numbers.get(key);
    if (number === undefined) this.numbers.set(key, (number = this.values.push(value) - 1));
    return number;
  }

  numberOfShape(shape: Shape): number {
    const [first] = shape.keys;
    const similar = this.shapes.get(first) ?? [];
    const known = similar.find((each) => isSameShape(each, shape));
    if (known === undefined) this.shapes.set(first, [...similar, shape]);
    return this.numberOf(known ?? shape);
  }

  valueOf(number: number): unknown {
    return this.values[number];
  }
}

const negativeZero = Symbol('-0');

/** All that there is to know about an array or a plain object, apart from the values of its properties. */
export interface Shape {
  /** Null for an object. */
  readonly length: number | null;
  readonly keys: readonly string[];
  readonly isFrozen: boolean;
}

const isSameShape = (one: Shape, other: Shape): boolean =>
  one.length === other.length &&
  one.isFrozen === other.isFrozen &&
  one.keys.length === other.keys.length &&
  one.keys.every((key, at) => key === other.keys[at]);

/** Undefined if a copy would not behave as the object does, as for a Map, a class instance or a getter. */
export function shapeOf(value: object): Shape | undefined {
  const isArray = Array.isArray(value);
  if (Object.getPrototypeOf(value) !== (isArray ? Array.prototype : Object.prototype) || types.isProxy(value))
    return undefined;
  const keys = Object.keys(value);
  if (Reflect.ownKeys(value).length !== keys.length + Number(isArray)) return undefined;
  const isFrozen = !Object.isExtensible(value);
  if (isFrozen && !Object.isFrozen(value)) return undefined;
  for (const key of keys) {
    const { writable, configurable } = Object.getOwnPropertyDescriptor(value, key)!;
    if (writable !== !isFrozen || configurable !== !isFrozen) return undefined;
  }
  return { length: isArray ? value.length : null, keys, isFrozen };
}

export const emptyOf = ({ length }: Shape): object => (length === null ? {} : new Array(length));

/** Gives the object from `emptyOf` its properties. */
export function fill(object: object, { keys, isFrozen }: Shape, next: () => unknown): object {
  for (const key of keys) {
    const value = next();
    // To assign `__proto__` would set the prototype.
    if (key !== '__proto__') (object as Record<string, unknown>)[key] = value;
    else Object.defineProperty(object, key, { value, writable: true, enumerable: true, configurable: true });
  }
  return isFrozen ? Object.freeze(object) : object;
}

/** Names a value that cannot be saved, without running any of the model's code. */
export function kindOf(value: unknown): string {
  if (typeof value === 'function') return 'a function that was made during the call';
  if (typeof value === 'symbol') return 'a symbol that was made during the call';
  const prototype = Object.getPrototypeOf(value) as object | null;
  if (prototype === Object.prototype || prototype === Array.prototype)
    return 'an object with a getter, a symbol as a key, or special attributes';
  const tag = Object.prototype.toString.call(value);
  return tag === '[object Object]' ? 'an object that is not a plain one' : tag;
}
