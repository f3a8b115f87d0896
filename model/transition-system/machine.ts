/** The specification as a transition system. */
import type { Call } from '../../traces/trace';
import type { Property } from '../../properties/property';
import type { Store } from '../../spec/declare/store';
import type { Variant } from '../../spec/variant';
import type { ResourceKind } from '../../spec/vocabulary';
import { World, type CitationListener, type Result } from '../../spec/world';
import { interpreterOf } from '../semantics/model';
import { patternsOf, roomFor } from '../semantics/patterns';
import type { Scenario } from '../semantics/scenarios/scenario';
import type { Cacheable, Alerts, Move, System } from '../engine/system';
import type { Interpreter } from '../semantics/semantics';
import type { Step, Resources } from '../semantics/step';
import { Alphabet, madePipes } from './alphabet';
import { Monitor } from './monitor';

export interface MachineOptions {
  /** Is told of each clause that a rule cites. */
  readonly onClause?: CitationListener;
}

const bySlot = (index: number): string => `P${index}`;

/** A variant, a scenario and some properties, as a system that can be searched or walked. */
export class Machine implements System<Step> {
  readonly world: World;
  readonly store: Store;
  readonly symmetry = { table: 'processes', first: 1 };
  readonly monitor: Monitor;
  readonly alerts: Alerts;
  readonly alphabet: Alphabet;
  readonly patterns: readonly Call[];
  readonly resources: Resources;
  readonly initial: string;
  readonly cacheable: Cacheable<Step>;

  /** The result of the last step. */
  result: Result | undefined;
  private nameOfSlot = bySlot;
  /** A copy of the state before the current step, for the properties to compare with. */
  private readonly before: World;
  private readonly interpreter: Interpreter;

  constructor(
    readonly variant: Variant,
    readonly scenario: Scenario,
    properties: readonly Property[],
    { onClause }: MachineOptions = {},
  ) {
    this.patterns = patternsOf(scenario, variant);
    const { sizes, resources } = roomFor(scenario, this.patterns);
    const present: string[] = [...resources.keys(), ...this.patterns.map(({ name }) => name)];
    const relevant = properties.filter(({ needs }) => needs?.some((need) => present.includes(need)) ?? true);
    const extensions = [madePipes, ...relevant.flatMap(({ state }) => state ?? [])];
    this.resources = resources;
    this.world = new World(variant, sizes, extensions);
    this.before = new World(variant, sizes, extensions);
    this.store = this.world.store;
    // The cache of steps must know of every cell that a step depends on, including those that a property reads here.
    this.before.store.touched = this.store.touched;
    this.store.namer = this.before.store.namer = (table, index) =>
      table === 'processes'
        ? this.nameOfSlot(index)
        : ([...(resources.get(table as ResourceKind)?.keys() ?? [])][index] ?? String(index));
    this.monitor = new Monitor(this.world, this.before, relevant);
    this.alerts = this.monitor.alerts;
    this.alphabet = new Alphabet(this.world, this.patterns, resources);
    this.interpreter = interpreterOf(this.world);

    let numbered = 0;
    this.cacheable = {
      kinds: this.patterns.length,
      callsOf: (kind, into) => this.alphabet.enabledOf(kind, into),
      numberOf: (step) => (step.number ??= numbered++),
    };
    this.world.rules.boot(this.world);
    this.store.commit();
    this.initial = this.store.save();
    this.world.listener = onClause ?? null;
  }

  /** Goes back to the initial state, with no alerts. `nameOfSlot` names the processes in this run's messages. */
  restart({ nameOfSlot = bySlot } = {}): void {
    this.store.load(this.initial);
    this.alerts.forget();
    this.nameOfSlot = nameOfSlot;
  }

  enter(): void {
    this.before.store.cells.set(this.store.cells);
  }

  calls(into: Step[]): number {
    return this.alphabet.enabled(into);
  }

  internalSteps(into: Step[]): number {
    return this.interpreter.internalSteps(into);
  }

  take(step: Step): void {
    const { world } = this;
    // Popping keeps the array's capacity. A new array, or a length of 0, would allocate on most steps.
    while (world.events.length > 0) world.events.pop();
    this.result = step.run() as Result | undefined;
    this.monitor.step(step, this.result);
  }

  /** Takes the outcome that the answers pick, with no way back. The move that it gives has all the answers. */
  takeOnce(step: Step, answers: readonly number[]): Move<Step> {
    const { store } = this;
    this.enter();
    store.choices.replay(answers);
    this.take(step);
    const move = { step, answers: store.choices.answers() };
    store.choices.reset();
    store.commit();
    return move;
  }

  inspect(settled: boolean): void {
    this.monitor.state(settled);
  }
}
