/** Gives each file a verdict of its own. */
import type { Line, Trace } from '../../traces/trace';
import type { TraceFile } from '../../traces/trace-files';
import { InputError, NoVerdictError } from '../../spec/errors';
import type { Variant } from '../../spec/variant';
import { failureAlong, failureText } from './failure';
import { gradeOf } from './grade';
import { judge } from './judge';
import type { FileVerdict } from './judge-report';
import { standardEffort } from './limits';

/** The comment with which the agent ends a trace that it could not finish. */
const stoppedEarly = /^(hung|crashed|unsupported|cannot|error) at line \d+: /;

/** The comment with which the agent marks an observation that it could not make on the system under test. */
const unseen = /^unseen: /;

/**
 * Gives `no-verdict` for a trace that stopped early or missed an observation, because the lines that ran prove
 * nothing about the rest.
 */
function earlyEnd(file: string, { lines }: Trace): FileVerdict | undefined {
  const isGap = ({ actions, comment = '' }: Line, at: number): boolean =>
    actions.length > 0
      ? unseen.test(comment) && actions[0].result === undefined
      : stoppedEarly.test(comment) && at === lines.length - 1;
  const { comment, number: line } = lines.findLast(isGap) ?? {};
  if (comment === undefined) return undefined;
  const reason = `${file}:${line}: the lines that ran are allowed, but the run did not finish: ${comment}`;
  return { file, verdict: 'no-verdict', line, reason };
}

/**
 * Bad input and exceeded limits become verdicts instead of exceptions, so that one file cannot hide the verdicts of
 * the others.
 */
export function judgeFile(entry: TraceFile, variant: Variant, effort = standardEffort): FileVerdict {
  const { file } = entry;
  if ('error' in entry) return { file, verdict: 'error', reason: entry.error.message };
  try {
    const failure = failureAlong(entry.trace, variant, effort);
    if (failure !== null) {
      const reason = failureText(failure.message);
      return { file, verdict: 'forbidden', line: failure.line, reason, kernelFailed: true };
    }
    const judgement = judge(entry.trace, variant, effort);
    const { cutShort } = entry;
    if (judgement.verdict === 'allowed' && cutShort)
      return {
        file,
        verdict: cutShort instanceof InputError ? 'error' : 'no-verdict',
        reason: cutShort.message,
      };
    if (judgement.verdict === 'allowed') return earlyEnd(file, entry.trace) ?? { file, verdict: 'allowed' };
    const { verdict, line, clause, reason, allowed } = judgement;
    return {
      file,
      verdict,
      line,
      clause,
      reason: cutShort ? `${reason}.\n${cutShort.message.replace(/\.$/, '')}` : reason,
      allowed,
      ...gradeOf(
        { ...entry.trace, lines: entry.trace.lines.slice(0, judgement.index + 1) },
        variant,
        false,
        effort,
      ),
    };
  } catch (error) {
    if (!(error instanceof InputError || error instanceof NoVerdictError)) throw error;
    const { line } = error as { line?: number };
    const reason = `${file}${line === undefined ? '' : `:${line}`}: ${error.message}`;
    return { file, verdict: error instanceof InputError ? 'error' : 'no-verdict', line, reason };
  }
}
