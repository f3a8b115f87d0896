/** A check's report, for people. */
import { formatStory } from '../counterexamples/story';
import type { CheckReport, Counterexample, PropertyResult, SearchRecord } from '../model/check/report';
import { standardProperties } from '../properties';
import { clauses, type ClauseId } from '../spec/clauses';
import { paint, type Console } from './console';
import { count, indent, seconds, table, thousands, wrap } from './layout';

function describeClause(id: string): string[] {
  const { section, text } = clauses[id as ClauseId];
  return wrap(`Clause ${id} (${section}): ${text}`);
}

const linesOf = ({ story }: Counterexample): string => story.steps.map(({ line }) => line).join();

/** One run often breaks several properties; its steps are told once. */
function counterexampleText(
  console: Console,
  found: Counterexample,
  isRepeat: boolean,
  savedAs?: string,
): string[] {
  const { property, way, expected, length, minimal, scenario, clause, seed } = found;
  const wayText = way && standardProperties.find(({ id }) => id === property)?.ways?.[way];
  const title = `${expected ? 'Expected counterexample' : 'Counterexample'} to ${property}${wayText ? `: ${wayText}` : ''}`;
  const kind =
    minimal === 'shortest'
      ? `the shortest in the scenario ${scenario} (exhaustive search)`
      : `shrunk until no step can be deleted (random search, seed ${seed})`;
  const mode = /^(stepwise|unsettled)$/m.exec(found.trace)?.[1];
  return [
    paint(console, expected ? 'strong' : 'bad', title),
    ...indent([
      `${count(length, 'call')}, ${kind}${mode ? `; the trace is ${mode}` : ''}`,
      ...(found.withoutDeviations
        ? ['It remains with the declared deviations taken out, so they do not account for it.']
        : []),
      ...(isRepeat ? ['Its steps are those above.'] : ['', ...formatStory(found.story), '']),
      ...wrap(
        `${found.message.replace(/^[a-z](?= )|^the /, (start) => start[0].toUpperCase() + start.slice(1))}.`,
      ),
      ...(clause === undefined ? [] : describeClause(clause)),
      `Replay: ${found.replay}`,
      ...(savedAs === undefined ? [] : [`Saved as ${savedAs}`]),
    ]),
    '',
  ];
}

export const stopReasons = { found: 'stopped at a finding', time: 'OUT OF TIME', memory: 'OUT OF MEMORY' };

function searchRow(search: SearchRecord): string[] {
  const { kind, scenario, processes, threads, calls, exhausted, cycles, runs, states, transitions, stopped } =
    search;
  const length =
    runs !== undefined
      ? `${count(runs, 'run')} of up to ${calls} steps`
      : exhausted
        ? 'any number of calls'
        : `up to ${count(calls, 'call')}`;
  const notes = [
    search.withoutDeviations && 'deviations taken out',
    cycles && 'with cycles',
    stopped && stopReasons[stopped],
  ];
  return [
    scenario,
    kind === 'settled' || kind === 'unsettled' ? `${kind} traces` : kind,
    [
      count(processes, 'process', 'processes'),
      ...(threads > 1 ? [`${threads} threads each`] : []),
      length,
    ].join(', '),
    ...[states, transitions].map((number) => (number === undefined ? '-' : thousands(number))),
    seconds(search.seconds),
    notes.filter(Boolean).join('; '),
  ];
}

/** The batches of random runs are one search to a reader. */
function joinBatches(searches: readonly SearchRecord[]): SearchRecord[] {
  const joined: SearchRecord[] = [];
  for (const search of searches) {
    const last = joined.at(-1);
    if (
      search.kind !== 'random' ||
      last?.kind !== 'random' ||
      last.withoutDeviations !== search.withoutDeviations
    )
      joined.push({ ...search });
    else
      Object.assign(last, {
        counterexamples: [...last.counterexamples, ...search.counterexamples],
        runs: last.runs! + search.runs!,
        transitions: last.transitions! + search.transitions!,
        seconds: last.seconds + search.seconds,
        stopped: last.stopped ?? search.stopped,
      });
  }
  return joined;
}

function verdictOf(
  console: Console,
  { plan }: CheckReport,
  { id, verdict, expected, passes, premise }: PropertyResult,
): string[] {
  const known = plan.deviations.filter(({ breaks }) => breaks.includes(id)).map((deviation) => deviation.id);
  const why = known.length > 0 ? `known deviation ${known.join(', ')}` : 'POSIX does not promise it';
  if (verdict === 'not-exercised')
    return [paint(console, passes ? 'faint' : 'bad', 'not exercised'), id, `never reached: ${premise}`];
  if (verdict === 'holds')
    return passes
      ? [paint(console, 'good', 'holds'), id, '']
      : [paint(console, 'bad', 'NO FAILURE'), id, `expected to fail: ${why}`];
  const asExpected = expected === 'fails' && (passes || plan.named);
  return asExpected
    ? [paint(console, 'unsure', 'fails'), id, `as expected: ${why}`]
    : [paint(console, 'bad', 'FAILS'), id, ''];
}

function conclusion(console: Console, report: CheckReport): string {
  const { properties, searches, plan, shard } = report;
  const ids = (test: (result: PropertyResult) => boolean): string[] =>
    properties.filter(test).map(({ id }) => id);
  const states = searches.reduce((sum, search) => sum + (search.states ?? 0), 0);
  const effort = `${count(states, 'state')}, ${seconds(report.seconds)}`;
  const holding = ids(({ verdict }) => verdict === 'holds').length;
  const failing = ids(({ verdict }) => verdict === 'fails').length;
  switch (report.verdict) {
    case 'passes':
      return `${paint(console, 'good', 'PASS')} ${plan.variant}: ${count(holding, 'property holds', 'properties hold')} within the bounds above${failing > 0 ? `, and ${count(failing, 'fails', 'fail')} as expected` : ''} (${effort}).`;
    case 'fails':
      return `${paint(console, 'bad', 'FAIL')} ${plan.variant}: ${ids(({ passes, verdict }) => !passes && verdict !== 'undecided').join(', ')} (${effort}).`;
    case 'partial':
      return `Shard ${shard!.index} of ${shard!.count} found nothing unexpected; only "exitspec merge" of all shards gives a verdict (${effort}).`;
    case 'no-verdict': {
      const cause = searches.some(({ stopped }) => stopped)
        ? 'a search was cut short; the table says what was covered'
        : 'these bounds never put the property to the test';
      return `${paint(console, 'unsure', 'NO VERDICT')} ${plan.variant}: ${cause} (${effort}).`;
    }
  }
}

/** A counterexample that ends the check comes last, where it is seen. */
export function checkText(console: Console, report: CheckReport, savedAs: readonly string[] = []): string[] {
  const { plan, properties, counterexamples } = report;
  const stories = (expected: boolean): string[] =>
    counterexamples.flatMap((found, at) =>
      found.expected === expected
        ? counterexampleText(
            console,
            found,
            at > 0 &&
              counterexamples[at - 1].expected === expected &&
              linesOf(counterexamples[at - 1]) === linesOf(found),
            savedAs[at],
          )
        : [],
    );
  const surprises = stories(false);
  const searches = joinBatches(report.searches);
  const shown =
    surprises.length > 0
      ? searches.filter((search) =>
          search.counterexamples.some(({ trace }) =>
            counterexamples.some((found) => !found.expected && found.trace === trace),
          ),
        )
      : searches;
  const decided = properties.filter(({ verdict }) => verdict !== 'undecided');
  const undecided = properties.length - decided.length;
  return [
    ...(surprises.length > 0 ? [] : stories(true)),
    ...(plan.deviations.length > 0
      ? [
          'Known deviations',
          ...indent(table(plan.deviations.map(({ id, description }) => [id, description]))),
          '',
        ]
      : []),
    'Searches',
    ...indent(
      table([['scenario', 'kind', 'bounds', 'states', 'steps', 'time', ''], ...shown.map(searchRow)]),
    ),
    ...(shown.length < searches.length
      ? [`  and ${searches.length - shown.length} more, none of which found a shorter one`]
      : []),
    '',
    'Properties',
    ...indent(table(decided.map((result) => verdictOf(console, report, result)))),
    ...(undecided > 0
      ? [
          `  ${count(undecided, 'property is', 'properties are')} undecided, since not every search reached its bound`,
        ]
      : []),
    '',
    ...surprises,
    conclusion(console, report),
  ];
}
