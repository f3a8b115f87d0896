/** The Informal Trace Format (Apalache's ADR-015): the state at the start, and after each line. */
import { actionsOf, type Action, type Trace } from '../../../traces/trace';
import { forks } from '../../../traces/traits';
import { failureAlong, failureError } from '../../../model/oracle/failure';
import { isAllowed, judge } from '../../../model/oracle/judge';
import { oneRun } from '../../../model/oracle/one-run';
import { sizeLimits, standardEffort, type Effort } from '../../../model/oracle/limits';
import { underRules } from '../../../model/semantics/model';
import type { Row } from '../../../spec/declare/views';
import { InputError, NoVerdictError } from '../../../spec/errors';
import { tables } from '../../../spec/state';
import type { Variant } from '../../../spec/variant';
import type { About } from '../c';
import { mapOf, mapTypeOf, type Value } from './values';

const variables = Object.entries(tables).filter(([, fields]) => Object.keys(fields).length > 0);

const varTypes = {
  line: 'Seq({ actor: Str, name: Str, args: Seq(Str), result: Str })',
  ...Object.fromEntries(variables.map(([table, fields]) => [table, mapTypeOf(fields)])),
};

function actionValue(action: Action): Value {
  const { name, args, result } = action;
  return { actor: ('actor' in action && action.actor) || 'none', name, args, result: result! };
}

function checkHasRun(trace: Trace, variant: Variant, effort: Effort): void {
  const failure = failureAlong(trace, variant, effort);
  if (failure !== null) throw failureError(failure);
  const judgement = judge(trace, variant, effort);
  if (judgement.verdict === 'forbidden') {
    const { line, clause, reason } = judgement;
    throw new InputError(
      `${variant.name} forbids line ${line} (${clause}: ${reason}), so it has no states to give as ITF. ` +
        'Choose a --profile, --model or --fault that allows the trace, or another format.',
    );
  }
}

/** What it costs to write one process of one state, in the oracle's units of work. */
const workOfProcess = 1500;

function checkSize(trace: Trace, { mostWork }: Effort): void {
  if (actionsOf(trace).filter(forks).length >= sizeLimits.processes)
    throw new InputError(`ITF shows every process in every state, and the limit is ${sizeLimits.processes}`);
  const most = Math.floor(mostWork / workOfProcess);
  let [born, written] = [2, 0];
  for (const { actions, number } of trace.lines) {
    born += actions.filter(forks).length;
    if (actions.length > 0) written += born;
    if (written <= most) continue;
    const reason = `ITF shows every process in every state, which makes more than ${most} entries here. Shorten the trace, or try --depth deep`;
    throw Object.assign(new NoVerdictError(reason), { line: number });
  }
}

/** One run that the variant allows. ITF shows the specification's fields, so the states are those of the rules. */
function momentsOf(trace: Trace, variant: Variant, effort: Effort): ReturnType<typeof oneRun> {
  // To pick one run, the oracle takes each line once for every state, so those lines must not add much work.
  const options = { ...effort, workForEachLine: 20_000 };
  const moments = oneRun(trace, variant, options);
  const rules = underRules(variant);
  if (rules === variant) return moments;
  const shown = { ...trace, lines: moments.flatMap(({ line }) => line ?? []) };
  if (!isAllowed(shown, rules, effort))
    throw new InputError(
      `ITF shows the states of the specification, which has no run like this one of ${variant.name}. Choose another format.`,
    );
  return oneRun(shown, rules, options);
}

export function exportItf(
  trace: Trace,
  variant: Variant,
  { name, description }: About,
  effort = standardEffort,
): string {
  checkSize(trace, effort);
  checkHasRun(trace, variant, effort);
  const moments = momentsOf(trace, variant, effort);
  // Slots are taken in the order of birth, after those of init and A.
  let born = 2;
  const states = moments.map(({ line: { actions } = { actions: [] }, run }, index) => {
    born += actions.filter(forks).length;
    const [store] = run.inEachState((world) => world.store);
    const values = variables.map(([table, fields]) => {
      const rows = store.rows<Row>(table);
      return [table, mapOf(table === 'processes' ? rows.slice(0, born) : rows, fields)];
    });
    return JSON.stringify({
      '#meta': { index },
      line: actions.map(actionValue),
      ...Object.fromEntries(values),
    });
  });
  const meta = {
    format: 'ITF',
    'format-description': 'https://apalache-mc.org/docs/adr/015adr-trace.html',
    source: name,
    description: description ?? `One run that ${variant.name} allows.`,
    generator: 'exitspec-itf version 1',
    varTypes,
  };
  // One state a line: indented, a state would fill several pages.
  return [
    `{"#meta": ${JSON.stringify(meta)},`,
    `"vars": ${JSON.stringify(Object.keys(varTypes))},`,
    `"states": [\n${states.join(',\n')}\n]}\n`,
  ].join('\n');
}
