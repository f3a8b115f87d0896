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

/**
 * A set of states under symmetry reduction. Each state stands for all those that permuting the members of each
 * class would give.
 */
export interface Representatives {
  readonly states: readonly State[];
  readonly classes: Classes;
}

const mostResults = 100_000;
/** Slots with equal keys can nearly always be swapped, so only a few candidate classes are tried for each. */
const mostPartnersTried = 3;

/** Keeps one of the slots for each distinct key. */
const unlike = (slots: readonly number[], keys: readonly string[]): number[] => [
  ...new Map(slots.map((slot) => [keys[slot], slot])).values(),
];

const withoutSingletons = (classes: Classes): Classes => classes.filter((members) => members.length > 1);

export class Symmetry {
  private built: Permutations | undefined;

  constructor(private readonly oracle: Oracle) {}

  get permutations(): Permutations {
    return (this.built ??= new Permutations(this.oracle.observed));
  }

  /**
   * Lists the slot's logs that a later line reads. Only those are kept, so two processes can be swapped only if
   * their lists are equal.
   */
  logsRead(slot: number): string {
    const { isRead, world } = this.oracle.observed;
    const logs = ['signals', 'siginfo', 'effects'] as const;
    return logs.filter((log) => isRead(log, world.processes[slot])).join();
  }

  /** Takes the processes that the line names out of their classes. The result stands for the same set of states. */
  before(actions: readonly Action[], set: Representatives): Representatives {
    if (set.classes.length === 0) return set;
    let { classes } = set;
    if (actions.some(forks)) {
      // A fork cannot reuse a slot that is in a class. So drop the classes whose members are equal in every state,
      // since they save no states.
      const keys = set.states.map((state) => this.permutations.keys(state));
      classes = classes.filter((members) => keys.some((each) => unlike(members, each).length > 1));
    }
    return this.slotsNamed(actions).reduce<Representatives>((rest, slot) => this.singleOut(slot, rest), {
      states: set.states,
      classes,
    });
  }

  /**
   * Reduces the outcomes of a line that was taken from `before` to representative states. If the states have grown
   * in number, it first looks for new classes.
   */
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

  /** Gives the representative of this state, and the permutation that maps the state to it. */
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

  /**
   * Takes the slot out of its class. Each state is replaced by one copy for each distinct member, with that member
   * swapped into the slot.
   */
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
    const classes = withoutSingletons(set.classes.map((each) => each.filter((member) => member !== slot)));
    return { states: this.represent(turns, classes), classes };
  }

  private findClasses({ states, classes: known }: Representatives, named: readonly number[]): Classes {
    const { observed, stepper } = this.oracle;
    // A racing call that has yet to take effect is bound to fixed slots, which a permutation would not update.
    const hasBegunCall = (state: State): boolean => {
      observed.world.store.load(state);
      return stepper.begunCalls().length > 0;
    };
    if (states.some(hasBegunCall)) return known;
    const singletons = observed.names.usedSlots
      .map(({ index }) => [index])
      .filter(([slot]) => !named.includes(slot) && !known.flat().includes(slot));
    const keys = states.map((state) => this.permutations.keys(state));
    const lookAlikes = new Map<string, (readonly number[])[]>();
    let set: Representatives = { states, classes: known };
    for (const members of [...known, ...singletons]) {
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
