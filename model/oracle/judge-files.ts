import type { TraceFile } from '../../counterexamples/files';
import { InputError, NoVerdictError } from '../../spec/errors';
import type { Variant } from '../../spec/variant';
import { judge } from './judge';
import type { FileVerdict } from './judge-report';

/** Never throws for one file's sake, so that it cannot hide the verdicts of the others. */
export function judgeFile(entry: TraceFile, variant: Variant): FileVerdict {
  const { file } = entry;
  if ('error' in entry) return { file, verdict: 'error', reason: entry.error.message };
  try {
    const judgement = judge(entry.trace, variant);
    if (judgement.verdict === 'allowed') return { file, verdict: 'allowed' };
    const { verdict, line, clause, reason, allowed } = judgement;
    return { file, verdict, line, clause, reason, allowed };
  } catch (error) {
    if (!(error instanceof InputError || error instanceof NoVerdictError)) throw error;
    const { line } = error as { line?: number };
    const reason = `${file}${line === undefined ? '' : `:${line}`}: ${error.message}`;
    return { file, verdict: error instanceof InputError ? 'error' : 'no-verdict', line, reason };
  }
}
