/**
 * Symmetry reduction for one reading. Processes form a class once the set of possible states is seen to be the same
 * with any two of them swapped; then one state stands for all its permutations. The rules treat all slots alike, so
 * that stays true until a line names a member, which then leaves its class. Nothing is approximated.
 */
import { processesOf } from '../../traces/actions';
import { renameResult } from '../../traces/results';
import type { Line } from '../../traces/trace';
import { forks } from '../../traces/traits';
import { NoVerdictError } from '../../spec/errors';
import { logOf } from './logs';
import type { Outcome, State } from './oracle';
import { Permutations, type Permutation } from './permutations';
import type { Reading } from './reading';

/** Sets of slots, each in ascending order. */
export type Classes = readonly (readonly number[])[];

export const symmetrySettings = {
  /** Symmetry is looked for only when a line leaves more states than it found, and at least this many. */
  leastStates: 8,
};

const mostResults = 100_000;
/** Slots that look alike and still cannot be swapped are rare, so few partners are tried. */
const mostPartnersTried = 3;

/** One slot for each different key among these. */
const unlike = (slots: readonly number[], keys: readonly string[]): number[] => [
  ...new Map(slots.map((slot) => [keys[slot], slot])).values(),
];

export class Symmetry {
  classes: Classes = [];
  private built: Permutations | undefined;

  constructor(private readonly reading: Reading) {}

  get permutations(): Permutations {
    return (this.built ??= new Permutations(this.reading.oracle));
  }

  /** The rules of the profiles treat all slots alike. A model or a fault may prefer one. */
  get applies(): boolean {
    return this.reading.oracle.world.variant.isProfile;
  }

  /** A log is kept only if a later line reads it, so processes that are swapped must agree on that too. */
  logsRead(slot: number): string {
    const { stepper, world } = this.reading.oracle;
    const logs = ['signals', 'siginfo', 'effects'] as const;
    return logs.filter((log) => stepper.isRead(log, world.processes[slot])).join();
  }

  /** Takes the line from these representatives. `before` are those that it was really taken from. */
  step(position: number, states: readonly State[]): { before: readonly State[]; outcomes: Outcome[] } {
    const line = this.reading.trace.lines[position];
    const before = this.classes.length === 0 ? states : this.prepare(line, states);
    const outcomes = this.reading.outcomesAt(position, before);
    const count = outcomes.reduce((sum, outcome) => sum + outcome.states.length, 0);
    const grows = count > before.length && count >= symmetrySettings.leastStates;
    if (grows && this.applies) this.findClasses(before, this.slotsNamed(line));
    if (this.classes.length === 0) return { before, outcomes };
    return {
      before,
      outcomes: outcomes.map(({ results, states }) => ({ results, states: this.represent(states) })),
    };
  }

  /** Adds the results that other members of the classes could give, each with the states of its representative. */
  withAllResults({ actions }: Line, outcomes: Outcome[]): Outcome[] {
    if (this.classes.length === 0) return outcomes;
    const { permutations } = this;
    // A swap and a rotation generate every permutation of a class.
    const generators = this.classes.flatMap((members) => {
      const rotation = [...permutations.identity];
      members.forEach((slot, at) => (rotation[slot] = members[(at + 1) % members.length]));
      return [permutations.swap(members[0], members[1]), rotation];
    });
    const all = new Map(outcomes.map((outcome) => [outcome.results.join('|'), outcome]));
    for (const { results, states } of all.values()) {
      if (all.size > mostResults)
        throw new NoVerdictError(`a line has more than ${mostResults} results, which is the limit`);
      for (const to of generators) {
        const renamed = results.map((result, at) =>
          renameResult(actions[at], result, (name) => permutations.rename(name, to)),
        );
        if (!all.has(renamed.join('|'))) all.set(renamed.join('|'), { results: renamed, states });
      }
    }
    return [...all.values()];
  }

  /** The state that stands for this one, and the permutation that leads there. */
  canonical(state: State, classes = this.classes): { state: State; by: Permutation } {
    const { permutations } = this;
    const keys = permutations.keys(state);
    const by = [...permutations.identity];
    for (const members of classes) {
      const sorted = members.toSorted((one, other) =>
        keys[one] < keys[other] ? -1 : Number(keys[one] > keys[other]),
      );
      sorted.forEach((slot, at) => (by[slot] = members[at]));
    }
    return { state: by.every((to, slot) => to === slot) ? state : permutations.apply(state, by), by };
  }

  private represent(states: readonly State[]): State[] {
    const representatives = states.map((from) => {
      const { state, by } = this.canonical(from);
      return this.told(from, state, by);
    });
    return [...new Set(representatives)];
  }

  private told(from: State, to: State, by: Permutation): State {
    if (to !== from) this.reading.oracle.onRewrite?.(from, to, (name) => this.permutations.rename(name, by));
    return to;
  }

  private slotsNamed({ actions }: Line): number[] {
    const { names } = this.reading.oracle;
    const named = actions.flatMap(processesOf);
    for (const action of actions)
      if (action.result !== undefined)
        renameResult(action, action.result, (name) => (named.push(name), name));
    return named.filter((name) => names.knows(name)).map((name) => names.process(name).index);
  }

  private prepare(line: Line, states: readonly State[]): readonly State[] {
    if (line.actions.some(forks)) {
      // A slot in a class cannot be given to a newborn, so classes that save nothing are given up.
      const keys = states.map((state) => this.permutations.keys(state));
      this.setClasses(
        this.classes.filter((members) => keys.some((each) => unlike(members, each).length > 1)),
      );
    }
    return this.slotsNamed(line).reduce((some, slot) => this.singleOut(slot, some), states);
  }

  /** The slot leaves its class, and each different member takes a turn in it. */
  private singleOut(slot: number, states: readonly State[]): readonly State[] {
    const members = this.classes.find((each) => each.includes(slot));
    if (members === undefined) return states;
    const { permutations } = this;
    const turns = states.flatMap((state) =>
      unlike(members, permutations.keys(state)).map((member) => {
        const swap = permutations.swap(slot, member);
        this.reading.oracle.stepper.spend(state);
        return this.told(state, permutations.apply(state, swap), swap);
      }),
    );
    this.setClasses(this.classes.map((each) => each.filter((member) => member !== slot)));
    return this.represent(turns);
  }

  private setClasses(classes: Classes): void {
    this.classes = classes.filter((members) => members.length > 1);
    this.reading.oracle.reservedSlots = this.classes.flat();
  }

  /** A racing call that has yet to be made is bound to slots, which no permutation can follow. */
  private hasStartedCall(state: State): boolean {
    const { world } = this.reading.oracle;
    world.store.load(state);
    return world.processes.some((process) => logOf(process).threads.some(({ started }) => started !== 0));
  }

  private findClasses(states: readonly State[], named: readonly number[]): void {
    const { names, stepper } = this.reading.oracle;
    if (stepper.racers.length > 0 && states.some((state) => this.hasStartedCall(state))) return;
    const loners = names.usedSlots
      .map(({ index }) => [index])
      .filter(([slot]) => !named.includes(slot) && !this.classes.flat().includes(slot));
    const keys = states.map((state) => this.permutations.keys(state));
    const lookAlikes = new Map<string, (readonly number[])[]>();
    let representatives = states;
    for (const members of [...this.classes, ...loners]) {
      const looks = [
        this.logsRead(members[0]),
        ...[...new Set(keys.flatMap((each) => members.map((slot) => each[slot])))].sort(),
      ].join('|');
      const partners = lookAlikes.get(looks) ?? [];
      lookAlikes.set(looks, partners);
      const at = partners
        .slice(0, mostPartnersTried)
        .findIndex((partner) => this.canSwap(partner, members, representatives));
      if (at < 0) {
        partners.push(members);
        continue;
      }
      const joined = [...partners[at], ...members].sort((one, other) => one - other);
      partners[at] = joined;
      this.setClasses([...this.classes.filter(([slot]) => !joined.includes(slot)), joined]);
      representatives = [...new Set(representatives.map((state) => this.canonical(state).state))];
    }
  }

  /** Does swapping a member of one class with a member of the other lead only to states that are possible? */
  private canSwap(one: readonly number[], other: readonly number[], states: readonly State[]): boolean {
    const { permutations } = this;
    const possible = new Set(states);
    return states.every((state) => {
      this.reading.oracle.stepper.spend(state);
      const keys = permutations.keys(state);
      const swaps = unlike(one, keys).flatMap((left) =>
        unlike(other, keys).flatMap((right) =>
          keys[left] === keys[right] ? [] : [permutations.swap(left, right)],
        ),
      );
      return swaps.every((swap) => possible.has(this.canonical(permutations.apply(state, swap)).state));
    });
  }
}
