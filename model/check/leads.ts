/**
 * The standard properties read the specification's own fields and step boundaries, and POSIX binds only what
 * programs can see. So for a user's model such a property is a lead, which convicts when a program can see it.
 */
import { lengthOf } from '../../traces/trace';
import { standardProperties } from '../../properties';
import type { Property } from '../../properties/property';
import type { Variant } from '../../spec/variant';
import { faults } from '../../spec/faults';
import { isForbidden } from '../random/guided/minimise';
import { showToAProgram } from '../random/guided/evidence';
import { specificationFor } from '../refinement/specification';
import type { Unjudged } from '../refinement/unjudged';
import { storyOfTrace } from '../replay/narrate';
import type { Explanation } from '../replay/tell';
import type { Finding } from '../transition-system/monitor';
import { counterexampleOf, isExpected, type Pass } from './pass';
import type { Counterexample } from './report';

const withoutTraces = faults.flatMap(({ clause, unobservable }) => (unobservable ? [clause] : []));

export const isLead = ({ leads }: Pass, property: Property): boolean =>
  leads && standardProperties.includes(property);

/** The telling with a trace that POSIX forbids, or undefined if no program was found to see anything. */
function convict(telling: Explanation, variant: Variant, unjudged: Unjudged): Explanation | undefined {
  const { trace, script, clause } = telling;
  if (clause !== undefined && withoutTraces.includes(clause)) return telling;
  const settled = trace.mode === 'settled';
  if (settled && isForbidden(trace, specificationFor(variant), unjudged)) return telling;
  const showing = showToAProgram(script, settled, variant, unjudged);
  if (showing === undefined) return undefined;
  return { ...telling, trace: showing, story: storyOfTrace(showing, variant) };
}

/** What a search reports for a property that failed. A lead that convicts nobody is expected, and marked. */
export function violationOf(
  pass: Pass,
  unjudged: Unjudged,
  finding: Pick<Finding, 'property' | 'way'>,
  telling: Explanation,
  found: Pick<Counterexample, 'scenario' | 'seed'>,
  moreFlags?: readonly string[],
): Counterexample {
  const { property, way } = finding;
  const expected = isExpected(pass, finding);
  const shown = expected || !isLead(pass, property) ? telling : convict(telling, pass.variant, unjudged);
  const facts = { property: property.id, way, ...found, expected: expected || shown === undefined };
  const counterexample = counterexampleOf(pass, shown ?? telling, facts, moreFlags);
  if (shown === undefined) return { ...counterexample, unseen: true };
  // With its questions it is found again only where leads are followed, and may not be the shortest.
  if (shown === telling) return counterexample;
  const replay = counterexample.replay.replace(` --property ${property.id}`, '');
  const asksMore = lengthOf(shown.trace) > lengthOf(telling.trace);
  return {
    ...counterexample,
    replay,
    trace: counterexample.trace.replace(counterexample.replay, () => replay),
    ...(asksMore && { minimal: 'shrunk' }),
  };
}
