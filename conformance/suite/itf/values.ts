/** Declared state as ITF values. Every field is always there, so that each variable has one type. */
import { match } from 'ts-pattern';
import type { Field, Fields } from '../../../spec/declare/fields';
import type { Row } from '../../../spec/declare/views';
import { tables } from '../../../spec/state';

export type Value = boolean | string | Value[] | { [key: string]: Value };

/** A list with an item for each named resource is a map; the others, such as threads, are sequences. */
const isByName = (table: string): boolean => Object.hasOwn(tables, table);

function valueOf(value: unknown, field: Field): Value {
  return match<Field, Value>(field)
    .with({ kind: 'flag' }, () => value as boolean)
    .with({ kind: 'integer' }, () => ({ '#bigint': String(value) }))
    .with({ kind: 'enum' }, { kind: 'reference' }, () => String(value ?? 'none'))
    .with({ kind: 'set' }, () => ({ '#set': [...(value as Iterable<string>)].sort() }))
    .with({ kind: 'record' }, ({ fields }) => recordOf(value as Row, fields))
    .with({ kind: 'list' }, ({ table, fields }) =>
      isByName(table)
        ? mapOf(value as Row[], fields, (row) => String(row.resource))
        : (value as Row[]).map((row) => recordOf(row, fields)),
    )
    .exhaustive();
}

function recordOf(row: Row, fields: Fields): Value {
  return Object.fromEntries(Object.entries(fields).map(([name, field]) => [name, valueOf(row[name], field)]));
}

export function mapOf(rows: readonly Row[], fields: Fields, nameOf: (row: Row) => string = String): Value {
  return { '#map': rows.map((row) => [nameOf(row), recordOf(row, fields)]) };
}

/** In the notation of Apalache's type checker. */
function typeOf(field: Field): string {
  return match(field)
    .with({ kind: 'flag' }, () => 'Bool')
    .with({ kind: 'integer' }, () => 'Int')
    .with({ kind: 'enum' }, { kind: 'reference' }, () => 'Str')
    .with({ kind: 'set' }, () => 'Set(Str)')
    .with({ kind: 'record' }, ({ fields }) => recordTypeOf(fields))
    .with({ kind: 'list' }, ({ table, fields }) =>
      isByName(table) ? mapTypeOf(fields) : `Seq(${recordTypeOf(fields)})`,
    )
    .exhaustive();
}

function recordTypeOf(fields: Fields): string {
  const typed = Object.entries(fields).map(([name, field]) => `${name}: ${typeOf(field)}`);
  return `{ ${typed.join(', ')} }`;
}

export function mapTypeOf(fields: Fields): string {
  return `(Str -> ${recordTypeOf(fields)})`;
}
