/** Holds a declared state in one array. */
import { Choices } from './choices';
import type { AnyExtension, Field, Fields } from './fields';
import { decode, encode } from './sparse';
import { recordClass, setClass, takesCell, type Row } from './views';

export interface Declaration {
  readonly tables: Readonly<Record<string, Fields>>;
  /** How many rows each table has, and how many items each list. */
  readonly sizes: Readonly<Record<string, number>>;
  readonly extensions?: readonly AnyExtension[];
  /** Every read of a field is marked in `touched`. */
  readonly notesReads?: boolean;
}

/** One declared field, across all the rows that have it. */
export interface Column {
  /** Such as `processes.status.kind`. */
  readonly path: string;
  readonly field: Field;
}

export const journalLimit = 1 << 16;

/** The current state: one cell for each field of each row, and a journal by which a step is undone. */
export class Store {
  readonly cells: Int32Array;
  /** 1 for each cell that has been read or written since someone last cleared this. */
  touched: Uint8Array;
  readonly columns: Column[] = [];
  readonly columnOf: Uint16Array;
  readonly choices = new Choices();
  /** Pairs of a cell and its earlier value. */
  journal = new Int32Array(256);
  journalLength = 0;
  /** Names rows in messages. */
  namer: (table: string, index: number) => string = (table, index) => `${table}[${index}]`;

  private readonly referableRows = new Map<string, (Row | null)[]>();
  private readonly extents = new Map<string, { start: number; stride: number }>();
  private readonly columnIds = new Map<Fields, Map<string, number>>();
  private used = 0;
  private loadedCells: number[] = [];

  constructor(readonly declaration: Declaration) {
    const tables = Object.keys(declaration.tables);
    let total = 0;
    for (const table of tables) {
      const parts = [declaration.tables[table], ...this.extensionsOf(table).map(({ fields }) => fields)];
      const stride = parts.reduce((sum, fields) => sum + this.measure(fields), 0);
      this.extents.set(table, { start: total, stride });
      total += stride * this.sizeOf(table);
    }
    this.cells = new Int32Array(total);
    this.touched = new Uint8Array(total);
    this.columnOf = new Uint16Array(total);
    for (const table of tables) this.buildTable(table);
  }

  read(cell: number): number {
    this.touched[cell] = 1;
    return this.cells[cell];
  }

  write(cell: number, value: number): void {
    const earlier = this.read(cell);
    if (earlier === value) return;
    if (this.journalLength === this.journal.length) this.growJournal();
    this.journal[this.journalLength++] = cell;
    this.journal[this.journalLength++] = earlier;
    this.cells[cell] = value;
  }

  /** Takes back every write since the journal had this length. */
  undo(mark = 0): void {
    const { cells, journal } = this;
    for (let at = this.journalLength - 2; at >= mark; at -= 2) cells[journal[at]] = journal[at + 1];
    this.journalLength = mark;
  }

  commit(): void {
    this.journalLength = 0;
  }

  /** The state as a string of its non-zero cells, to be compared, hashed and loaded again. */
  save(): string {
    const used: number[] = [];
    for (let cell = 0; cell < this.cells.length; cell++) if (this.cells[cell] !== 0) used.push(cell);
    return encode(this.cells, used);
  }

  /** The same, but quick: the store must have been loaded, and written only through the journal since. */
  saveSinceLoad(): string {
    const { journal, journalLength } = this;
    const candidates = this.loadedCells.slice();
    for (let entry = 0; entry < journalLength; entry += 2) {
      if (journal[entry + 1] !== 0) continue;
      const cell = journal[entry];
      let at = candidates.length;
      for (candidates.push(cell); at > 0 && candidates[at - 1] > cell; at--)
        candidates[at] = candidates[at - 1];
      candidates[at] = cell;
    }
    return encode(this.cells, candidates);
  }

  load(saved: string): void {
    this.loadedCells = decode(saved, this.cells);
    this.journalLength = 0;
  }

  rows<T>(table: string): T[] {
    return this.referable(table).filter((row) => row !== null) as T[];
  }

  /** A table's rows by the value of a reference to them: null, then each row. */
  referable(table: string): (Row | null)[] {
    let rows = this.referableRows.get(table);
    if (rows === undefined) this.referableRows.set(table, (rows = [null]));
    return rows;
  }

  sizeOf(table: string): number {
    return this.declaration.sizes[table] ?? 0;
  }

  /** Row i of the table has the cells from `start + i * stride` on. */
  extentOf(table: string): { start: number; stride: number } {
    return this.extents.get(table)!;
  }

  cellsWhere(wanted: (column: Column) => boolean): number[] {
    const matches = this.columns.map(wanted);
    const found: number[] = [];
    this.columnOf.forEach((column, cell) => matches[column] && found.push(cell));
    return found;
  }

  clearRow(table: string, index: number): void {
    const { start, stride } = this.extentOf(table);
    const first = start + index * stride;
    for (let cell = first; cell < first + stride; cell++) this.write(cell, 0);
  }

  nameOf(row: Row): string {
    return this.namer(row.$table as string, row.index);
  }

  private growJournal(): void {
    if (this.journalLength >= journalLimit) throw new RangeError('the step writes for ever');
    const larger = new Int32Array(this.journalLength * 2);
    larger.set(this.journal);
    this.journal = larger;
  }

  private extensionsOf(table: string): AnyExtension[] {
    return [...new Set(this.declaration.extensions)].filter((extension) => extension.table === table);
  }

  private measure(fields: Fields): number {
    let count = 0;
    for (const field of Object.values(fields)) {
      if (field.kind === 'record') count += this.measure(field.fields);
      else count += field.kind === 'list' ? this.sizeOf(field.table) * this.measure(field.fields) : 1;
    }
    return count;
  }

  private buildTable(table: string): void {
    const extensions = this.extensionsOf(table);
    for (let index = 0; index < this.sizeOf(table); index++) {
      const row = this.build(this.declaration.tables[table], table, index);
      const views: Row[] = [];
      for (const { id, fields } of extensions)
        views[id] = Object.freeze(this.build(fields, `${table}.own`, index));
      row.$table = table;
      row.$extensions = views;
      // Frozen, so that a misspelt field is an error and not state that the search cannot see.
      this.referable(table).push(Object.freeze(row));
    }
  }

  private build(fields: Fields, path: string, index: number): Row {
    const row = new (recordClass(fields, this.declaration.notesReads ?? false))(this, this.used, index);
    const entries = Object.entries(fields);
    for (const [name, field] of entries) {
      if (!takesCell(field)) continue;
      if (field.kind === 'set') row[name] = Object.freeze(new (setClass(name, field))(this, this.used, 0));
      this.columnOf[this.used++] = this.columnId(fields, `${path}.${name}`, field);
    }
    for (const [name, field] of entries) {
      if (field.kind === 'record') row[name] = Object.freeze(this.build(field.fields, `${path}.${name}`, 0));
      if (field.kind !== 'list') continue;
      const items: Row[] = [];
      for (let at = 0; at < this.sizeOf(field.table); at++) {
        const item = this.build(field.fields, `${path}.${name}`, at);
        item.$table = field.table;
        item.owner = row;
        item.resource = this.referable(field.table)[at + 1] ?? null;
        items.push(Object.freeze(item));
      }
      row[name] = items;
    }
    return row;
  }

  private columnId(fields: Fields, path: string, field: Field): number {
    let ids = this.columnIds.get(fields);
    if (ids === undefined) this.columnIds.set(fields, (ids = new Map()));
    if (!ids.has(path)) ids.set(path, this.columns.push({ path, field }) - 1);
    return ids.get(path)!;
  }
}
