/** The sentences that the terminal, the defect report and the page all use. */
import { match } from 'ts-pattern';
import type { OrderFindings, PairFindings, Witness } from './findings';
import type { OptionReport, PointReport } from './point-report';
import type { Practice } from './systems';

export const counted = (number: number, noun: string, plural = `${noun}s`): string =>
  `${number} ${number === 1 ? noun : plural}`;

export const titleOf = ({ id, number }: Pick<PointReport, 'id' | 'number'>): string =>
  number === undefined ? id : `${number}. ${id}`;

export function describeContrast({ forbiddenBy, instead }: Witness): string {
  const results = instead.map((result) => `"${result}"`).join(' or ');
  return `Under ${forbiddenBy}, the last line ${results === '' ? 'cannot happen' : `gives ${results}`}.`;
}

export function describeWitness({ length, mode, modelOnly }: Witness): string {
  return [counted(length, 'call'), mode === 'unsettled' && 'a race', modelOnly && 'in the model only']
    .filter(Boolean)
    .join(', ');
}

export function whyNoWitness({ stricterThan }: OptionReport): string {
  return stricterThan === undefined
    ? 'No witness.'
    : `It is only stricter: within the bounds, ${stricterThan} allows every trace that it does.`;
}

export function describeSafety({ checked }: OptionReport): string {
  const where =
    checked === 'own' ? "the point's own scenarios" : `its own and the standard scenarios (${checked} depth)`;
  return `Breaks no property in ${where}.`;
}

export function describeBounds({ scenarios, given, searchedWith }: PointReport): string {
  const worlds = scenarios.map(({ processes, threads, maxCalls, calls }) => {
    const size = counted(processes, 'process', 'processes') + (threads > 1 ? ` of ${threads} threads` : '');
    return `${size} and up to ${counted(maxCalls, 'call')} among: ${calls.join('; ')}`;
  });
  const fixed = [
    ...Object.entries(given).map((reading) => `--reading ${reading.join('=')}`),
    ...searchedWith,
  ];
  return `Searched with ${worlds.join('. Also with ')}.${fixed.length > 0 ? ` Given ${fixed.join(' ')}.` : ''}`;
}

export function describePractice({ verdict, option, omits }: Practice): string {
  if (omits !== undefined) return `shows no reading: it omits ${omits}`;
  return match(verdict)
    .with('taken', () => `takes ${option}`)
    .with('varies', () => 'varies: no one reading fits all that was seen')
    .with('undecided', () => 'undecided: what was seen fits more than one reading')
    .with('not-measured', () => 'not measured')
    .exhaustive();
}

export function ordersSummary({ pairs, probes, fixed, unobservable, witnesses }: OrderFindings): string {
  const pairsOf = (some: typeof witnesses): Set<string> =>
    new Set(some.map(({ first, second }) => [first, second].sort().join()));
  const real = pairsOf(witnesses.filter(({ modelOnly }) => !modelOnly));
  const covered = pairsOf(witnesses.filter(({ settledBy }) => settledBy !== undefined));
  return (
    `Of ${counted(pairs, 'pair')} of consequences, ${fixed.length} have one order in the specification, and ` +
    `${unobservable.length} show none within ${probes} lines after the exit. The order of the other ` +
    `${pairsOf(witnesses).size} can be observed, for ${real.size} of them with calls that a real system has. ` +
    `Of those, ${[...real].filter((pair) => !covered.has(pair)).length} are new: no reading of an open point orders them.`
  );
}

export function pairsSummary({ pairs, depth, departures, delays, conflicts }: PairFindings): string {
  const among = (some: typeof conflicts): number => new Set(some.map(({ readings }) => readings.join())).size;
  return (
    `${counted(pairs, 'pair')} were checked in their own and the standard scenarios (${depth} depth), among the ` +
    `${departures.length} readings that posix does not allow and the ${delays.length} that make a step wait. ` +
    `Pairs that are safe alone and break a property together: ${among(conflicts.filter(({ safeAlone }) => safeAlone))}. ` +
    `Other pairs that break a property which neither breaks alone: ${among(conflicts.filter(({ safeAlone }) => !safeAlone))}.`
  );
}
