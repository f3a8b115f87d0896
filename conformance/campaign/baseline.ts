/** The findings that a system is known to have, so that only new ones fail its campaigns. */
import { readDocument } from '../../traces/files/documents';
import { checkOutputFile } from '../../traces/files/output-file';
import { readText } from '../../traces/files/read-text';
import { writeWhole } from '../../traces/files/write-whole';
import { parseTrace } from '../../traces/parse';
import type { Trace } from '../../traces/trace';
import { InputError } from '../../spec/errors';
import type { Variant } from '../../spec/variant';
import { mismatchesIn, type Mismatch } from './mismatch';
import type { Baseline, ConformReport } from './report';
import { featuresOf, includesAll } from './symptom';

export interface KnownFinding {
  readonly id: string;
  readonly intermittent: boolean;
  readonly trace: Trace;
}

export function readBaseline(path: string): KnownFinding[] {
  const { findings } = readDocument<Baseline>('baseline', readText(path), path);
  return findings.map(({ id, intermittent = false, trace }) => ({
    id,
    intermittent,
    trace: parseTrace(trace.join('\n'), `${path}#${id}`),
  }));
}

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

/** A baseline replaces nothing but a baseline. */
export function checkBaselinePath(path: string): void {
  if (path === '-')
    throw new InputError('--write-baseline must name a file: the result goes to standard output.');
  checkOutputFile(path, (text) => {
    try {
      return void readDocument('baseline', text, path);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return text.includes('"exitspec-baseline"')
        ? `this baseline cannot be read (${error.message})`
        : 'it is no baseline';
    }
  });
}

/** Of an earlier baseline, all is kept that the campaign did not prove fixed. */
export function writeBaseline(path: string, report: ConformReport, earlierPath?: string): void {
  const earlier =
    earlierPath === undefined
      ? []
      : readDocument<Baseline>('baseline', readText(earlierPath), earlierPath).findings;
  const kept = earlier.filter(({ id }) => !report.fixed.includes(id));
  const added = report.findings
    .filter(({ id }) => !kept.some((known) => known.id === id))
    .map(({ id, clause, message, recurs, trace }) => ({
      id,
      clause,
      message,
      ...(recurs !== 'always' && { intermittent: true }),
      trace: trace.trimEnd().split('\n'),
    }));
  const findings = [...kept, ...added].sort((one, other) => (one.id < other.id ? -1 : 1));
  const baseline: Baseline = { format: 'exitspec-baseline', version: 1, findings };
  checkBaselinePath(path);
  writeWhole(path, `${JSON.stringify(baseline, null, 2)}\n`);
}
