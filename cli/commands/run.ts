/** `exitspec run`: fills in the results that a trace may have. */
import { formatAction, formatTrace } from '../../language/format';
import { readTraces } from '../../language/trace-files';
import { withAllowedResults } from '../../model/oracle/annotate';
import { allowedResults } from '../../model/oracle/judge';
import type { FileVerdict, RunReport } from '../../model/oracle/judge-report';
import { buildVariant } from '../../model/recipe';
import { print, printJson } from '../console';
import { recipeOf, withExample, withVariantFlags, type VariantFlags } from '../options';
import type { AddCommand } from '../session';
import { judgeAndWarn, printVerdict, statusOf } from './judge';

export const addRun: AddCommand = (program, session) => {
  const command = program
    .command('run')
    .description('print a trace with every result that is allowed on each line')
    .argument('<file>', 'a trace; - is standard input')
    .option('--json', 'print the lines and their results as JSON');
  withExample(withVariantFlags(command), 'run script.trace').action(
    (path: string, flags: VariantFlags & { json?: boolean }) => {
      const { console } = session;
      const variant = buildVariant(recipeOf(flags));
      const files: RunReport['files'] = [];
      for (const entry of readTraces([path])) {
        const verdict: FileVerdict = judgeAndWarn(console, entry, variant);
        const judged = 'trace' in entry && (verdict.verdict === 'allowed' || verdict.verdict === 'forbidden');
        const results = judged ? allowedResults(entry.trace, variant) : [];
        const lines = results.filter(({ line }) => line.actions.length > 0);
        files.push({
          ...verdict,
          lines: lines.map(({ line, allowed }) => ({
            number: line.number,
            text: line.actions.map(formatAction).join(' || '),
            allowed,
          })),
        });
        if (judged && !flags.json) {
          if (entry.file !== path && path !== '-') print(console, `# ${entry.file}`);
          print(console, formatTrace(withAllowedResults(entry.trace, results)).trimEnd());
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
