/** Recognises a baseline's findings among today's, which may have other IDs. */
import type { Variant } from '../../spec/variant';
import type { KnownFinding } from '../campaign/baseline';
import { mismatchesIn, type Mismatch } from '../campaign/mismatch';
import { featuresOf, includesAll } from './likeness';

const ownMismatches = new WeakMap<KnownFinding, Mismatch | undefined>();

/** Whether a mismatch is the one that a known finding's trace ends in. One that hung is written as one that blocks. */
export function isShownBy(known: KnownFinding, { kind, symptom }: Mismatch, variant: Variant): boolean {
  if (kind !== 'forbidden') return known.id.includes(`.${symptom}`);
  if (!ownMismatches.has(known))
    ownMismatches.set(known, mismatchesIn({ recorded: known.trace }, variant).at(-1));
  return ownMismatches.get(known)?.symptom === symptom;
}

/** An earlier release may have named a bug otherwise, so an ID that the baseline lacks is looked for by its trace. */
export function knownAs(
  id: string,
  mismatch: Mismatch,
  baseline: readonly KnownFinding[],
  variant: Variant,
): string {
  if (baseline.some((known) => known.id === id)) return id;
  const [own, isHang] = [featuresOf(mismatch.trace), mismatch.kind !== 'forbidden'];
  const isSame = (known: KnownFinding): boolean =>
    isShownBy(known, mismatch, variant) &&
    (isHang || ownMismatches.get(known)?.clause === mismatch.clause) &&
    (includesAll(own, featuresOf(known.trace)) || includesAll(featuresOf(known.trace), own));
  return baseline.find(isSame)?.id ?? id;
}
