/**
 * Runs the properties on states and steps. The search engine knows only numbers, so each thing that a property can
 * report has one: that its premise was reached, that it was violated, or that it was violated in one of its named ways.
 */
import type { Check, Property } from '../../properties/property';
import type { ClauseId } from '../../spec/clauses';
import { allLives, type Thread } from '../../spec/state';
import type { Event, Result, World } from '../../spec/world';
import { Alerts } from '../engine/system';
import type { Step } from '../semantics/step';
import { CurrentTransition } from './transition';

/** An event that a search reports: a property was violated, or its premise was reached. */
export interface Alert {
  readonly property: Property;
  readonly kind: 'premise' | 'violation';
  readonly way?: string;
}

export interface Violation {
  readonly message: string;
  readonly clause?: ClauseId;
}

class PropertyCheck implements Check {
  // V8 reads these copies faster than the property's own fields, since all checks have the same hidden class.
  readonly always: Property['always'];
  readonly whenSettled: Property['whenSettled'];
  readonly afterStep: Property['afterStep'];
  readonly owed: Property['owed'];

  constructor(
    readonly property: Property,
    private readonly monitor: Monitor,
    /** The number for reaching its premise. The next is for a violation, and those after it for its named ways. */
    readonly first: number,
  ) {
    this.always = property.always;
    this.whenSettled = property.whenSettled;
    this.afterStep = property.afterStep;
    this.owed = property.owed;
  }

  reached(): void {
    this.monitor.alerts.raise(this.first);
  }

  fail(message: string, clause?: ClauseId, way?: string): void {
    const { alerts, violations } = this.monitor;
    const id =
      this.first + 1 + (way === undefined ? 0 : 1 + Object.keys(this.property.ways ?? {}).indexOf(way));
    if (alerts.seen[id] === 0) violations.set(id, { message, clause: clause ?? this.property.clauses?.[0] });
    alerts.raise(id);
  }
}

/** The first 31 of the properties that check steps have a bit each in a mask. All further ones share the last bit. */
const bitOf = (at: number): number => 1 << Math.min(at, 31);

export class Monitor {
  readonly catalogue: readonly Alert[];
  readonly alerts: Alerts;
  /** What the property said of each violation, by its number. */
  readonly violations = new Map<number, Violation>();
  private readonly always: PropertyCheck[];
  private readonly whenSettled: PropertyCheck[];
  private readonly afterStep: PropertyCheck[];
  private readonly liveness: PropertyCheck[];
  private readonly threads: readonly Thread[];
  private readonly transition: CurrentTransition;
  /** Masks of the `afterStep` checks that must run when a cell is written, a `life` is entered or an event occurs. */
  private readonly byCell: Int32Array;
  private readonly byLife: Int32Array;
  private readonly byEvent: Record<Event['kind'], number>;
  /** For each cell of a process, the bit of that process's slot. The cell of its `life` has the sign bit too. */
  private readonly slotOfCell: Int32Array;
  /** The bits of `slotOfCell` for the first `scanned` entries of the journal. */
  private written = 0;
  private scanned = 0;

  constructor(
    private readonly world: World,
    before: World,
    properties: readonly Property[],
  ) {
    const catalogue: Alert[] = [];
    const checks = properties.map((property) => {
      const check = new PropertyCheck(property, this, catalogue.length);
      const ways = [undefined, ...Object.keys(property.ways ?? {})];
      catalogue.push(
        { property, kind: 'premise' },
        ...ways.map((way): Alert => ({ property, kind: 'violation', way })),
      );
      return check;
    });
    this.catalogue = catalogue;
    this.alerts = new Alerts(catalogue.length);
    this.always = checks.filter(({ property }) => property.always);
    this.whenSettled = checks.filter(({ property }) => property.whenSettled);
    const stepChecks = checks.filter(({ property }) => property.afterStep);
    // Those that watch fields or events need a bit of their own, so they are sorted first. The others can share one.
    const needOfBit = ({ property: { watches } }: PropertyCheck): number =>
      watches === undefined ? 0 : Object.keys(watches).join() === 'steps' ? 1 : 2;
    this.afterStep = stepChecks.sort((one, other) => needOfBit(other) - needOfBit(one));
    if (stepChecks.length > 31 && needOfBit(stepChecks[31]) === 2)
      throw new RangeError('at most 31 properties can watch fields or events');
    this.liveness = checks.filter(({ property }) => property.owed);
    this.threads = world.processes.slice(1).flatMap((process) => process.threads);
    this.transition = new CurrentTransition(world, before);

    const { columns, columnOf } = world.store;
    const byColumn = columns.map(({ path }) => {
      const [table, field] = path.split('.');
      return this.watchers(
        ({ fields }) => table === 'processes' && (fields as readonly string[] | undefined)?.includes(field),
      );
    });
    this.byCell = Int32Array.from(columnOf, (column) => byColumn[column]);
    const { start, stride } = world.store.extentOf('processes');
    const life = columns.findIndex(({ path }) => path === 'processes.life');
    this.slotOfCell = Int32Array.from(columnOf, (column, cell) =>
      cell < start ? 0 : (1 << Math.floor((cell - start) / stride)) | (column === life ? 1 << 31 : 0),
    );
    this.byLife = Int32Array.from(allLives, (each) => this.watchers(({ lives }) => lives?.includes(each)));
    const kinds = ['sent', 'handled', 'effect', 'cancelled', 'returned'] as const;
    const byEvent = kinds.map((kind) => [kind, this.watchers(({ events }) => events?.includes(kind))]);
    this.byEvent = Object.fromEntries(byEvent);
  }

  step(step: Step, result: Result | undefined): void {
    const { world, afterStep, byCell, slotOfCell, transition } = this;
    const { journal, journalLength, cells } = world.store;
    let due = (step.watchers ??= this.watchers(({ steps }) => steps?.includes(step.action.name)));
    let written = 0;
    for (let at = 0; at < journalLength; at += 2) {
      const cell = journal[at];
      due |= byCell[cell] | (slotOfCell[cell] < 0 ? this.byLife[cells[cell]] : 0);
      written |= slotOfCell[cell];
    }
    for (const { kind } of world.events) {
      if (kind !== 'sent') due |= this.byEvent[kind];
      else if (step.action.name !== 'kill') due |= this.byEvent.sent;
    }
    this.written = written;
    this.scanned = journalLength;
    if (due === 0) return;
    transition.step = step;
    transition.result = result;
    transition.written = written & ~(1 << 31);
    for (; due !== 0; due &= due - 1) {
      const first = 31 - Math.clz32(due & -due);
      if (first < 31) afterStep[first].afterStep!(transition, afterStep[first]);
      for (let at = first; at >= 31 && at < afterStep.length; at++) {
        if (afterStep[at].property.watches?.steps!.includes(step.action.name) ?? true)
          afterStep[at].afterStep!(transition, afterStep[at]);
      }
    }
  }

  /** A bit for each process slot that the last step wrote to. The properties' own writes come later in the journal. */
  writtenSlots(): number {
    const { journal, journalLength } = this.world.store;
    let { written } = this;
    for (let at = this.scanned; at < journalLength; at += 2) written |= this.slotOfCell[journal[at]];
    return written & ~(1 << 31);
  }

  state(settled: boolean): void {
    const { world } = this;
    for (const check of this.always) check.always!(world, check);
    if (settled) for (const check of this.whenSettled) check.whenSettled!(world, check);
    // No process has to make another call, so an obligation that is open in a settled state may never be met.
    for (const check of this.liveness) {
      if (!settled && this.alerts.seen[check.first] !== 0) continue;
      for (const thread of this.threads) {
        const owed = check.owed!(world, thread);
        if (owed === null) continue;
        check.reached();
        if (settled) check.fail(owed);
      }
    }
  }

  /** The obligations that are open in this state. Each number stands for a liveness property and a thread. */
  obligations(): number[] {
    return this.liveness.flatMap(({ property }, at) =>
      this.threads.flatMap((thread, own) =>
        property.owed!(this.world, thread) === null ? [] : [at * this.threads.length + own],
      ),
    );
  }

  get obligationCount(): number {
    return this.liveness.length * this.threads.length;
  }

  obligation(number: number): { property: Property; thread: Thread } {
    const { length } = this.threads;
    return {
      property: this.liveness[Math.floor(number / length)].property,
      thread: this.threads[number % length],
    };
  }

  private watchers(cares: (watches: NonNullable<Property['watches']>) => boolean | undefined): number {
    return this.afterStep.reduce(
      (mask, { property: { watches } }, at) => (!watches || cares(watches) ? mask | bitOf(at) : mask),
      0,
    );
  }
}
