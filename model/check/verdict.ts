/** From the searches of a check to its verdicts. */
import type {
  CheckPlan,
  CheckReport,
  Counterexample,
  Expectation,
  PropertyResult,
  SearchRecord,
} from './report';

function shortestOfEach(searches: readonly SearchRecord[]): Counterexample[] {
  const best = new Map<string, Counterexample>();
  for (const found of searches.flatMap(({ counterexamples }) => counterexamples)) {
    const key = `${found.property} ${found.way} ${found.expected}`;
    if (found.length < (best.get(key)?.length ?? Infinity)) best.set(key, found);
  }
  return [...best.values()].sort(
    (one, other) => Number(one.expected) - Number(other.expected) || one.length - other.length,
  );
}

/** The verdicts follow from the searches alone, so those of several shards can be put together. */
export function conclude(
  plan: CheckPlan,
  records: readonly SearchRecord[],
  seconds: number,
  shard?: CheckReport['shard'],
): CheckReport {
  const searches = records.toSorted((one, other) => one.task - other.task);
  const counterexamples = shortestOfEach(searches);
  const incomplete = shard !== undefined || searches.some(({ stopped }) => stopped !== undefined);

  const resultOf = (expectation: Expectation): PropertyResult => {
    const { id, expected, premise } = expectation;
    const own = counterexamples.filter(({ property }) => property === id);
    if (own.length > 0)
      return {
        ...expectation,
        verdict: 'fails',
        passes: !plan.named && own.every((found) => found.expected),
      };
    if (incomplete) return { ...expectation, verdict: 'undecided', passes: false };
    const exercised = premise === undefined || searches.some(({ reached }) => reached.includes(id));
    if (!exercised) return { ...expectation, verdict: 'not-exercised', passes: plan.narrowed && !plan.named };
    return { ...expectation, verdict: 'holds', passes: expected === 'holds' || plan.narrowed || plan.named };
  };
  const properties = plan.properties.map(resultOf);

  const unmet = properties.filter(({ passes }) => !passes);
  const isOpen = ({ verdict }: PropertyResult): boolean =>
    verdict === 'undecided' || (verdict === 'not-exercised' && plan.narrowed);
  const ranOut = searches.some(({ stopped }) => stopped === 'time' || stopped === 'memory');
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
    seconds,
  };
}
