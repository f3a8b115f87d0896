/** `exitspec judge`: says whether traces are allowed. */
import { readTraces, type TraceFile } from '../../traces/trace-files';
import { judgeFile } from '../../model/oracle/judge-files';
import type { FileVerdict, JudgeReport } from '../../model/oracle/judge-report';
import { buildVariant } from '../../model/loading/recipe';
import type { Effort } from '../../model/oracle/limits';
import { clauses } from '../../spec/clauses';
import type { Variant } from '../../spec/variant';
import {
  exitCodes,
  paint,
  print,
  printJson,
  printWarnings,
  warn,
  type Console,
  type ExitCode,
} from '../output/console';
import { count, indent, thousands } from '../output/layout';
import {
  recipeOf,
  withExample,
  withJobsFlag,
  withOracleDepthFlag,
  withVariantFlags,
  withVerboseFlag,
  effortOf,
  type VariantFlags,
  type OracleDepthFlag,
} from './options';
import type { AddCommand } from './session';

type Flags = VariantFlags & OracleDepthFlag & { json?: boolean; verbose?: boolean };

function caveatOf({ grade, readings = [] }: FileVerdict): string[] {
  if (grade === 'beyond-posix')
    return ['This is beyond POSIX: it rests on a call that the standard does not have.'];
  if (grade !== 'depends-on-a-reading') return [];
  return [`This depends on a reading: the line is allowed under --reading ${readings.join(', or ')}.`];
}

export function printVerdict(console: Console, judged: FileVerdict): void {
  const { file, verdict, line, clause, reason } = judged;
  if (verdict === 'allowed') return print(console, `${paint(console, 'good', 'allowed')} ${file}`);
  if (verdict !== 'forbidden') return warn(console, reason!);
  if (judged.kernelFailed)
    return print(console, `${paint(console, 'bad', 'forbidden')} ${file}:${line}`, ...indent([`${reason}.`]));
  const { section, text } = clauses[clause as keyof typeof clauses];
  print(
    console,
    `${paint(console, 'bad', 'forbidden')} ${file}:${line} ${clause}`,
    ...indent([`${reason}.`, `${text} (${section})`, ...caveatOf(judged)]),
  );
}

/** Bad input outranks a violation, and a violation outranks having no verdict. */
export function statusOf(verdicts: readonly FileVerdict[]): ExitCode {
  const has = (wanted: FileVerdict['verdict']): boolean => verdicts.some(({ verdict }) => verdict === wanted);
  if (has('error')) return exitCodes.badInput;
  return has('forbidden') ? exitCodes.found : has('no-verdict') ? exitCodes.noVerdict : exitCodes.holds;
}

/** Prints the entry's warnings, and keeps them with its verdict. */
export function judgeAndWarn(
  console: Console,
  entry: TraceFile,
  variant: Variant,
  effort: Effort,
): FileVerdict {
  const warnings = printWarnings(console, entry);
  return { ...judgeFile(entry, variant, effort), ...(warnings.length > 0 && { warnings }) };
}

/** More allowed traces than this would scroll the others off a screen. */
const mostListed = 15;

function tally(verdicts: readonly FileVerdict[]): string {
  const words = {
    forbidden: 'forbidden',
    error: 'not read',
    'no-verdict': 'without a verdict',
    allowed: 'allowed',
  };
  const parts = Object.entries(words).flatMap(([wanted, word]) => {
    const { length } = verdicts.filter(({ verdict }) => verdict === wanted);
    return length > 0 ? `${thousands(length)} ${word}` : [];
  });
  return `${count(verdicts.length, 'trace')}: ${parts.join(', ')}.`;
}

function judgeAll(
  console: Console,
  paths: string[],
  variant: Variant,
  { json, verbose, depth }: Flags,
): FileVerdict[] {
  const verdicts: FileVerdict[] = [];
  // A script gets a line for every trace, in order. A person gets the failures first.
  const folds = console.terminal && !verbose && !json;
  for (const entry of readTraces(paths, (number, total) => console.progress(`file ${number} of ${total}`))) {
    const verdict = judgeAndWarn(console, entry, variant, effortOf({ depth }));
    verdicts.push(verdict);
    const isHeldBack =
      verdict.verdict === 'allowed' ? json || folds : verdict.verdict === 'forbidden' && json;
    if (!isHeldBack) printVerdict(console, verdict);
  }
  if (!folds) return verdicts;
  const allowed = verdicts.filter(({ verdict }) => verdict === 'allowed');
  if (allowed.length > mostListed) print(console, `${tally(verdicts)} --verbose lists them all.`);
  else for (const verdict of allowed) printVerdict(console, verdict);
  return verdicts;
}

export const addJudge: AddCommand = (program, session) => {
  const command = program
    .command('judge')
    .description('say of each trace whether it is allowed')
    .argument('<file...>', 'traces, folders of traces or console logs; - is standard input')
    .option('--json', 'print the verdicts as JSON');
  withJobsFlag(
    withVerboseFlag(
      withOracleDepthFlag(withVariantFlags(command)),
      'every allowed trace on a terminal, as in a pipe',
    ),
    'accepted for scripts; one thread judges thousands of traces a second',
  );
  withExample(command, 'judge recorded/ --profile linux').action((paths: string[], flags: Flags) => {
    const variant = buildVariant(recipeOf(flags));
    const files = judgeAll(session.console, paths, variant, flags);
    if (flags.json)
      printJson(session.console, {
        format: 'exitspec-judge',
        version: 1,
        variant: variant.name,
        files,
      } satisfies JudgeReport);
    session.status = statusOf(files);
  });
};
