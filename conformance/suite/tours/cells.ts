/** Names the cells of the state relative to one call: by their field, and as the caller's, the target's or another's. */
import type { State } from '../../../model/oracle/observed-world';
import { resourceOf } from '../../../traces/actions';
import type { Store } from '../../../spec/declare/store';
import { tables } from '../../../spec/state';
import type { Run } from '../../../model/oracle/run';

interface Place {
  readonly table: string;
  readonly row: number;
  /** Which of a process's threads or holdings it belongs to. */
  readonly nth: number;
}

/** The whole value of a cell, or one member of the set in it. */
export interface Part {
  readonly cell: number;
  readonly bits: number;
  readonly path: string;
  readonly text: string;
}

const placesIn = new WeakMap<Store, Place[]>();

function placesOf(store: Store): Place[] {
  const places = Object.keys(tables).flatMap((table) => {
    const { start, stride } = store.extentOf(table);
    const columns = [...store.columnOf.subarray(start, start + stride)];
    const nths = columns.map((column, at) => columns.slice(0, at).filter((each) => each === column).length);
    return store.rows(table).flatMap((_, row) => nths.map((nth) => ({ table, row, nth })));
  });
  placesIn.set(store, places);
  return places;
}

export function cellsOf({ observed }: Run, state: State): Int32Array {
  const { store } = observed.world;
  store.load(state);
  return store.cells.slice();
}

export class CellNames {
  private readonly store: Store;
  private readonly places: Place[];
  private readonly slots: number[];
  private readonly resource?: { kind: string; index: number };
  private readonly init: number;

  /** The call is the run's last line. `about` has its caller and then its target. */
  constructor({ observed, actions: [call] }: Run, about: readonly string[]) {
    const { world, names } = observed;
    const named = resourceOf(call);
    this.store = world.store;
    this.places = placesIn.get(this.store) ?? placesOf(this.store);
    this.slots = about.map((name) => names.process(name).index);
    this.resource = named && { kind: named.kind, index: names.resource(named.kind, named.name) };
    this.init = world.init.index;
  }

  /** The role of the process that the cell belongs to. It is empty for a cell of a resource. */
  ownerOf(cell: number): string {
    const { table, row } = this.places[cell];
    return table === 'processes' ? this.roleOf(row) : '';
  }

  /** The parts in which two values of the cell differ. Each is described by `value`, unless that is empty. */
  parts(cell: number, value: number, other = 0): Part[] {
    const { path, field } = this.store.columns[this.store.columnOf[cell]];
    const owner = this.ownerOf(cell);
    if (value === other || owner === 'init') return [];
    const text = `${owner} ${this.whichOf(cell, path)} ${path}`;
    if (field.kind !== 'set') {
      const told =
        field.kind === 'reference'
          ? this.roleOf((value || other) - 1)
          : field.kind === 'enum'
            ? value || other
            : '';
      return [{ cell, bits: -1, path, text: `${text} ${told}` }];
    }
    const members: Part[] = [];
    for (let left = value ^ other; left !== 0; left &= left - 1)
      members.push({ cell, bits: left & -left, path, text: `${text} ${left & -left}` });
    return members;
  }

  private roleOf(slot: number): string {
    return slot === this.init ? 'init' : (['caller', 'target'][this.slots.indexOf(slot)] ?? 'other');
  }

  private whichOf(cell: number, path: string): string {
    const { table, row, nth } = this.places[cell];
    const [kind, index] = table === 'processes' ? [path.split('.')[1], nth] : [table, row];
    if (kind === this.resource?.kind) return index === this.resource.index ? 'named' : 'another';
    return kind === 'threads' && nth > 0 ? 'later' : '';
  }
}
