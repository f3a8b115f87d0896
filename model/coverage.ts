/** For each clause: what checks it, what breaks it, and how often exploration fires it. */
import { clauseIds, clauses, type Clause, type ClauseId } from '../spec/clauses';
import { openPoints } from '../spec/open-points';
import type { Variant } from '../spec/variant';
import { selectScenarios } from './check/options';
import { faults } from './faults';
import { propertiesOf } from './model';
import { Search } from './state-space/search';
import { Machine } from './transition-system/machine';

export interface ClauseCoverage extends Clause {
  id: ClauseId;
  properties: string[];
  faults: string[];
  /** For a permission: the options of its open point. */
  options?: string[];
  /** In the steps of the exhaustive search of every scenario, at quick depth. */
  fired: number;
}

function countFirings(variant: Variant): Map<ClauseId, number> {
  const counts = new Map<ClauseId, number>();
  for (const scenario of selectScenarios(variant, { depth: 'quick' })) {
    const machine = new Machine(variant, scenario, []);
    // A step that is recalled cites nothing.
    const search = new Search(machine, { symmetry: true, cacheFrom: Infinity });
    const complete = (): void => {
      while (search.depth < scenario.maxCalls && !search.exhausted) search.advance();
    };
    // The first search learns how wide the fields are, so the second takes no step twice.
    complete();
    search.restart();
    machine.world.listener = (clause, _subject, acted) =>
      acted && counts.set(clause, (counts.get(clause) ?? 0) + 1);
    complete();
  }
  return counts;
}

export function clauseCoverage(variant: Variant): ClauseCoverage[] {
  const fired = countFirings(variant);
  const properties = propertiesOf(variant).filter(({ ways }) => ways === undefined);
  return clauseIds
    .filter((id) => variant.includes(clauses[id]))
    .map((id) => {
      const { point } = clauses[id];
      return {
        id,
        ...clauses[id],
        properties: properties
          .filter((property) => property.clauses?.includes(id))
          .map((property) => property.id),
        faults: faults.filter(({ clause }) => clause === id).map((fault) => fault.id),
        ...(point && { options: Object.keys(openPoints[point].options) }),
        fired: fired.get(id) ?? 0,
      };
    });
}
