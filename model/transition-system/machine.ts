/** The specification as a transition system. */
import type { Call } from '../../traces/trace';
import type { Property } from '../../properties/property';
import type { Store } from '../../spec/declare/store';
import type { Variant } from '../../spec/variant';
import type { ResourceKind } from '../../spec/vocabulary';
import { World, type Result } from '../../spec/world';
import { interpreterOf } from '../semantics/model';
import { patternsOf, roomFor } from '../semantics/patterns';
import type { Scenario } from '../semantics/scenarios/scenario';
import type { Cacheable, Findings, System } from '../engine/system';
import type { Interpreter } from '../semantics/semantics';
import type { Step, Resources } from '../semantics/step';
import { Alphabet, madePipes } from './alphabet';
import { Monitor } from './monitor';

/** A variant, a scenario and some properties, as a system that can be searched or walked. */
export class Machine implements System<Step> {
  readonly world: World;
  readonly store: Store;
  readonly symmetry = { table: 'processes', first: 1 };
  readonly monitor: Monitor;
  readonly findings: Findings;
  readonly alphabet: Alphabet;
  readonly patterns: readonly Call[];
  readonly resources: Resources;
  readonly initial: string;
  readonly cacheable: Cacheable<Step>;

  /** What the last step gave. */
  result: Result | undefined;
  /** Names the slots in messages. */
  nameOfSlot: (index: number) => string = (index) => `P${index}`;
  private readonly before: World;
  private readonly interpreter: Interpreter;

  constructor(
    readonly variant: Variant,
    readonly scenario: Scenario,
    properties: readonly Property[],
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
    // What a property reads of the state before a step, the step depends on too.
    this.before.store.touched = this.store.touched;
    this.store.namer = this.before.store.namer = (table, index) =>
      table === 'processes'
        ? this.nameOfSlot(index)
        : ([...(resources.get(table as ResourceKind)?.keys() ?? [])][index] ?? String(index));
    this.monitor = new Monitor(this.world, this.before, relevant);
    this.findings = this.monitor.findings;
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
    // Unlike a new array, or a length of 0, this keeps the room that the events had.
    while (world.events.length > 0) world.events.pop();
    this.result = step.run() as Result | undefined;
    this.monitor.step(step, this.result);
  }

  inspect(settled: boolean): void {
    this.monitor.state(settled);
  }
}
