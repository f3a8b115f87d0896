/** What a suite must show. Each objective has alternatives: systems that a test must tell from the expected one. */
import { wrongSystems } from '../../../spec/faults';
import { clauseIds, clauses, type ClauseId } from '../../../spec/clauses';
import type { Change, Deviation } from '../../../spec/layer';
import { openPoints, pointIds, type PointId } from '../../../spec/open-points';
import { profiles } from '../../../spec/profiles';
import { Variant } from '../../../spec/variant';

export interface Alternative {
  readonly variant: Variant;
  /** The rules and points in which it differs. A run that uses none of them is the same in both. */
  readonly changes: readonly string[];
  /** It has state or steps of its own, so its states cannot be compared with the expected system's. */
  readonly hasOwnState: boolean;
}

export interface Objective {
  readonly kind: 'fault' | 'breach' | 'look-alike' | 'point';
  readonly id: string;
  /** The name of the test that is chosen for it. */
  readonly name: string;
  readonly description: string;
  readonly clause: ClauseId | undefined;
  /** Every alternative conforms, so a test can only show which one a system is. */
  readonly open: boolean;
  readonly alternatives: readonly Alternative[];
  /** Why no trace is expected to show it. */
  readonly unobservable?: string;
}

function alternativeWith(variant: Variant, name: string, change: Change): Alternative {
  const { rules = {}, state, teardown } = change;
  return {
    variant: new Variant([...variant.layers, { name, rules, state, teardown }], variant.settings),
    changes: Object.keys(typeof rules === 'function' ? rules(variant.rules) : rules),
    hasOwnState: state !== undefined || teardown !== undefined,
  };
}

function wrongSystemObjectives(variant: Variant, kind: keyof typeof wrongSystems): Objective[] {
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
        alternatives: [alternativeWith(variant, id, fault)],
        unobservable,
      };
    });
}

/** Each known deviation of a real system gets a test: that it is there if the variant has it, and otherwise that it is not. */
function deviationObjectives(variant: Variant): Objective[] {
  const isExpected = ({ id }: Deviation): boolean => variant.deviations.some((other) => other.id === id);
  const absent = profiles.flatMap(({ deviations = [] }) => deviations).filter((each) => !isExpected(each));
  return [...variant.deviations, ...absent].map((deviation) => {
    const { id, clause, description } = deviation;
    const expected = isExpected(deviation);
    const alternative = alternativeWith(variant, id, deviation);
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
      alternatives: [
        expected
          ? { ...alternative, variant: variant.withDeviations((other) => other.id !== id) }
          : alternative,
      ],
    };
  });
}

function pointObjective(variant: Variant, id: PointId): Objective {
  const { question, options } = openPoints[id];
  const taken = variant.options[id];
  const open = taken.length > 1;
  // No rule asks about these two points. They change the order of the steps of a termination.
  const hasOwnState = id === 'status-order' || id === 'sigchld-order';
  return {
    kind: 'point',
    id,
    name: open ? `${id}-either-way` : `${id}-${taken[0]}`,
    description: `${question} ${open ? 'Either answer is allowed.' : options[taken[0]]}`,
    clause: clauseIds.find((clause) => clauses[clause].point === id),
    open,
    alternatives: Object.keys(options)
      .filter((option) => open || option !== taken[0])
      .map((option) => ({
        variant: variant.withReadings({ [id]: option }),
        changes: [hasOwnState ? 'terminate' : id],
        hasOwnState,
      })),
  };
}

export function objectivesOf(variant: Variant): Objective[] {
  const objectives: Objective[] = [
    ...wrongSystemObjectives(variant, 'fault'),
    ...wrongSystemObjectives(variant, 'breach'),
    ...deviationObjectives(variant),
    ...wrongSystemObjectives(variant, 'look-alike'),
    ...pointIds.filter((id) => variant.includes(openPoints[id])).map((id) => pointObjective(variant, id)),
  ];
  return objectives.filter(({ clause }) => clause === undefined || variant.includes(clauses[clause]));
}
