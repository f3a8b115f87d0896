/**
 * Compiles a record's fields into a class of getters and setters. The code is generated so that each
 * accessor has its offset and its values as constants, which is what lets a rule run as fast as packed C.
 */
import type { Field, Fields } from './fields';

export type Row = Record<string, unknown> & { index: number };
type RowClass = new (store: unknown, base: number, index: number) => Row;

const quote = JSON.stringify;

export function takesCell(field: Field): boolean {
  return field.kind !== 'record' && field.kind !== 'list';
}

/** A switch that turns the variable `value` into a number, or rejects it. */
function encoder(name: string, values: readonly (string | null)[], code: (at: number) => number): string {
  const cases = values.map((value, at) => `case ${quote(value)}: return ${code(at)};`).join(' ');
  return `(value) => { switch (value) { ${cases} } reject(${quote(name)}, value, ${quote(`one of ${values.map(String).join(', ')}`)}); }`;
}

function accessors(
  name: string,
  field: Field,
  offset: number,
  notesReads: boolean,
): { constants?: string; members: string } {
  const cell = notesReads
    ? `this.$store.read(this.$base + ${offset})`
    : `this.$cells[this.$base + ${offset}]`;
  const pair = (read: string, check: string, code: string): string =>
    `get ${quote(name)}() { return ${read}; }
     set ${quote(name)}(value) { ${check} this.$store.write(this.$base + ${offset}, ${code}); }`;
  const unless = (valid: string, wanted: string): string =>
    `if (!(${valid})) reject(${quote(name)}, value, ${quote(wanted)});`;

  switch (field.kind) {
    case 'flag':
      return {
        members: pair(
          `${cell} !== 0`,
          unless('typeof value === "boolean"', 'true or false'),
          'value ? 1 : 0',
        ),
      };
    case 'enum':
      return {
        constants: `const values${offset} = ${quote(field.values)}, encode${offset} = ${encoder(name, field.values, (at) => at)};`,
        members: pair(`values${offset}[${cell}]`, '', `encode${offset}(value)`),
      };
    case 'integer': {
      const valid = `(value | 0) === value && value >= ${field.min} && value <= ${field.max}`;
      const check = unless(valid, `an integer from ${field.min} to ${field.max}`);
      // Zigzag keeps small negative numbers in few bits.
      return field.min < 0
        ? { members: pair(`(${cell} >>> 1) ^ -(${cell} & 1)`, check, '(value << 1) ^ (value >> 31)') }
        : { members: pair(cell, check, 'value') };
    }
    case 'reference': {
      const rows = `this.$${field.table}`;
      const check = unless(
        `value === null || ${rows}[value?.index + 1] === value`,
        `null or one of the ${field.table}`,
      );
      return { members: pair(`${rows}[${cell}]`, check, 'value === null ? 0 : value.index + 1') };
    }
    default:
      return { members: '' };
  }
}

function reject(name: string, value: unknown, wanted: string): never {
  throw new RangeError(
    `${name} cannot be ${typeof value === 'string' ? quote(value) : String(value)}: it takes ${wanted}`,
  );
}

function compile(source: string): RowClass {
  return new Function('reject', `'use strict'; ${source}`)(reject) as RowClass;
}

type Classes = WeakMap<object, RowClass>;
const [plainClasses, notingClasses]: Classes[] = [new WeakMap(), new WeakMap()];

function cached(classes: Classes, key: object, source: () => string): RowClass {
  let compiled = classes.get(key);
  if (compiled === undefined) classes.set(key, (compiled = compile(source())));
  return compiled;
}

export function recordClass(fields: Fields, notesReads: boolean): RowClass {
  return cached(notesReads ? notingClasses : plainClasses, fields, () => {
    const cells = Object.entries(fields).filter(([, field]) => takesCell(field));
    const parts = cells.map(([name, field], offset) => accessors(name, field, offset, notesReads));
    const tables = new Set(cells.flatMap(([, field]) => (field.kind === 'reference' ? [field.table] : [])));
    // The properties are created here, or the JavaScript engine would keep a row with many as a slow dictionary.
    const objects = Object.keys(fields).filter((name) =>
      ['set', 'record', 'list'].includes(fields[name].kind),
    );
    return `${parts.map((part) => part.constants ?? '').join('\n')}
      return class {
        constructor(store, base, index) {
          this.$store = store; this.$cells = store.cells; this.$base = base; this.index = index;
          ${[...tables].map((table) => `this.$${table} = store.referable(${quote(table)});`).join(' ')}
          ${objects.map((name) => `this[${quote(name)}] = null;`).join(' ')}
        }
        toString() { return this.$store.nameOf(this); }
        ${parts.map((part) => part.members).join('\n')}
      };`;
  });
}

export function setClass(name: string, field: Field & { kind: 'set' }): RowClass {
  return cached(
    notingClasses,
    field,
    () => `const values = ${quote(field.values)}, bit = ${encoder(`a member of ${name}`, field.values, (at) => 1 << at)};
      return class {
        constructor(store, cell) { this.$store = store; this.$cell = cell; }
        get isEmpty() { return this.$store.read(this.$cell) === 0; }
        get bits() { return this.$store.read(this.$cell); }
        has(member) { return (this.$store.read(this.$cell) & bit(member)) !== 0; }
        add(member) { this.$store.write(this.$cell, this.$store.read(this.$cell) | bit(member)); }
        delete(member) { this.$store.write(this.$cell, this.$store.read(this.$cell) & ~bit(member)); }
        clear() { this.$store.write(this.$cell, 0); }
        copyFrom(other) { this.$store.write(this.$cell, other.$store.read(other.$cell)); }
        [Symbol.iterator]() { return values.filter((member) => this.has(member))[Symbol.iterator](); }
      };`,
  );
}
