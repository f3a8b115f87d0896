/** `exitspec check`: searches for violations. */
import { Option } from 'commander';
import { saveTraces } from '../../counterexamples/save';
import type { OutputFolder } from '../../traces/files/output-folder';
import { quote } from '../../traces/files/source-error';
import { check } from '../../model/check/check';
import type { CheckOptions } from '../../model/check/options';
import type { CheckReport, Counterexample } from '../../model/check/report';
import type { Clock } from '../../model/engine/budget';
import { changesTo } from '../../model/loading/watch';
import { shellWord } from '../../model/loading/recipe';
import { InputError } from '../../spec/errors';
import { checkText } from '../output/check-text';
import { exitCodes, print, printJson, type Console, type ExitCode } from '../output/console';
import { reportError } from '../output/errors';
import { junitOf } from '../output/junit';
import {
  recipeOf,
  repeated,
  searchOptionsOf,
  wholeNumber,
  withExample,
  withSearchFlags,
  withShardFlag,
  withVariantFlags,
  withVerboseFlag,
  type SearchFlags,
  type VariantFlags,
} from './options';
import { folderFor, reportKept } from './saving';
import type { AddCommand, Session } from './session';

export interface ReportFlags {
  out?: string;
  json?: boolean;
  verbose?: boolean;
  reporter?: 'text' | 'json' | 'junit';
}

type Flags = VariantFlags &
  SearchFlags &
  ReportFlags &
  Pick<CheckOptions, 'seed' | 'runs' | 'reductions' | 'shard'> & { property?: string[]; watch?: boolean };

const statuses = {
  passes: exitCodes.holds,
  partial: exitCodes.holds,
  fails: exitCodes.found,
  'no-verdict': exitCodes.noVerdict,
};

export const reporterOption = (): Option =>
  new Option('--reporter <name>', 'how to print the result (default: text)')
    .choices(['text', 'json', 'junit'])
    .conflicts('json');

export function presentCheck(
  console: Console,
  report: CheckReport,
  { json, verbose, reporter = json ? 'json' : 'text' }: ReportFlags,
  folder: OutputFolder | undefined,
): ExitCode {
  // The folder gets the counterexamples that the report tells of, and no others.
  const saved = report.counterexamples.filter(({ expected }) => !expected || report.plan.named || verbose);
  const traces = saved.map(({ property, way, trace }) => ({
    name: way === undefined ? property : `${property}.${way}`,
    trace,
  }));
  let savedAs = new Map<Counterexample, string>();
  try {
    if (folder !== undefined)
      savedAs = new Map(saveTraces(folder, traces).map((path, at) => [saved[at], path]));
  } finally {
    if (reporter === 'json') printJson(console, report);
    else if (reporter === 'junit') console.out(junitOf(report));
    else print(console, ...checkText(console, report, savedAs, verbose));
  }
  reportKept(console, folder);
  return statuses[report.verdict];
}

function refuseFiles(scenarios: readonly string[]): void {
  for (const word of scenarios) {
    const isModel = /\.[cm]?[jt]s$/i.test(word);
    if (!isModel && !/\.(trace|log|json)$/i.test(word)) continue;
    const command = `${isModel ? 'check --model' : 'judge'} ${shellWord(word)}`;
    throw new InputError(`${quote(word)} is a file, not a scenario. Did you mean "exitspec ${command}"?`);
  }
}

function checkOnce(console: Console, scenarios: string[], flags: Flags, clock: Clock): ExitCode {
  const { property: properties, seed, runs, reductions, shard, out } = flags;
  if (flags.model === undefined) refuseFiles(scenarios);
  const folder = folderFor(out);
  const options = {
    ...recipeOf(flags),
    ...searchOptionsOf(flags),
    scenarios,
    properties,
    seed,
    runs,
    reductions,
    shard,
    clock,
  };
  return presentCheck(console, check({ ...options, onProgress: console.progress }), flags, folder);
}

/** Ends only if Ctrl-C comes during a check. Between checks the signal ends the process. */
async function watch(session: Session, scenarios: string[], flags: Flags): Promise<void> {
  const { console, interruptible } = session;
  if (flags.model === undefined) throw new InputError('--watch needs --model FILE, the file to watch');
  for await (const _change of changesTo(flags.model)) {
    const wasInterrupted = interruptible((clock) => {
      try {
        session.status = checkOnce(console, scenarios, flags, clock);
      } catch (error) {
        session.status = reportError(console, error);
      }
      return clock.interrupted?.[0] === 1;
    }, process.uptime());
    if (wasInterrupted) return;
    print(
      { ...console, out: console.err },
      '',
      `Watching ${flags.model}. Save it to check again; Ctrl-C ends.`,
      '',
    );
  }
}

export const addCheck: AddCommand = (program, session) => {
  const command = program
    .command('check')
    .description('search for violations, and print minimal counterexamples')
    .argument('[scenario...]', 'the scenarios to search, or "random" (default: all)')
    .option('--property <name>', 'check only this, and exit 1 on any counterexample (repeatable)', repeated);
  withVerboseFlag(
    withShardFlag(withSearchFlags(withVariantFlags(command))),
    'every search and property, and the expected counterexamples',
  )
    .option(
      '--seed <n>',
      'the seed of the random runs (default: 1)',
      wholeNumber(-0x80000000, Number.MAX_SAFE_INTEGER),
    )
    .option(
      '--runs <n>',
      'how many random runs to make; for a model, the guided runs grow with it',
      wholeNumber(0),
    )
    .option('--no-reductions', 'search every state: no symmetry, abstraction or inclusion')
    .option('--out <dir>', 'save each counterexample there as a trace')
    .option('--watch', 'check again whenever the model is saved')

    .option('--json', 'print the result as JSON')
    .addOption(reporterOption());
  withExample(
    command,
    'check',
    'check --model kernel.ts --out found/',
    'check job-control --depth deep',
  ).action(async (scenarios: string[], flags: Flags) => {
    if (flags.watch) await watch(session, scenarios, flags);
    else
      session.status = session.interruptible((clock) => checkOnce(session.console, scenarios, flags, clock));
  });
};
