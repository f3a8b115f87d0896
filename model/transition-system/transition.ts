/** Shows a step to the properties. */
import type { Transition } from '../../properties/property';
import type { Process, Thread, WaitRequest } from '../../spec/state';
import type { Event, Result, World } from '../../spec/world';
import type { Step } from '../semantics/step';

/** The step just taken, as properties see it. The same object is used for every step, to save allocations. */
export class CurrentTransition implements Transition {
  step!: Step;
  result: Result | undefined = undefined;
  /** A bit for each slot in which the step wrote. */
  written = 0;
  private readonly processesByBits: Process[][] = [];

  constructor(
    readonly world: World,
    readonly before: World,
  ) {}

  get name(): Transition['name'] {
    return this.step.action.name;
  }

  get args(): readonly string[] {
    return this.step.action.args;
  }

  get process(): Process {
    return this.step.process;
  }

  get thread(): Thread | null {
    return this.step.thread;
  }

  get targets(): readonly Process[] {
    return this.step.targets;
  }

  get request(): WaitRequest | null {
    return this.step.request;
  }

  get events(): readonly Event[] {
    return this.world.events;
  }

  get changed(): readonly Process[] {
    return this.processesByBits[this.written] ?? this.listWritten();
  }

  earlier(process: Process): Process {
    return this.before.processes[process.index];
  }

  private listWritten(): Process[] {
    const { written } = this;
    return (this.processesByBits[written] = this.world.processes.filter(
      ({ index }) => written & (1 << index),
    ));
  }
}
