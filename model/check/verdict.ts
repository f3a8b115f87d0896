/** Derives the verdicts of a check from the records of its searches. */
import { refinement } from '../refinement/specification';
import type {
  CheckPlan,
  CheckReport,
  Counterexample,
  Expectation,
  PropertyResult,
  SearchRecord,
} from './report';

/** Keeps the shortest counterexample for each property and each way in which it fails. */
function shortestOf(all: readonly Counterexample[]): Counterexample[] {
  const best = new Map<string, Counterexample>();
  for (const found of all) {
    const key = `${found.property} ${found.way} ${found.expected} ${found.unseen}`;
    if (found.length < (best.get(key)?.length ?? Infinity)) best.set(key, found);
  }
  return [...best.values()].sort(
    (one, other) => Number(one.expected) - Number(other.expected) || one.length - other.length,
  );
}

/** If no live process could observe a violation, a refinement counterexample for the same clause serves as its evidence. */
function withEvidence(found: Counterexample, _: number, all: readonly Counterexample[]): Counterexample {
  const evidence = all.find(({ property, clause }) => property === refinement && clause === found.clause);
  return found.unseen && evidence !== undefined ? { ...evidence, property: found.property } : found;
}

/**
 * Once the check fails, two kinds of counterexample add nothing: a violation that no program could see, and a
 * refinement counterexample that is no shorter than that of a property.
 */
function withoutRedundant(found: Counterexample[], { named }: CheckPlan): Counterexample[] {
  const fatal = found.filter(({ expected }) => !expected);
  const isRedundant = ({ property, length, unseen }: Counterexample): boolean =>
    unseen ??
    (property === refinement &&
      !named &&
      fatal.some((other) => other.property !== refinement && other.length <= length));
  return fatal.length === 0 ? found : found.filter((each) => !isRedundant(each));
}

/** The verdicts follow from the searches alone, so those of several shards can be put together. */
export function conclude(
  plan: CheckPlan,
  records: readonly SearchRecord[],
  seconds: number,
  shard?: CheckReport['shard'],
  unreached?: CheckReport['unreached'],
): CheckReport {
  const searches = records.toSorted((one, other) => one.task - other.task);
  const counterexamples = withoutRedundant(
    shortestOf(shortestOf(searches.flatMap((search) => search.counterexamples)).map(withEvidence)),
    plan,
  );
  const incomplete =
    shard !== undefined || searches.some(({ stopped, unconfirmed }) => stopped ?? unconfirmed);

  const resultOf = (expectation: Expectation): PropertyResult => {
    const { id, expected, premise, lead: needsEvidence = false } = expectation;
    const own = counterexamples.filter(({ property }) => property === id);
    if (own.length > 0)
      return {
        ...expectation,
        verdict: 'fails',
        passes: !plan.named && own.every((found) => found.expected),
      };
    if (incomplete) return { ...expectation, verdict: 'undecided', passes: false };
    const exercised = premise === undefined || searches.some(({ reached }) => reached.includes(id));
    if (!exercised)
      return {
        ...expectation,
        verdict: 'not-exercised',
        passes: needsEvidence || (plan.narrowed && !plan.named),
      };
    return {
      ...expectation,
      verdict: 'holds',
      passes: expected === 'holds' || needsEvidence || plan.narrowed || plan.named,
    };
  };
  const properties = plan.properties.map(resultOf);

  const unmet = properties.filter(({ passes }) => !passes);
  const isOpen = ({ verdict }: PropertyResult): boolean =>
    verdict === 'undecided' || (verdict === 'not-exercised' && plan.narrowed);
  const ranOut = searches.some(
    ({ stopped, unconfirmed }) => (stopped !== undefined && stopped !== 'found') || unconfirmed,
  );
  let verdict: CheckReport['verdict'] = 'passes';
  if (!unmet.every(isOpen)) verdict = 'fails';
  else if (shard !== undefined && !ranOut) verdict = 'partial';
  else if (unmet.length > 0 || ranOut) verdict = 'no-verdict';
  return {
    format: 'exitspec-check',
    version: 1,
    verdict,
    plan,
    ...(shard && { shard }),
    properties,
    counterexamples,
    searches,
    ...(unreached && (verdict === 'passes' || verdict === 'partial') && { unreached }),
    seconds,
  };
}
