/** Shows a state as plain data. */
import type { Field, Fields } from './fields';
import type { Store } from './store';
import type { Row } from './views';

/** A state as JSON. References are names, and a field that has its starting value is left out. */
export type Snapshot = { [field: string]: boolean | number | string | string[] | Snapshot };

function valueOf(value: unknown, field: Field): Snapshot[string] | undefined {
  const unlessEmpty = <T extends object>(part: T): T | undefined =>
    Object.keys(part).length > 0 ? part : undefined;
  switch (field.kind) {
    case 'flag':
    case 'integer':
      return (value as boolean | number) || undefined;
    case 'enum':
      return value === field.values[0] ? undefined : String(value);
    case 'reference':
      return value === null ? undefined : String(value);
    case 'set':
      return unlessEmpty([...(value as Iterable<string>)]);
    case 'record':
      return unlessEmpty(fieldsOf(value as Row, field.fields));
    case 'list':
      return unlessEmpty(byName(value as Row[], (item) => fieldsOf(item, field.fields)));
  }
}

function fieldsOf(row: Row, fields: Fields): Snapshot {
  const entries = Object.entries(fields).map(([name, field]) => [name, valueOf(row[name], field)]);
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

function byName(rows: readonly Row[], describe: (row: Row) => Snapshot): Snapshot {
  const entries = rows.map((row) => [String(row), describe(row)] as const);
  return Object.fromEntries(entries.filter(([, part]) => Object.keys(part).length > 0));
}

/** Table by table and row by row, without the fields that extensions add. */
export function snapshotOf(store: Store): Snapshot {
  const { tables } = store.declaration;
  const entries = Object.keys(tables).map(
    (table) => [table, byName(store.rows<Row>(table), (row) => fieldsOf(row, tables[table]))] as const,
  );
  return Object.fromEntries(entries.filter(([, rows]) => Object.keys(rows).length > 0));
}
