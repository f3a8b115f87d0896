/** What the searches of a check covered, for people. */
import type { SearchRecord } from '../../model/check/report';
import type { Unjudged } from '../../model/refinement/unjudged';
import { callNames, calls } from '../../spec/vocabulary';
import { count, seconds, table, thousands, wrap } from './layout';

export const stopReasons = {
  found: 'stopped at a finding',
  time: 'OUT OF TIME',
  memory: 'OUT OF MEMORY',
  interrupt: 'INTERRUPTED',
};

function searchRow(search: SearchRecord, isKernel: boolean): string[] {
  const { kind, scenario, processes, threads, calls, exhausted, cycles, runs, states, transitions, stopped } =
    search;
  const length =
    runs !== undefined
      ? `${count(runs, 'run')} of up to ${calls} ${search.judged ? 'calls' : 'steps'}`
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
    kind === 'settled' || kind === 'unsettled'
      ? `${kind} traces`
      : search.judged && !isKernel
        ? 'guided'
        : kind,
    [
      count(processes, 'process', 'processes'),
      ...(threads > 1 ? [`${threads} threads each`] : []),
      ...((search.resources ?? 0) > 1 ? [`${search.resources} resources of a kind`] : []),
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
      last.withoutDeviations !== search.withoutDeviations ||
      last.judged !== search.judged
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

export function searchTable(searches: readonly SearchRecord[], isKernel = false): string[] {
  return table([
    ['scenario', 'kind', 'bounds', 'states', 'steps', 'time', ''],
    ...joinBatches(searches).map((search) => searchRow(search, isKernel)),
  ]);
}

function range(
  searches: readonly SearchRecord[],
  measure: (search: SearchRecord) => number,
  one: string,
  many?: string,
): string {
  const numbers = searches.map(measure);
  const [least, most] = [Math.min(...numbers), Math.max(...numbers)];
  return (least === most ? '' : `${least}–`) + count(most, one, many);
}

function worldsOf(searches: readonly SearchRecord[]): string {
  const most = (measure: (search: SearchRecord) => number): number => Math.max(...searches.map(measure));
  const [threads, resources] = [most((search) => search.threads), most((search) => search.resources ?? 0)];
  const upTo = (number: number, noun: string): string => (number > 1 ? 'up to ' : '') + count(number, noun);
  return [
    range(searches, ({ processes }) => processes, 'process', 'processes'),
    `${upTo(threads, 'thread')} each`,
    ...(resources > 0 ? [`${upTo(resources, 'resource')} of a kind`] : []),
  ].join(', ');
}

function lengthsOf(searches: readonly SearchRecord[]): string {
  const bounded = searches.filter(({ exhausted }) => !exhausted);
  if (bounded.length === 0) return 'any length';
  return `up to ${range(bounded, ({ calls }) => calls, 'call')}`;
}

const scenariosIn = (searches: readonly SearchRecord[]): string =>
  searches.length <= 2
    ? searches.map(({ scenario }) => scenario).join(' and ')
    : count(searches.length, 'scenario');

/** What the searches met and could not judge, as whole sentences. */
export function unjudgedText(searches: readonly Unjudged[]): string[] {
  const sum = (what: keyof Unjudged): number =>
    searches.reduce((total, search) => total + (search[what] ?? 0), 0);
  const [tooLarge, unconfirmed] = [sum('tooLarge'), sum('unconfirmed')];
  return [
    tooLarge > 0 &&
      `Not judged, since the oracle met too many states: ${count(tooLarge, 'line or trace', 'lines or traces')}.`,
    unconfirmed > 0 &&
      `Not confirmed: a search met ${count(unconfirmed, 'difference')} that the oracle could not show in a trace.`,
  ].flatMap((text) => (text === false ? [] : wrap(text)));
}

/** One entry for each kind of search. */
export function boundsText(all: readonly SearchRecord[], isKernel = false): string[] {
  const searches = joinBatches(all).filter(({ withoutDeviations }) => !withoutDeviations);
  const ofKind = (wanted: SearchRecord['kind']): SearchRecord[] =>
    searches.filter(({ kind }) => kind === wanted);
  const [exhaustive, settled, unsettled] = (['exhaustive', 'settled', 'unsettled'] as const).map(ofKind);
  const exitValues = calls[callNames.find((name) => calls[name].ends === 'process')!].values!.toSorted(
    (one, other) => one - other,
  );
  const [closed, bounded] = [true, false].map((wanted) =>
    exhaustive.filter(({ exhausted }) => exhausted === wanted),
  );
  const listed = 'with the calls and values that "exitspec scenarios" lists';
  const every = isKernel ? 'every interleaving' : 'every run';
  const entries = [
    closed.length > 0 && [every, `of any length in ${scenariosIn(closed)}, ${listed}: ${worldsOf(closed)}`],
    bounded.length > 0 && [
      every,
      `of ${lengthsOf(bounded)} in ${scenariosIn(bounded)}${closed.length > 0 ? '' : `, ${listed}`}: ${worldsOf(bounded)}`,
    ],
    settled.length > 0 && [
      'every trace',
      `of those, compared with POSIX: ${lengthsOf(settled)}, and with races ${lengthsOf(unsettled)}`,
    ],
    ...ofKind('random').map((search) => [
      count(search.runs!, 'run'),
      isKernel
        ? `at random, of up to ${search.calls} calls: every form of the kernel's calls; ${worldsOf([search])}`
        : search.judged
          ? `guided, of up to ${search.calls} calls, with every line judged: every call and flag, boundary and random values; ${worldsOf([search])}`
          : `at random, of up to ${search.calls} steps: every call and flag, boundary values (for an exit ${exitValues.join(', ')}); ${worldsOf([search])}`,
    ]),
  ].filter((entry) => entry !== false);
  const width = Math.max(...entries.map(([label]) => label.length));
  return entries.flatMap(([label, text]) =>
    wrap(text, 96 - width).map((line, at) => `${(at === 0 ? label : '').padEnd(width)}  ${line}`),
  );
}
