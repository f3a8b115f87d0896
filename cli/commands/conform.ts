/** `exitspec conform`: runs a campaign on a real system. */
import type { ConformOptions } from '../../conformance/conform';
import type { ConformReport } from '../../conformance/campaign/report';
import type { WorklistOptions } from '../../conformance/campaign/worklist';
import type { OutputFolder } from '../../traces/files/output-folder';
import { InputError, NoVerdictError } from '../../spec/errors';
import type { Variant } from '../../spec/variant';
import type { Size } from '../../conformance/suite/selection';
import { conformText, findingText, headingOf, progressBar } from '../output/conform-text';
import { exitCodes, print, printJson, warn, type Console, type ExitCode } from '../output/console';
import {
  duration,
  recipeOf,
  wholeNumber,
  withExample,
  withJobsFlag,
  withShardFlag,
  withVariantFlags,
  withVerboseFlag,
  type VariantFlags,
} from './options';
import { folderFor, reportKept } from './saving';
import type { AddCommand, Session } from './session';
import { withBuildFlags } from './agent';
import { sizeOption } from './generate';

export interface OutputFlags {
  out?: string;
  json?: boolean;
  verbose?: boolean;
  baseline?: string;
  writeBaseline?: string;
}

type Flags = VariantFlags &
  OutputFlags &
  Pick<WorklistOptions, 'runs' | 'seed' | 'repeats' | 'shard'> &
  Pick<
    ConformOptions,
    'target' | 'command' | 'kernel' | 'qemu' | 'attach' | 'cc' | 'cflags' | 'use' | 'jobs'
  > & {
    suite: boolean;
    size?: Size;
    timeout?: number;
    lineTimeout?: number;
  };

const statuses = {
  passes: exitCodes.holds,
  partial: exitCodes.holds,
  fails: exitCodes.found,
  'no-verdict': exitCodes.noVerdict,
};

/** The result is printed even if it cannot be saved. Without a variant there are no C programs. */
export async function presentCampaign(
  console: Console,
  report: ConformReport,
  { json, verbose, baseline, writeBaseline }: OutputFlags,
  folder: OutputFolder | undefined,
  variant?: Variant,
  printed?: ReadonlySet<string>,
): Promise<ExitCode> {
  const { saveFinding, saveNewFailures } = await import('../../conformance/triage/save.js');
  const baselines = await import('../../conformance/campaign/baseline.js');
  const records = writeBaseline !== undefined && report.stopped === undefined;
  let savedAs: string[] = [];
  try {
    if (folder !== undefined) {
      savedAs = report.findings.map((finding) => saveFinding(folder, finding, report.system, variant));
      saveNewFailures(folder, report);
    }
  } finally {
    if (json) printJson(console, report);
    else print(console, ...conformText(console, report, { verbose, savedAs, printed }));
  }
  if (records) baselines.writeBaseline(writeBaseline, report, baseline);
  const note = records
    ? `Wrote the baseline ${writeBaseline}`
    : 'The campaign did not finish, so no baseline was written.';
  if (writeBaseline !== undefined) print({ ...console, out: console.err }, note);
  reportKept(console, folder);
  return statuses[report.verdict];
}

const ranOut = (seconds: number): string => `the time-out of ${seconds} s ran out`;

/** Ctrl-C and the time-out end the campaign in good order. The work gets the signal that tells of them. */
async function untilStopped<T>(
  seconds: number | undefined,
  deadline: number,
  work: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  const controller = new AbortController();
  const interrupt = (name: string): void => controller.abort(`interrupted by ${name}`);
  const names = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
  const longest = 0x7fffffff;
  const timer =
    seconds &&
    setTimeout(
      () => controller.abort(ranOut(seconds)),
      Math.min(Math.max(deadline - performance.now(), 0), longest),
    );
  for (const name of names) process.on(name, interrupt);
  try {
    return await work(controller.signal);
  } finally {
    clearTimeout(timer);
    for (const name of names) process.off(name, interrupt);
  }
}

async function runCampaign(
  { console, interruptible }: Session,
  files: string[],
  flags: Flags,
): Promise<ExitCode> {
  const secondsUsed = process.uptime() - interruptible(({ startedAt }) => startedAt);
  const deadline = performance.now() + ((flags.timeout ?? Infinity) - secondsUsed) * 1000;
  const { checkBaselinePath } = await import('../../conformance/campaign/baseline.js');
  const { Worklist } = await import('../../conformance/campaign/worklist.js');
  const { conform } = await import('../../conformance/conform.js');
  const { saveFinding } = await import('../../conformance/triage/save.js');
  const { out, lineTimeout, shard, writeBaseline } = flags;
  if (shard !== undefined && writeBaseline !== undefined)
    throw new InputError('one shard cannot write a baseline: give --write-baseline to "exitspec merge".');
  if (!flags.suite && files.length === 0 && flags.runs === 0)
    throw new InputError('there is nothing to run.');
  if (writeBaseline !== undefined) checkBaselinePath(writeBaseline);
  const folder = folderFor(out);
  // This never yields to the event loop, so Ctrl-C keeps its usual effect until it is done.
  const worklist = new Worklist({
    ...flags,
    ...recipeOf(flags),
    files,
    suite: flags.suite && files.length === 0,
    size: flags.size,
    onWarning: (text) => warn(console, `warning: ${text}`),
    onProgress: (text) => {
      if (performance.now() > deadline)
        throw new NoVerdictError(`${ranOut(flags.timeout!)} while the suite was being selected.`);
      console.progress(`selecting the suite: ${text}`);
    },
  });
  const printed = new Set<string>();
  return untilStopped(flags.timeout, deadline, async (signal) => {
    const report = await conform(worklist, {
      ...flags,
      timeout: lineTimeout && lineTimeout * 1000,
      signal,
      deadline,
      writesBaseline: writeBaseline !== undefined,
      onProgress: (progress) => console.progress(progressBar(progress)),
      onFinding: (finding, system) => {
        let savedAs: string | undefined;
        try {
          // At once, in case this process is killed.
          if (folder !== undefined) savedAs = saveFinding(folder, finding, system);
        } catch (error) {
          // The campaign goes on. All is saved again at its end, and a failure is told then.
          if (!(error instanceof InputError)) throw error;
        }
        if (flags.json || finding.known || finding.recurs === 'once' || printed.has(finding.id)) return;
        const heading = printed.size === 0 ? headingOf(system, worklist.plan.variant) : [];
        print(console, ...heading, ...findingText(console, finding, savedAs));
        printed.add(finding.id);
      },
    });
    return presentCampaign(console, report, flags, folder, worklist.variant, printed);
  });
}

export const addConform: AddCommand = (program, session) => {
  const command = program
    .command('conform')
    .description('run traces on a real system, and judge what it did')
    .argument('[file...]', 'traces or folders to run, in place of the suite and the random traces')
    .option('--target <name>', 'host (the default), gvisor, qemu, qemu-user or proot')
    .option('--command <text>', "a shell command that speaks the agent's protocol, as the target")
    .option('--kernel <image>', "the Linux image for qemu (default: Debian's)")
    .option('--qemu <command>', 'your own QEMU command line; {agent}, {initrd} and {folder} stand for paths')
    .option('--attach', 'the agent behind --command is running already')
    .option('--runs <n>', 'how many random traces to run (default: 200, or 0 with files)', wholeNumber(0))
    .option(
      '--seed <n>',
      'the seed of the random traces (default: 1)',
      wholeNumber(-0x80000000, Number.MAX_SAFE_INTEGER),
    )
    .addOption(sizeOption())
    .option('--no-suite', 'leave out the suite that covers the clauses')
    .option('--repeats <n>', 'how often to run a trace that has a race (default: 5)', wholeNumber(1))
    .option('--out <dir>', 'save each finding there, as a trace and a C program')
    .option('--baseline <file>', 'fail only on tests whose result is worse than in this file')
    .option('--write-baseline <file>', "record each test's result, and the findings, as known")
    .option('--timeout <time>', 'stop after this many seconds, with the findings so far', duration)
    .option(
      '--line-timeout <time>',
      'how long one line may take before the target has hung (default: 5s)',
      duration,
    )
    .option('--json', 'print the result as JSON');
  withVerboseFlag(command, 'the verdict on each clause, and the readings that the system takes');
  withShardFlag(
    withJobsFlag(
      withVariantFlags(withBuildFlags(command)),
      'copies of the target to run at once (default: 1; more for gvisor and proot)',
    ),
  );
  withExample(
    command,
    'conform --profile linux',
    'conform --target gvisor --out findings/',
    "conform --command 'ssh board ./exitspec-agent' --baseline known.json",
  ).action(async (files: string[], flags: Flags) => {
    session.status = await runCampaign(session, files, flags);
  });
};
