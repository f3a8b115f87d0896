/** What a process holds of each resource, read from the declaration of the state, so that a new field needs nothing here. */
import { tables, type Process } from '../../../spec/state';
import type { ResourceKind } from '../../../spec/vocabulary';
import type { World } from '../../../spec/world';
import { amount, fact, weights, type Fact } from './fact';

const { further, slight } = weights;

export const fieldsOf = (kind: ResourceKind): string[] => Object.keys(tables[kind]);

type Row = Readonly<Record<string, unknown>>;

/** The fields that are set in the process's record for the resource, and the fields of the resource that name the process. */
export function holdingsOf(world: World, process: Process, kind: ResourceKind, index: number): string[] {
  const list = tables.processes[kind];
  const own = (process as unknown as Record<string, Row[]>)[kind]?.[index];
  const resource = world.store.referable(kind)[index + 1] as Row;
  const sizeOf = (value: unknown): string =>
    typeof value !== 'number' || value === 1 ? '' : value < 0 ? ' below 0' : ' above 1';
  return [
    ...Object.keys(list?.kind === 'list' ? list.fields : {}).flatMap((field) =>
      own[field] ? field + sizeOf(own[field]) : [],
    ),
    ...fieldsOf(kind).filter((field) => resource[field] === process),
  ];
}

export function holdingFacts(world: World, process: Process, kinds: readonly ResourceKind[]): Fact[] {
  return kinds.flatMap((kind) => {
    const held = world.store.rows(kind).map((_, index) => holdingsOf(world, process, kind, index));
    const count = held.filter((fields) => fields.length > 0).length;
    if (count === 0) return [];
    const isAnothers = (index: number): boolean =>
      world.processes.some((other) => other !== process && holdingsOf(world, other, kind, index).length > 0);
    return [
      ...held.flatMap((fields, index) =>
        isAnothers(index)
          ? fact(
              `${fields.length > 0 ? 'shares' : 'lacks'} one of the ${kind} that another holds`,
              further,
              kind,
            )
          : [],
      ),
      fact(`holds ${amount(count)} of the ${kind}`, count > 1 ? slight : further, kind),
      ...held.flat().map((field) => fact(`has ${kind} with ${field}`, slight, kind)),
    ];
  });
}
