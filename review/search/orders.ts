/** Finds out, for each pair of the consequences of termination, whether another process can see which came first. */
import { longestRun } from '../../model/oracle/follow';
import { roomOf } from '../../model/oracle/room';
import { pairsAfter, isApart, type Together, type Apart } from '../../model/refinement/pairs';
import { ProductSearch } from '../../model/refinement/product';
import { formatTrace } from '../../traces/format';
import { parseTrace } from '../../traces/parse';
import type { Trace } from '../../traces/trace';
import { Run } from '../../model/oracle/run';
import { isAllowed } from '../../model/oracle/judge';
import { countSteps } from '../../model/engine/progress';
import { probing } from '../../model/semantics/scenarios/consequences';
import { consequenceNames, type ConsequenceName } from '../../spec/consequences/steps';
import { openPoints, pointIds } from '../../spec/open-points';
import { Variant } from '../../spec/variant';
import type { OrderFindings, OrderWitness } from '../findings';
import type { SearchOptions } from './points';
import { isModelOnly } from './witnesses';

const mostProbes = 3;

type Pair = [ConsequenceName, ConsequenceName];

function mustFollow(variant: Variant, later: string, earlier: string): boolean {
  const { steps } = variant.teardown;
  const { after } = steps.find(({ name }) => name === later)!;
  return steps.some(
    ({ name, bit }) => (after & bit) !== 0 && (name === earlier || mustFollow(variant, name, earlier)),
  );
}

/** The set-up and the exit, and then a probe for each consequence: a line that shows whether it has happened. */
function scriptFor(pair: Pair): Trace {
  const setUp = new Set(pair.flatMap((name) => probing[name].setUp));
  const probes = pair.map((name) => probing[name].probe);
  return parseTrace(['unsettled', 'A fork B', ...setUp, 'B _exit 0', ...probes].join('\n'));
}

/** Tries every sequence of probes, shortest first, for results that only the first variant allows. */
function tellApart(script: Trace, variants: Variant[]): Trace | undefined {
  const setUp = script.lines.slice(0, -2);
  const probes = script.lines.slice(-2);
  const [one, other] = variants.map((variant) =>
    longestRun(Run.start(variant, roomOf(script), { mode: script.mode }), setUp),
  );
  const search = new ProductSearch<Together | Apart>(
    {
      afterCall: (pair) =>
        probes.flatMap(({ actions }) => pairsAfter(pair as Together, (run) => run.outcomes(actions))),
      differs: isApart,
      visit: (pair) => pair,
    },
    [{ runs: [one, other] }],
  );
  for (let length = 1; length <= mostProbes; length++) {
    for (const { allowedBy, run } of search.advance() as Iterable<Apart>) {
      if (allowedBy !== 0) continue;
      const seen = run
        .since(one)
        .map(({ actions: [probe], result }) => ({ actions: [{ ...probe, result }] }));
      return { ...script, lines: [...setUp, ...seen] };
    }
  }
  return undefined;
}

/** The variant with two consequences in a fixed order. */
export function withOrder({ layers, settings }: Variant, teardown: Pair): Variant {
  return new Variant([...layers, { name: teardown.join(' before '), teardown }], settings);
}

/** Unnamed semaphores are destroyed only from 2024 on. */
export function editionFor(variant: Variant, pair: Pair): Variant {
  const edition = pair.includes('unnamed-semaphores') ? '2024' : variant.edition;
  return new Variant(variant.layers, { ...variant.settings, edition });
}

function witnessesFor(base: Variant, pair: Pair): OrderWitness[] {
  const script = scriptFor(pair);
  const orders = [pair, pair.toReversed() as Pair];
  const variants = orders.map((order) => withOrder(base, order));
  const orderReadings = pointIds
    .filter((id) => id.endsWith('-order') && base.options[id].length > 1)
    .flatMap((id) => Object.keys(openPoints[id].options).map((option) => [id, option]));
  return orders.flatMap(([first, second], side) => {
    const trace = tellApart(script, [variants[side], variants[1 - side]]);
    if (trace === undefined || !isAllowed(trace, base)) return [];
    const settledBy = orderReadings
      .find(([id, option]) => !isAllowed(trace, base.withReadings({ [id]: option })))
      ?.join('=');
    const modelOnly = isModelOnly(trace);
    return [{ first, second, trace: formatTrace(trace), modelOnly, ...(settledBy && { settledBy }) }];
  });
}

export function searchOrders(
  variant: Variant,
  { budget, onProgress }: SearchOptions = {},
  names: readonly ConsequenceName[] = consequenceNames,
): OrderFindings {
  const pairs = names.flatMap((one, at) => names.slice(at + 1).map((other): Pair => [one, other]));
  const found: OrderFindings = {
    probes: mostProbes,
    pairs: pairs.length,
    fixed: [],
    unobservable: [],
    witnesses: [],
  };
  const begin = countSteps(pairs.length, onProgress);
  for (const pair of pairs) {
    begin(pair.join(' and '));
    budget?.checkTime();
    const base = editionFor(variant, pair);
    const fixed = [pair, pair.toReversed() as Pair].find(([one, other]) => mustFollow(base, other, one));
    const witnesses = fixed ? [] : witnessesFor(base, pair);
    if (fixed) found.fixed.push(fixed);
    else if (witnesses.length === 0) found.unobservable.push(pair);
    found.witnesses.push(...witnesses);
  }
  return found;
}
