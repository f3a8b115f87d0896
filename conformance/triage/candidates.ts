/** Simpler traces that may still show a mismatch. The oracle is far quicker than a target, so it is asked first. */
import { shrink } from '../../counterexamples/shrink';
import { deletions, mergers } from '../../counterexamples/simplifications';
import { resourceOf } from '../../traces/actions';
import { wellFormed, withCanonicalNames } from '../../traces/edits';
import { actionsOf, type Action, type Trace } from '../../traces/trace';
import { traitsOf } from '../../traces/traits';
import type { Variant } from '../../spec/variant';
import type { Mismatch } from '../campaign/mismatch';
import { wrongLines } from '../campaign/wrong-lines';
import { isBeyondModel } from './probes';

/** A bug seldom needs more than two families of calls, so whole families go first, and then whole resources. */
export function* deletionsByKind({ mode, lines }: Trace): Generator<Trace> {
  const family = (action: Action): string | undefined => traitsOf(action).family;
  const resource = (action: Action): string | undefined => resourceOf(action)?.name;
  for (const kindOf of [family, resource]) {
    for (const kind of new Set(actionsOf({ mode, lines }).map(kindOf))) {
      const kept = lines
        .slice(0, -1)
        .filter(({ actions }) => !actions.every((each) => kindOf(each) === kind));
      if (kind !== undefined && kept.length < lines.length - 2)
        yield { mode, lines: [...kept, lines.at(-1)!] };
    }
  }
}

/** Drops the lines that name a process or pipe which is no longer made. Gives nothing if that drops the last line. */
function keepingLast(step: Trace): Trace | undefined {
  const kept = wellFormed(step);
  const last = step.lines.at(-1)?.actions[0];
  return last !== undefined && kept.lines.at(-1)?.actions[0] === last ? kept : undefined;
}

/**
 * The step as a trace that can be run, if its lines can all happen. `strictly`: only if the same results would
 * still be a mismatch.
 */
export function candidateFor(
  step: Trace,
  mismatch: Mismatch,
  variant: Variant,
  strictly: boolean,
): Trace | undefined {
  const kept = keepingLast(step);
  if (kept === undefined || actionsOf(kept).some((action) => isBeyondModel(action, mismatch, variant)))
    return undefined;
  const last = wrongLines(kept, variant).at(-1);
  const isAtEnd = last?.position === kept.lines.length - 1;
  const promising =
    last?.allowed.length === 0
      ? isAtEnd && mismatch.allowed.length === 0
      : isAtEnd || !strictly || mismatch.kind !== 'forbidden';
  return promising ? withCanonicalNames(kept) : undefined;
}

/**
 * The shortest trace whose last line the specification requires the same of. That reproduces a missing effect. An
 * effect that should not happen also needs whatever triggers it, so this may lose it.
 */
export function neededByTheRules(mismatch: Mismatch, variant: Variant): Trace {
  const demandOf = (trace: Trace): string | undefined => {
    const last = wrongLines(trace, variant).at(-1);
    return last?.position === trace.lines.length - 1 ? last.allowed.map(String).sort().join('|') : undefined;
  };
  const demand = demandOf(mismatch.trace);
  const shortest = shrink(mismatch.trace, {
    *simpler(trace) {
      yield* deletions(trace);
      yield* mergers(trace);
    },
    stillFails(step) {
      const kept = keepingLast(step);
      return kept && demandOf(kept) === demand ? kept : undefined;
    },
  });
  return withCanonicalNames(shortest);
}
