/** The kinds of field from which a state is declared. Every field starts at its first or zero value. */

export type Field =
  | { readonly kind: 'flag' }
  | { readonly kind: 'enum'; readonly values: readonly (string | null)[] }
  | { readonly kind: 'integer'; readonly min: number; readonly max: number }
  | { readonly kind: 'reference'; readonly table: string }
  | { readonly kind: 'set'; readonly values: readonly string[] }
  | { readonly kind: 'record'; readonly fields: Fields }
  | { readonly kind: 'list'; readonly table: string; readonly fields: Fields };

/** A field whose value rules see as a T. */
export type FieldOf<T> = Field & { readonly type?: { value: T } };
export type Fields = Readonly<Record<string, Field>>;

/** What rules see of a declared record: an object with range-checked properties. */
export type View<F> = { -readonly [K in keyof F]: F[K] extends FieldOf<infer T> ? T : never } & {
  /** Its place in its table or list. */
  readonly index: number;
};

export interface SetView<T> extends Iterable<T> {
  readonly isEmpty: boolean;
  /** @internal A bit for each member, in the order of the declaration. */
  readonly bits: number;
  has(member: T): boolean;
  add(member: T): void;
  delete(member: T): void;
  clear(): void;
  copyFrom(other: SetView<T>): void;
}

export function flag(): FieldOf<boolean> {
  return { kind: 'flag' };
}

export function oneOf<const T extends string | null>(...values: T[]): FieldOf<T> {
  if (values.length === 0) throw new RangeError('oneOf needs at least one value');
  return { kind: 'enum', values };
}

export function integer(min: number, max: number): FieldOf<number> {
  if ((min | 0) !== min || (max | 0) !== max || min > 0 || max < 0) {
    throw new RangeError(
      `integer(${min}, ${max}): the range must hold 0, where it starts, and fit in 32 bits`,
    );
  }
  return { kind: 'integer', min, max };
}

export function reference<T>(table: string): FieldOf<T | null> {
  return { kind: 'reference', table };
}

export function setOf<const T extends string>(...values: readonly T[]): FieldOf<SetView<T>> {
  if (values.length > 31) throw new RangeError('a set has at most 31 possible members');
  return { kind: 'set', values };
}

export function record<F extends Fields>(fields: F): FieldOf<View<F>> {
  return { kind: 'record', fields };
}

/** One item for each row of `table`. An item also knows its `owner` and, as `resource`, that row. */
export function list<Item>(table: string, fields: Fields): FieldOf<readonly Item[]> {
  return { kind: 'list', table, fields };
}

/** Fields that a model or a property adds to each row of a table. Call it with a row to reach them. */
export interface Extension<Row = never, F extends Fields = Fields> {
  (row: Row): View<F>;
  readonly id: number;
  readonly table: string;
  readonly fields: F;
}

export type AnyExtension = Pick<Extension, 'id' | 'table' | 'fields'>;

let extensionCount = 0;

export function extension<Row, F extends Fields>(table: string, fields: F): Extension<Row, F> {
  const id = extensionCount++;
  const reach = (row: Row): View<F> => {
    const view = (row as { $extensions: View<F>[] }).$extensions[id];
    if (view === undefined) throw new Error(`the state {${Object.keys(fields)}} is not listed under "state"`);
    return view;
  };
  return Object.assign(reach, { id, table, fields });
}
