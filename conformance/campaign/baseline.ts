/** The findings that a system is known to have, so that only new ones fail its campaigns. */
import { readDocument } from '../../files/documents';
import { checkOutputFile } from '../../files/output-file';
import { readText } from '../../files/read-text';
import { writeWhole } from '../../files/write-whole';
import { parseTrace } from '../../language/parse';
import type { Trace } from '../../language/trace';
import { InputError } from '../../spec/errors';
import type { Baseline, ConformReport } from './report';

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
