/**
 * Symmetry reduction along one trace. Processes form a class once the set of possible states is seen to be the same
 * with any two of them swapped; then one state stands for all its permutations. The rules treat all slots alike, so
 * that stays true until a line names a member, which then leaves its class. Nothing is approximated.
 */
import { processesOf } from '../../traces/actions';
import { renameResult } from '../../traces/results';
import type { Action } from '../../traces/trace';
import { forks } from '../../traces/traits';
import { NoVerdictError } from '../../spec/errors';
import type { State } from './observed-world';
import { Oracle, type Outcome } from './oracle';
import { Permutations, type Permutation } from './permutations';

/** Sets of slots, each in ascending order. */
export type Classes = readonly (readonly number[])[];

/** States of which each stands for all that permuting the members of the classes would give. */
export interface Representatives {
  readonly states: readonly State[];
  readonly classes: Classes;
}

const mostResults = 100_000;
/** Slots that look alike and still cannot be swapped are rare, so few partners are tried. */
const mostPartnersTried = 3;

/** One slot for each different key among these. */
const unlike = (slots: readonly number[], keys: readonly string[]): number[] => [
  ...new Map(slots.map((slot) => [keys[slot], slot])).values(),
];

const withoutLoners = (classes: Classes): Classes => classes.filter((members) => members.length > 1);

export class Symmetry {
  private built: Permutations | undefined;

  constructor(private readonly oracle: Oracle) {}

  get permutations(): Permutations {
    return (this.built ??= new Permutations(this.oracle.observed));
  }

  /** A log is kept only if a later line reads it, so processes that are swapped must agree on that too. */
  logsRead(slot: number): string {
    const { isRead, world } = this.oracle.observed;
    const logs = ['signals', 'siginfo', 'effects'] as const;
    return logs.filter((log) => isRead(log, world.processes[slot])).join();
  }

  /** The same set, in which the processes that the line names are no longer interchangeable. */
  before(actions: readonly Action[], set: Representatives): Representatives {
    if (set.classes.length === 0) return set;
    let { classes } = set;
    if (actions.some(forks)) {
      // A slot in a class cannot be given to a new process, so classes that save nothing are given up.
      const keys = set.states.map((state) => this.permutations.keys(state));
      classes = classes.filter((members) => keys.some((each) => unlike(members, each).length > 1));
    }
    return this.slotsNamed(actions).reduce<Representatives>((rest, slot) => this.singleOut(slot, rest), {
      states: set.states,
      classes,
    });
  }

  /** The outcomes of a line that was taken from `before`, with one state for all its permutations. */
  after(
    actions: readonly Action[],
    before: Representatives,
    outcomes: Outcome[],
  ): { outcomes: Outcome[]; classes: Classes } {
    const count = outcomes.reduce((sum, outcome) => sum + outcome.states.length, 0);
    const grows = count > before.states.length && count >= (this.oracle.options.symmetryFrom ?? Infinity);
    const classes = grows ? this.findClasses(before, this.slotsNamed(actions)) : before.classes;
    if (classes.length === 0) return { outcomes, classes };
    return {
      outcomes: outcomes.map(({ results, states }) => ({ results, states: this.represent(states, classes) })),
      classes,
    };
  }

  /** Adds the results that other members of the classes could give, each with the states of its representative. */
  withAllResults(actions: readonly Action[], outcomes: Outcome[], classes: Classes): Outcome[] {
    if (classes.length === 0) return outcomes;
    const { permutations } = this;
    // A swap and a rotation generate every permutation of a class.
    const generators = classes.flatMap((members) => {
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
  canonical(state: State, classes: Classes): { state: State; by: Permutation } {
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

  private represent(states: readonly State[], classes: Classes): State[] {
    const representatives = states.map((from) => {
      const { state, by } = this.canonical(from, classes);
      return this.reported(from, state, by);
    });
    return [...new Set(representatives)];
  }

  private reported(from: State, to: State, by: Permutation): State {
    const { observed, options } = this.oracle;
    if (to === from || options.onRewrite === undefined) return to;
    const names = observed.names.usedSlots.map(({ index }) => observed.names.nameOf('processes', index));
    options.onRewrite(from, to, new Map(names.map((name) => [name, this.permutations.rename(name, by)])));
    return to;
  }

  private slotsNamed(actions: readonly Action[]): number[] {
    const { names } = this.oracle.observed;
    const named = actions.flatMap(processesOf);
    for (const action of actions)
      if (action.result !== undefined)
        renameResult(action, action.result, (name) => (named.push(name), name));
    return named.filter((name) => names.knows(name)).map((name) => names.process(name).index);
  }

  /** The slot leaves its class, and each different member takes a turn in it. */
  private singleOut(slot: number, set: Representatives): Representatives {
    const members = set.classes.find((each) => each.includes(slot));
    if (members === undefined) return set;
    const { permutations } = this;
    const turns = set.states.flatMap((state) =>
      unlike(members, permutations.keys(state)).map((member) => {
        const swap = permutations.swap(slot, member);
        this.oracle.stepper.spend(state);
        return this.reported(state, permutations.apply(state, swap), swap);
      }),
    );
    const classes = withoutLoners(set.classes.map((each) => each.filter((member) => member !== slot)));
    return { states: this.represent(turns, classes), classes };
  }

  private findClasses({ states, classes: known }: Representatives, named: readonly number[]): Classes {
    const { observed, stepper } = this.oracle;
    // A racing call that has yet to take effect is bound to slots, which no permutation can follow.
    const hasBegunCall = (state: State): boolean => {
      observed.world.store.load(state);
      return stepper.begunCalls().length > 0;
    };
    if (states.some(hasBegunCall)) return known;
    const loners = observed.names.usedSlots
      .map(({ index }) => [index])
      .filter(([slot]) => !named.includes(slot) && !known.flat().includes(slot));
    const keys = states.map((state) => this.permutations.keys(state));
    const lookAlikes = new Map<string, (readonly number[])[]>();
    let set: Representatives = { states, classes: known };
    for (const members of [...known, ...loners]) {
      const looks = [
        this.logsRead(members[0]),
        ...[...new Set(keys.flatMap((each) => members.map((slot) => each[slot])))].sort(),
      ].join('|');
      const partners = lookAlikes.get(looks) ?? [];
      lookAlikes.set(looks, partners);
      const at = partners
        .slice(0, mostPartnersTried)
        .findIndex((partner) => this.canSwap(partner, members, set));
      if (at < 0) {
        partners.push(members);
        continue;
      }
      const joined = [...partners[at], ...members].sort((one, other) => one - other);
      partners[at] = joined;
      const classes = [...set.classes.filter(([slot]) => !joined.includes(slot)), joined];
      set = {
        states: [...new Set(set.states.map((state) => this.canonical(state, classes).state))],
        classes,
      };
    }
    return set.classes;
  }

  /** Does swapping a member of one class with a member of the other lead only to states that are possible? */
  private canSwap(
    one: readonly number[],
    other: readonly number[],
    { states, classes }: Representatives,
  ): boolean {
    const { permutations } = this;
    const possible = new Set(states);
    return states.every((state) => {
      this.oracle.stepper.spend(state);
      const keys = permutations.keys(state);
      const swaps = unlike(one, keys).flatMap((left) =>
        unlike(other, keys).flatMap((right) =>
          keys[left] === keys[right] ? [] : [permutations.swap(left, right)],
        ),
      );
      return swaps.every((swap) =>
        possible.has(this.canonical(permutations.apply(state, swap), classes).state),
      );
    });
  }
}
