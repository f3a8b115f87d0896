/** For every two consequences of termination: can another process see which came first? */
import { formatTrace } from '../../traces/format';
import { parseTrace } from '../../traces/parse';
import type { Line, Trace } from '../../traces/trace';
import { isAllowed } from '../../model/oracle/judge';
import { agrees, type State } from '../../model/oracle/oracle';
import { Reading } from '../../model/oracle/reading';
import { countSteps } from '../../model/engine/progress';
import { probing } from '../../model/semantics/scenarios/consequences';
import { consequenceNames, type ConsequenceName } from '../../spec/consequences/steps';
import { openPoints, pointIds } from '../../spec/open-points';
import { Variant } from '../../spec/variant';
import type { OrderFindings, OrderWitness } from '../findings';
import type { Effort } from './points';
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

/** The set-up, the exit and then one probe for each of the two. */
function scriptFor(pair: Pair): Trace {
  const setUp = new Set(pair.flatMap((name) => probing[name].setUp));
  const probes = pair.map((name) => probing[name].probe);
  return parseTrace(['unsettled', 'A fork B', ...setUp, 'B _exit 0', ...probes].join('\n'));
}

/** Tries every sequence of probes, shortest first, for results that only the first variant allows. */
function tellApart(script: Trace, variants: Variant[]): Trace | undefined {
  const readings = variants.map((variant) => new Reading(script, variant));
  const exited = script.lines.length - 2;
  const start = readings.map((reading) => reading.statesBefore(exited));
  const queue: { seen: Line[]; states: (readonly State[])[] }[] = [{ seen: [], states: start }];
  for (const { seen, states } of queue) {
    for (const at of [exited, exited + 1]) {
      const [allowed, rivals] = readings.map((reading, side) => reading.outcomesAt(at, states[side]));
      for (const outcome of allowed) {
        const actions = [{ ...script.lines[at].actions[0], result: outcome.results[0] }];
        const lines = [...seen, { actions }];
        const rival = rivals.find((each) => agrees(actions, each));
        if (rival === undefined) return { ...script, lines: [...script.lines.slice(0, exited), ...lines] };
        if (lines.length < mostProbes) queue.push({ seen: lines, states: [outcome.states, rival.states] });
      }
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
  const narrowings = pointIds
    .filter((id) => id.endsWith('-order') && base.options[id].length > 1)
    .flatMap((id) => Object.keys(openPoints[id].options).map((option) => [id, option]));
  return orders.flatMap(([first, second], side) => {
    const trace = tellApart(script, [variants[side], variants[1 - side]]);
    if (trace === undefined || !isAllowed(trace, base)) return [];
    const settledBy = narrowings
      .find(([id, option]) => !isAllowed(trace, base.withReadings({ [id]: option })))
      ?.join('=');
    const modelOnly = isModelOnly(trace);
    return [{ first, second, trace: formatTrace(trace), modelOnly, ...(settledBy && { settledBy }) }];
  });
}

export function searchOrders(
  variant: Variant,
  { budget, onProgress }: Effort = {},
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
