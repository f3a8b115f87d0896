/** What a suite must show. Each goal has rivals: systems that a test must tell from the expected one. */
import { wrongSystems } from '../../../spec/faults';
import { clauseIds, clauses, type ClauseId } from '../../../spec/clauses';
import type { Change, Deviation } from '../../../spec/layer';
import { openPoints, pointIds, type PointId } from '../../../spec/open-points';
import { profiles } from '../../../spec/profiles';
import { Variant } from '../../../spec/variant';

export interface Rival {
  readonly variant: Variant;
  /** The rules and points in which it differs. A run that uses none of them is the same in both. */
  readonly changes: readonly string[];
  /** It has state or steps of its own, so its states cannot be compared with the expected system's. */
  readonly opaque: boolean;
}

export interface Goal {
  readonly kind: 'fault' | 'breach' | 'look-alike' | 'point';
  readonly id: string;
  /** For a test that is chosen for it. */
  readonly name: string;
  readonly description: string;
  readonly clause: ClauseId | undefined;
  /** Every rival conforms, so a test can only show which one a system is. */
  readonly open: boolean;
  readonly rivals: readonly Rival[];
  /** Why no trace is expected to show it. */
  readonly unobservable?: string;
}

function rivalWith(variant: Variant, name: string, change: Change): Rival {
  const { rules = {}, state, teardown } = change;
  return {
    variant: new Variant([...variant.layers, { name, rules, state, teardown }], variant.settings),
    changes: Object.keys(typeof rules === 'function' ? rules(variant.rules) : rules),
    opaque: state !== undefined || teardown !== undefined,
  };
}

function wrongSystemGoals(variant: Variant, kind: keyof typeof wrongSystems): Goal[] {
  return wrongSystems[kind]
    .filter((fault) => variant.includes(fault))
    .map((fault) => {
      const { id, clause, description, unobservable } = fault;
      const wording =
        kind === 'fault'
          ? {
              name: `${clause}-vs-${id}`,
              description: `${clauses[clause].text} It catches this fault: ${description}`,
            }
          : { name: id, description };
      return {
        kind,
        id,
        ...wording,
        clause,
        open: false,
        rivals: [rivalWith(variant, id, fault)],
        unobservable,
      };
    });
}

/** The deviations of real systems are worth a test: that they are absent, or, where expected, that they are there. */
function deviationGoals(variant: Variant): Goal[] {
  const isExpected = ({ id }: Deviation): boolean => variant.deviations.some((other) => other.id === id);
  const absent = profiles.flatMap(({ deviations = [] }) => deviations).filter((each) => !isExpected(each));
  return [...variant.deviations, ...absent].map((deviation) => {
    const { id, clause, description } = deviation;
    const expected = isExpected(deviation);
    const rival = rivalWith(variant, id, deviation);
    return {
      kind: 'breach',
      id,
      // A model's own IDs can be any text, and this one becomes a file's name.
      name: `${clause}-${expected ? 'but' : 'vs'}-${id
        .toLowerCase()
        .replace(/[^a-z0-9]+/g, '-')
        .slice(0, 80)}`,
      description: `${clauses[clause].text} It ${expected ? 'expects' : 'catches'} this deviation: ${description}`,
      clause,
      open: false,
      rivals: [expected ? { ...rival, variant: variant.withDeviations((other) => other.id !== id) } : rival],
    };
  });
}

function pointGoal(variant: Variant, id: PointId): Goal {
  const { question, options } = openPoints[id];
  const taken = variant.options[id];
  const open = taken.length > 1;
  // These two are not asked by any rule: they order the steps of a termination.
  const opaque = id === 'status-order' || id === 'sigchld-order';
  return {
    kind: 'point',
    id,
    name: open ? `${id}-either-way` : `${id}-${taken[0]}`,
    description: `${question} ${open ? 'Either answer is allowed.' : options[taken[0]]}`,
    clause: clauseIds.find((clause) => clauses[clause].point === id),
    open,
    rivals: Object.keys(options)
      .filter((option) => open || option !== taken[0])
      .map((option) => ({
        variant: variant.withReadings({ [id]: option }),
        changes: [opaque ? 'terminate' : id],
        opaque,
      })),
  };
}

export function goalsOf(variant: Variant): Goal[] {
  const goals: Goal[] = [
    ...wrongSystemGoals(variant, 'fault'),
    ...wrongSystemGoals(variant, 'breach'),
    ...deviationGoals(variant),
    ...wrongSystemGoals(variant, 'look-alike'),
    ...pointIds.filter((id) => variant.includes(openPoints[id])).map((id) => pointGoal(variant, id)),
  ];
  return goals.filter(({ clause }) => clause === undefined || variant.includes(clauses[clause]));
}
