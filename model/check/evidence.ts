/**
 * The standard properties read the specification's own fields and step boundaries, but POSIX binds only what
 * programs can see. So a user's model fails such a property only with evidence: a trace that POSIX forbids.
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
import type { Alert } from '../transition-system/monitor';
import { counterexampleOf, isExpected, type Pass } from './pass';
import type { Counterexample } from './report';

/** No program can observe a violation of these clauses, so the model's fields are accepted as evidence for them. */
const withoutTraces = faults.flatMap(({ clause, unobservable }) => (unobservable ? [clause] : []));

export const needsEvidence = ({ wantsEvidence }: Pass, property: Property): boolean =>
  wantsEvidence && standardProperties.includes(property);

/**
 * Gives the explanation with a trace that POSIX forbids, or undefined if no program was found that observes the
 * violation.
 */
function withEvidence(
  explanation: Explanation,
  variant: Variant,
  unjudged: Unjudged,
): Explanation | undefined {
  const { trace, script, clause } = explanation;
  if (clause !== undefined && withoutTraces.includes(clause)) return explanation;
  const settled = trace.mode === 'settled';
  if (settled && isForbidden(trace, specificationFor(variant), unjudged)) return explanation;
  const evidence = showToAProgram(script, settled, variant, unjudged);
  if (evidence === undefined) return undefined;
  return { ...explanation, trace: evidence, story: storyOfTrace(evidence, variant) };
}

/** What a search reports for a property that failed. A violation that lacks the evidence it needs is marked `unseen`, and does not fail the check. */
export function violationOf(
  pass: Pass,
  unjudged: Unjudged,
  alert: Pick<Alert, 'property' | 'way'>,
  explanation: Explanation,
  found: Pick<Counterexample, 'scenario' | 'seed'>,
  moreFlags?: readonly string[],
): Counterexample {
  const { property, way } = alert;
  const expected = isExpected(pass, alert);
  const shown =
    expected || !needsEvidence(pass, property)
      ? explanation
      : withEvidence(explanation, pass.variant, unjudged);
  const facts = { property: property.id, way, ...found, expected: expected || shown === undefined };
  const counterexample = counterexampleOf(pass, shown ?? explanation, facts, moreFlags);
  if (shown === undefined) return { ...counterexample, unseen: true };
  if (shown === explanation) return counterexample;
  // A check with `--property` does not look for evidence, so the replay command omits that flag. If the evidence
  // needed extra calls, the trace is no longer known to be a shortest one.
  const replay = counterexample.replay.replace(` --property ${property.id}`, '');
  const asksMore = lengthOf(shown.trace) > lengthOf(explanation.trace);
  return {
    ...counterexample,
    replay,
    trace: counterexample.trace.replace(counterexample.replay, () => replay),
    ...(asksMore && { minimal: 'shrunk' }),
  };
}
