/** `exitspec judge`: says whether traces are allowed. */
import { readTraces } from '../../language/trace-files';
import { judgeFile } from '../../model/oracle/judge-files';
import type { FileVerdict, JudgeReport } from '../../model/oracle/judge-report';
import { buildVariant } from '../../model/recipe';
import { clauses } from '../../spec/clauses';
import type { Variant } from '../../spec/variant';
import { exitCodes, paint, print, printJson, type Console, type ExitCode } from '../console';
import { indent } from '../layout';
import { recipeOf, withExample, withJobsFlag, withVariantFlags, type VariantFlags } from '../options';
import type { AddCommand } from '../session';

export function printVerdict(console: Console, { file, verdict, line, clause, reason }: FileVerdict): void {
  if (verdict === 'allowed') return print(console, `${paint(console, 'good', 'allowed')} ${file}`);
  if (verdict !== 'forbidden') return print({ ...console, out: console.err }, `exitspec: ${reason}`);
  const { section, text } = clauses[clause as keyof typeof clauses];
  print(
    console,
    `${paint(console, 'bad', 'forbidden')} ${file}:${line} ${clause}`,
    ...indent([`${reason}.`, `${text} (${section})`]),
  );
}

/** Bad input outranks a violation, and a violation outranks having no verdict. */
export function statusOf(verdicts: readonly FileVerdict[]): ExitCode {
  const has = (wanted: FileVerdict['verdict']): boolean => verdicts.some(({ verdict }) => verdict === wanted);
  if (has('error')) return exitCodes.badInput;
  return has('forbidden') ? exitCodes.found : has('no-verdict') ? exitCodes.noVerdict : exitCodes.holds;
}

function judgeAll(console: Console, paths: string[], variant: Variant, json: boolean): FileVerdict[] {
  const verdicts: FileVerdict[] = [];
  for (const entry of readTraces(paths)) {
    const verdict = judgeFile(entry, variant);
    verdicts.push(verdict);
    if (!json || verdict.verdict === 'error' || verdict.verdict === 'no-verdict')
      printVerdict(console, verdict);
  }
  return verdicts;
}

export const addJudge: AddCommand = (program, session) => {
  const command = program
    .command('judge')
    .description('say of each trace whether it is allowed')
    .argument('<file...>', 'traces, folders of traces or console logs; - is standard input')
    .option('--json', 'print the verdicts as JSON');
  withJobsFlag(
    withVariantFlags(command),
    'accepted for scripts; one thread judges thousands of traces a second',
  );
  withExample(command, 'judge recorded/ --profile linux').action(
    (paths: string[], flags: VariantFlags & { json?: boolean }) => {
      const variant = buildVariant(recipeOf(flags));
      const files = judgeAll(session.console, paths, variant, flags.json ?? false);
      if (flags.json)
        printJson(session.console, {
          format: 'exitspec-judge',
          version: 1,
          variant: variant.name,
          files,
        } satisfies JudgeReport);
      session.status = statusOf(files);
    },
  );
};
