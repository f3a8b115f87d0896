/** `exitspec run`: fills in the results that a trace may have. */
import { formatAction, formatTrace } from '../../traces/format';
import { readTraces, type TraceFile } from '../../traces/trace-files';
import { withAllowedResults } from '../../model/oracle/annotate';
import { allowedResults } from '../../model/oracle/judge';
import type { FileVerdict, RunReport } from '../../model/oracle/judge-report';
import { buildVariant } from '../../model/loading/recipe';
import type { Effort } from '../../model/oracle/limits';
import { NoVerdictError } from '../../spec/errors';
import type { Variant } from '../../spec/variant';
import { print, printJson, type Console } from '../output/console';
import {
  recipeOf,
  withExample,
  withOracleDepthFlag,
  withVariantFlags,
  effortOf,
  type VariantFlags,
  type OracleDepthFlag,
} from './options';
import { lineNumber, type Trace } from '../../traces/trace';
import type { AddCommand } from './session';
import { judgeAndWarn, printVerdict, statusOf } from './judge';

type Results = ReturnType<typeof allowedResults>;

/** A line at which the kernel fails has no results, and nor have those after it. */
function linesBeforeFailure(trace: Trace, { kernelFailed, line }: FileVerdict): number {
  return kernelFailed ? trace.lines.findIndex((_, at) => lineNumber(trace, at) === line) : trace.lines.length;
}

function annotated(trace: Trace, results: Results, { kernelFailed, reason }: FileVerdict): Trace {
  const { lines } = withAllowedResults(trace, results);
  if (!kernelFailed) return { ...trace, lines };
  const comment = `FORBIDDEN; ${reason!.replaceAll(/\s+/g, ' ')}`;
  return { ...trace, lines: lines.with(results.length, { ...lines[results.length], comment }) };
}

function resultsOf(
  console: Console,
  entry: TraceFile,
  variant: Variant,
  effort: Effort,
): { verdict: FileVerdict; results: Results } {
  const verdict = judgeAndWarn(console, entry, variant, effort);
  if ('error' in entry || verdict.verdict === 'error' || verdict.verdict === 'no-verdict')
    return { verdict, results: [] };
  try {
    const lines = entry.trace.lines.slice(0, linesBeforeFailure(entry.trace, verdict));
    return { verdict, results: allowedResults({ ...entry.trace, lines }, variant, effort) };
  } catch (error) {
    if (!(error instanceof NoVerdictError)) throw error;
    // One run is enough to allow a trace, but all are needed to list its results.
    const { line } = error as { line?: number };
    const reason = `${entry.file}:${line}: the trace is ${verdict.verdict}, but its results cannot be listed: ${error.message}`;
    return { verdict: { ...verdict, verdict: 'no-verdict', line, reason }, results: [] };
  }
}

export const addRun: AddCommand = (program, session) => {
  const command = program
    .command('run')
    .description('print a trace with every result that is allowed on each line')
    .argument('<file>', 'a trace; - is standard input')
    .option('--json', 'print the lines and their results as JSON');
  withExample(withOracleDepthFlag(withVariantFlags(command)), 'run script.trace').action(
    (path: string, flags: VariantFlags & OracleDepthFlag & { json?: boolean }) => {
      const { console } = session;
      const variant = buildVariant(recipeOf(flags));
      const files: RunReport['files'] = [];
      for (const entry of readTraces([path])) {
        const { verdict, results } = resultsOf(console, entry, variant, effortOf(flags));
        const lines = results.filter(({ line }) => line.actions.length > 0);
        files.push({
          ...verdict,
          lines: lines.map(({ line, allowed }) => ({
            number: line.number,
            text: line.actions.map(formatAction).join(' || '),
            allowed,
          })),
        });
        if ((results.length > 0 || verdict.kernelFailed) && 'trace' in entry && !flags.json) {
          if (entry.file !== path && path !== '-') print(console, `# ${entry.file}`);
          print(console, formatTrace(annotated(entry.trace, results, verdict)).trimEnd());
        }
        // Standard output stays a trace.
        if (verdict.verdict !== 'allowed') printVerdict({ ...console, out: console.err }, verdict);
      }
      if (flags.json)
        printJson(console, {
          format: 'exitspec-run',
          version: 1,
          variant: variant.name,
          files,
        } satisfies RunReport);
      session.status = statusOf(files);
    },
  );
};
