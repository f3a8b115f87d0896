/** What a `for…of` loop that can pause keeps in place of an iterator: items that it reaches by an index. */
import { Uncatchable } from '../../semantics/watched';

type Method = 'entries' | 'keys' | 'values';

/** Marks an iterable whose iterator works on a copy, as that of a set in the tables does. */
export const iteratesOverCopy = Symbol('iteratesOverCopy');

/** The items of a Set or a Map, taken one at a time, since the loop's body may change it. */
export class Drain {
  private readonly items: unknown[] = [];

  constructor(private readonly iterator: Iterator<unknown>) {}

  upTo(index: number): unknown[] {
    while (this.items.length <= index) {
      const { done, value } = this.iterator.next();
      if (done) break;
      this.items.push(value);
    }
    return this.items;
  }

  /** At a pause the rest can be taken at once: a Set or a Map that could still be changed cannot be saved. */
  all(): unknown[] {
    return this.upTo(Infinity);
  }
}

/** An array is not copied, so that the loop sees changes to it. */
type Items = readonly unknown[] | { readonly array: readonly unknown[]; readonly method: Method } | Drain;

/** `method` is given for a loop over `value.entries()` and the like. */
export function itemsOf(value: unknown, method?: Method): Items {
  const collection = value as Record<Method | typeof Symbol.iterator, () => Iterator<unknown>>;
  const key = method ?? Symbol.iterator;
  const isBuiltIn = (kind: { prototype: object }): boolean =>
    collection[key] === Reflect.get(kind.prototype, key);
  if (Array.isArray(value) && isBuiltIn(Array)) return method ? { array: value, method } : value;
  if (collection[key] !== undefined && (isBuiltIn(Set) || isBuiltIn(Map)))
    return new Drain(collection[key]());
  if (method) return itemsOf(collection[method]());
  if (typeof value === 'string' || iteratesOverCopy in Object(value)) return [...(value as string)];
  if (collection[key] === undefined) throw new TypeError('for…of was given a value that is not iterable');
  throw new Uncatchable(
    'a loop that can pause cannot go through a generator or an iterator; write [...items] to loop over a copy',
  );
}

export function hasItem(items: Items, index: number): boolean {
  if (items instanceof Drain) return index < items.upTo(index).length;
  return index < (Array.isArray(items) ? items : (items as { array: readonly unknown[] }).array).length;
}

export function itemAt(items: Items, index: number): unknown {
  if (Array.isArray(items)) return items[index];
  if (items instanceof Drain) return items.upTo(index)[index];
  const { array, method } = items as Exclude<Items, readonly unknown[] | Drain>;
  if (method === 'keys') return index;
  return method === 'values' ? array[index] : [index, array[index]];
}
