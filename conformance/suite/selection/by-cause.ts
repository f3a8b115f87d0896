/** The consequences are the same whatever ends the process, so the main ones are tested again for each cause. */
import { lineOf } from '../../../traces/edits';
import { formatAction } from '../../../traces/format';
import { actionsOf, type Trace } from '../../../traces/trace';
import { forks, sends, traitsOf } from '../../../traces/traits';
import { clauses } from '../../../spec/clauses';
import { calls } from '../../../spec/vocabulary';
import { strengths, type Candidate, type Candidates } from './candidate';
import { causes, type Cause } from './causes';
import type { Choice } from './cover';
import type { Objective } from './objectives';

/** The faults that leave a main consequence out, each with the word for that consequence. */
export const mainConsequences: Readonly<Record<string, string>> = {
  'no-sigchld': 'sigchld',
  'waiter-not-woken': 'status',
  'reader-not-woken': 'descriptors',
  'record-locks-kept': 'locks',
  'children-killed': 'children',
  'parent-exit-orphans-nothing': 'orphans',
  'no-foreground-hangup': 'hangup',
  'terminal-kept': 'terminal',
  'semadj-not-applied': 'semadj',
  'segments-stay-attached': 'segments',
};

const mostCalls = 8;

interface Bundle {
  readonly objectives: readonly Objective[];
  readonly candidate: Candidate;
}

/** Splits a script in four: the lines before the first fork, those up to the last exit, that exit, and the rest. */
function partsOf(script: Trace): string[][] {
  const actions = actionsOf(script);
  const texts = actions.map(formatAction);
  const fork = actions.findIndex(forks);
  const end = actions.findLastIndex((action) => traitsOf(action).ends === 'process');
  if (fork < 0 || end < fork) return [[], [], [], []];
  return [texts.slice(0, fork), texts.slice(fork, end), [texts[end]], texts.slice(end + 1)];
}

function scriptFrom(parts: readonly string[][]): Trace {
  return { mode: 'settled', lines: parts.flat().map(lineOf) };
}

function showingAll(
  objectives: readonly Objective[],
  parts: string[][],
  candidates: Candidates,
): Candidate | null {
  const candidate = candidates.of(scriptFrom(parts));
  return candidate && objectives.every((objective) => candidate.strength(objective) === strengths.always)
    ? candidate
    : null;
}

/** Makes one test of two, if one exit can show both consequences and they need the same option group. */
function join(one: Bundle, other: Bundle, candidates: Candidates): Bundle | null {
  const objectives = [...one.objectives, ...other.objectives];
  if (new Set(objectives.map(({ clause }) => clauses[clause!].option)).size > 1) return null;
  const [first, second] = [one, other].map(({ candidate }) => partsOf(candidate.script));
  if (first[2][0] !== second[2][0]) return null;
  // If one further process cannot serve both scripts, the second script gets its own.
  const isVictim = first[2][0].startsWith('B ');
  const apart = second.map((part) => part.map((text) => (isVictim ? text : text.replace(/\bB\b/g, 'C'))));
  for (const [early, late] of [
    [first, second],
    [second, first],
    [first, apart],
  ]) {
    const parts = early.map((part, at) => [...part, ...late[at].filter((text) => !part.includes(text))]);
    const candidate = showingAll(objectives, parts, candidates);
    if (candidate !== null && candidate.length <= mostCalls) return { objectives, candidate };
  }
  return null;
}

function bundlesOf(witnesses: ReadonlyMap<Objective, Candidate>, candidates: Candidates): Bundle[] {
  const bundles: Bundle[] = [];
  for (const id of Object.keys(mainConsequences)) {
    const [objective, candidate] = [...witnesses].find(([each]) => each.id === id) ?? [];
    if (objective === undefined || candidate?.penalty !== 0 || partsOf(candidate.script)[2].length === 0)
      continue;
    const single = { objectives: [objective], candidate };
    const joined = bundles.map((bundle) => join(bundle, single, candidates));
    const at = joined.findIndex((bundle) => bundle !== null);
    if (at < 0) bundles.push(single);
    else bundles[at] = joined[at]!;
  }
  return bundles;
}

/** The lines by which the cause can end the process. A signal from another process is tried first. */
function endings({ id, call }: Cause, [victim, , value]: readonly string[]): string[] {
  if (calls[call].ends) return [[victim, call, ...calls[call].parameters.map(() => value)].join(' ')];
  return [victim === 'A' ? 'B' : 'A', victim].map((sender) => `${sender} kill ${victim} ${id}`);
}

function senderLivesOn({ trace }: Candidate): boolean {
  return actionsOf(trace).findLast(sends)?.result === 'ok';
}

export function choicesByCause(
  witnesses: ReadonlyMap<Objective, Candidate>,
  candidates: Candidates,
): Choice[] {
  const others = causes.filter(({ call }) => call !== '_exit' && candidates.variant.includes(calls[call]));
  return bundlesOf(witnesses, candidates).flatMap(({ objectives, candidate: { script } }) => {
    const parts = partsOf(script);
    const words = objectives.map(({ id }) => mainConsequences[id]);
    return others.flatMap((cause) =>
      endings(cause, parts[2][0].split(' '))
        .flatMap((ending) => showingAll(objectives, parts.with(2, [ending]), candidates) ?? [])
        .filter((candidate, at, all) => at === all.length - 1 || senderLivesOn(candidate))
        .slice(0, 1)
        .map((candidate) => ({
          name: `${words.join('-')}-after-${cause.word}`,
          description: [
            `A process ends by ${cause.phrase}, with the same consequences.`,
            ...objectives.map(({ clause }) => clauses[clause!].text),
          ].join(' '),
          candidate,
          objectives,
          clauses: ['any-cause' as const],
        })),
    );
  });
}
