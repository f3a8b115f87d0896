/** Names the processes and threads of a run as they are born. */
import { nthProcessName, nthThreadName, processOf, renameAction } from '../../traces/actions';
import type { Action } from '../../traces/trace';
import { forks, startsActor } from '../../traces/traits';
import type { Step } from '../semantics/step';

/** The names that a run has given to slots so far. A slot that is used again gets a new name. */
export class Naming {
  private constructor(
    /** From a slot's own name, such as `P2` or `P2.t1`, to the run's. */
    private readonly names: ReadonlyMap<string, string>,
    /** Every process and thread that there has been, in the order of birth. */
    readonly born: readonly string[],
  ) {}

  static readonly start = new Naming(new Map(Object.entries({ P0: 'init', P1: 'A' })), ['A']);

  /** The naming after a step. A new process or thread gets the `wanted` name, or else the next in turn. */
  after({ action }: Step, wanted?: string): Naming {
    if (action.kind !== 'call' || !startsActor(action)) return this;
    const parent = processOf(action.actor);
    const owner = this.nameOf(parent);
    const count = (test: (name: string) => boolean): number => this.born.filter(test).length;
    const [slot, name] = forks(action)
      ? [action.args[0], wanted ?? nthProcessName(count((each) => !each.includes('.')))]
      : [
          `${parent}.${action.args[0]}`,
          `${owner}.${wanted ?? nthThreadName(count((each) => each.startsWith(`${owner}.`)))}`,
        ];
    return new Naming(new Map(this.names).set(slot, name), [...this.born, name]);
  }

  nameOf(slot: string): string {
    return this.names.get(slot) ?? slot;
  }

  /** Undefined if the name was never given, or if its slot has been used again. */
  slotOf(name: string): string | undefined {
    for (const [slot, given] of this.names) if (given === name) return slot;
    return undefined;
  }

  spell<A extends Action>(action: A): A {
    return renameAction(action, {
      process: (slot) => this.nameOf(slot),
      thread: (slot) => this.nameOf(slot),
    });
  }

  get key(): string {
    return [...this.names].join();
  }
}
