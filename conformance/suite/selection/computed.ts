/** The part of a suite that does not depend on a seed. */
import { actionsOf, isRacy } from '../../../traces/trace';
import { whyModelOnly } from '../../../traces/traits';
import { clausesFired } from '../../../model/oracle/judge';
import { clauseIds, clauses, type ClauseId } from '../../../spec/clauses';
import type { Variant } from '../../../spec/variant';
import { standardTests } from './standard';
import { choicesByCause, mainConsequences } from './by-cause';
import { Candidates, strengths, type Candidate } from './candidate';
import { causesIn } from './causes';
import { cover, withoutTwins, type Choice } from './cover';
import { objectivesOf, type Objective } from './objectives';
import { withClosingLines } from './closing';
import { releasedEntries } from './released';
import type { Gap, Suite, Test } from './test';
import { findWitnesses, type Progress } from './witnesses';

function testOf(choice: Choice, objectives: readonly Objective[], variant: Variant): Test {
  const { name, description, candidate } = choice;
  const { trace } = candidate;
  const fired = clausesFired(trace, variant);
  const alsoShown = (objective: Objective): boolean =>
    objective.kind === 'fault' &&
    fired.has(objective.clause!) &&
    candidate.strength(objective) > strengths.none;
  const shown = [...new Set([...choice.objectives, ...objectives.filter(alsoShown)])];
  const idsOf = (kind: Objective['kind']): string[] =>
    shown.filter((objective) => objective.kind === kind).map(({ id }) => id);
  const named = [...choice.clauses, ...shown.flatMap(({ clause }) => clause ?? [])];
  const modelOnly = whyModelOnly(actionsOf(trace));
  return {
    name,
    description,
    trace,
    clauses: [...new Set(named.length > 0 ? named : clauseIds.filter((clause) => fired.has(clause)))],
    faults: idsOf('fault'),
    points: idsOf('point'),
    lookAlikes: idsOf('look-alike'),
    causes: causesIn(trace),
    ...(modelOnly !== undefined && { modelOnly }),
    racy: isRacy(trace),
  };
}

/** Two deviations of a model may have IDs that make one file name. */
function withUniqueNames(choices: readonly Choice[]): Choice[] {
  return choices.map((choice, at) => {
    const earlier = choices.slice(0, at).filter(({ name }) => name === choice.name).length;
    return earlier === 0 ? choice : { ...choice, name: `${choice.name}--${earlier + 1}` };
  });
}

function gapsOf(missed: readonly Objective[], tests: readonly Test[], wanted: readonly ClauseId[]): Gap[] {
  const notFound =
    'no trace within the bounds of the search, and of the calls that are supported, shows it on every conforming system';
  const untested = wanted.filter((clause) => !tests.some((test) => test.clauses.includes(clause)));
  return [
    ...untested.map((id): Gap => {
      const reason = missed.find(({ clause }) => clause === id)?.unobservable ?? notFound;
      return { kind: 'clause', id, reason };
    }),
    ...missed.flatMap(({ kind, id, unobservable }): Gap[] =>
      kind === 'breach' ? [] : [{ kind, id, reason: unobservable ?? notFound }],
    ),
  ];
}

export function computeSuite(variant: Variant, only: readonly ClauseId[], onProgress: Progress): Suite {
  const every = objectivesOf(variant);
  const isWanted = ({ clause }: Objective): boolean => only.length === 0 || only.includes(clause!);
  const servesCauses = ({ id }: Objective): boolean => only.includes('any-cause') && id in mainConsequences;
  const candidates = new Candidates(variant);
  const sought = every.filter(
    (objective) => (isWanted(objective) || servesCauses(objective)) && objective.unobservable === undefined,
  );
  const witnesses = findWitnesses(sought, candidates, onProgress);

  onProgress('choosing among the traces');
  const finish = ({ script }: Candidate): Candidate => candidates.of(withClosingLines(script, variant))!;
  const wanted = every.filter(isWanted);
  const found = wanted.filter((objective) => witnesses.has(objective));
  const choices = [
    ...cover(new Map(found.map((objective) => [objective, witnesses.get(objective)!])), finish),
    ...choicesByCause(witnesses, candidates).map((choice) => ({
      ...choice,
      candidate: finish(choice.candidate),
    })),
  ];
  const chosen = withUniqueNames(withoutTwins(choices)).map((choice) => testOf(choice, every, variant));
  const lost = releasedEntries(variant).filter(({ name }) => !chosen.some((test) => test.name === name));
  const tests = [...chosen, ...standardTests(variant, only, onProgress, lost)].sort((one, other) =>
    one.name < other.name ? -1 : 1,
  );
  const missed = wanted.filter((objective) => !witnesses.has(objective));
  const inScope = only.length > 0 ? only : clauseIds.filter((id) => variant.includes(clauses[id]));
  return { tests, gaps: gapsOf(missed, tests, inScope) };
}
