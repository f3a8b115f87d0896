/** Finds out how each fault is caught. */
import { refinement } from '../refinement/specification';
import { Budget } from '../engine/budget';
import { check } from './check';
import { random, type CheckOptions } from './options';
import type { Fault } from '../../spec/faults/fault';

/** How one fault is caught. */
export interface Catch {
  id: string;
  /** `survives`: every search ended without catching it. */
  verdict: 'caught' | 'survives' | 'no-verdict';
  /** The properties that fail at the shortest length. */
  properties: string[];
  shortest?: number;
  /** The scenario in which the shortest counterexample was found. */
  scenario?: string;
  /**
   * For a fault that a real kernel has had: the length of the shrunk counterexample that random runs alone found,
   * or null if they found none.
   */
  shrunk?: number | null;
  /** If asked for: the length at which refinement alone finds it, or null if it does not. */
  refinement?: number | null;
}

const mostRandomRuns = 20_000;

export function catchFault(
  { id, field, unobservable }: Fault,
  options: CheckOptions,
  byRefinement: boolean,
): Catch {
  const budget = new Budget(options);
  let ranOut = false;
  const found = (more: CheckOptions) => {
    // Setting up a check takes a while, so none is started once the budget is spent.
    if (budget.reasonToStop() !== undefined) {
      ranOut = true;
      return [];
    }
    const report = check({ ...options, fault: id, ...more });
    ranOut ||= report.searches.some(({ stopped }) => stopped !== undefined && stopped !== 'found');
    return report.counterexamples.filter(({ expected }) => !expected);
  };
  const exhaustive = found({ runs: 0 });
  const row: Catch = {
    id,
    verdict: 'caught',
    properties: exhaustive.map(({ property }) => property),
    shortest: exhaustive[0]?.length,
    scenario: exhaustive[0]?.scenario,
  };
  if (field !== undefined)
    row.shrunk = found({ scenarios: [random], runs: options.runs ?? mostRandomRuns })[0]?.length ?? null;
  if (byRefinement) row.refinement = found({ properties: [refinement], runs: 0 })[0]?.length ?? null;
  const missed =
    row.shortest === undefined ||
    row.shrunk === null ||
    (row.refinement === null && unobservable === undefined);
  return missed ? { ...row, verdict: ranOut ? 'no-verdict' : 'survives' } : row;
}
