/** For each clause: what checks it, what breaks it, and how often exploration fires it. */
import { clauseIds, clauses, type Clause, type ClauseId } from '../../spec/clauses';
import { openPoints } from '../../spec/open-points';
import type { Variant } from '../../spec/variant';
import { selectScenarios } from './options';
import { faults } from '../../spec/faults';
import { propertiesOf, underRules } from '../semantics/model';
import { Search } from '../engine/search';
import { Machine } from '../transition-system/machine';

export interface ClauseCoverage extends Clause {
  id: ClauseId;
  properties: string[];
  faults: string[];
  /** For a permission: the options of its open point. */
  options?: string[];
  /** How often the clause fired in a short exhaustive search of every scenario. */
  fired: number;
}

const enoughStates = 2000;

function add(counts: Map<ClauseId, number>, clause: ClauseId, count: number): void {
  counts.set(clause, (counts.get(clause) ?? 0) + count);
}

function countFirings(variant: Variant): Map<ClauseId, number> {
  const counts = new Map<ClauseId, number>();
  const rules = underRules(variant);
  for (const scenario of selectScenarios(variant, { depth: 'quick' })) {
    // A search restarts with a new expander when a field needs more bits. Only the firings since the last restart
    // count.
    const byStart = new Map<unknown, Map<ClauseId, number>>();
    const machine = new Machine(rules, scenario, [], {
      onClause(clause, _subject, acted) {
        if (!byStart.has(search.expander)) byStart.set(search.expander, new Map());
        if (acted) add(byStart.get(search.expander)!, clause, 1);
      },
    });
    // The step cache is off, because a cached step does not run its rule and so cites no clause.
    const search = new Search(machine, { symmetry: true, cacheFrom: Infinity });
    while (search.depth < scenario.maxCalls && !search.exhausted && search.states < enoughStates)
      search.advance();
    for (const [clause, count] of byStart.get(search.expander) ?? []) add(counts, clause, count);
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
