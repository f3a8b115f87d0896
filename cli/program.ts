/** Puts the commands together, and runs one. */
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { Command, CommanderError } from 'commander';
import { exitCodes, type Console, type ExitCode } from './output/console';
import { reportError } from './output/errors';
import { withExample } from './commands/options';
import type { AddCommand, Interruptible, Session } from './commands/session';

const load = createRequire(__filename);

// In the order of the help. Only the command that is run is loaded, since start-up time matters.
const commands: Record<string, () => AddCommand> = {
  check: () => (load('./commands/check') as typeof import('./commands/check')).addCheck,
  diff: () => (load('./commands/diff') as typeof import('./commands/diff')).addDiff,
  init: () => (load('./commands/init') as typeof import('./commands/init')).addInit,
  judge: () => (load('./commands/judge') as typeof import('./commands/judge')).addJudge,
  run: () => (load('./commands/run') as typeof import('./commands/run')).addRun,
  generate: () => (load('./commands/generate') as typeof import('./commands/generate')).addGenerate,
  export: () => (load('./commands/export') as typeof import('./commands/export')).addExport,
  conform: () => (load('./commands/conform') as typeof import('./commands/conform')).addConform,
  agent: () => (load('./commands/agent') as typeof import('./commands/agent')).addAgent,
  merge: () => (load('./commands/merge') as typeof import('./commands/merge')).addMerge,
  ambiguities: () =>
    (load('./commands/ambiguities') as typeof import('./commands/ambiguities')).addAmbiguities,
  report: () => (load('./commands/report') as typeof import('./commands/report')).addReport,
  clauses: () => (load('./commands/clauses') as typeof import('./commands/clauses')).addClauses,
  properties: () => (load('./commands/listings') as typeof import('./commands/listings')).addProperties,
  scenarios: () => (load('./commands/listings') as typeof import('./commands/listings')).addScenarios,
  faults: () => (load('./commands/faults') as typeof import('./commands/faults')).addFaults,
};

/** For a caller that does not handle Ctrl-C. */
function uninterrupted(): Interruptible {
  const now = process.uptime();
  return (search, startedAt = now) => search({ startedAt });
}

export async function run(
  args: readonly string[],
  console: Console,
  interruptible = uninterrupted(),
): Promise<ExitCode> {
  const { version, description } = JSON.parse(
    readFileSync(join(__dirname, '../../package.json'), 'utf8'),
  ) as Record<string, string>;
  const session: Session = { console, interruptible, status: exitCodes.holds };
  const program = new Command('exitspec')
    .description(`${description}.`)
    .version(version)
    .exitOverride()
    .configureOutput({ writeOut: console.out, writeErr: console.err })
    .addHelpText(
      'after',
      '\nExit status: 0 all holds, 1 a violation or difference, 2 bad input or usage, 3 no verdict.',
    );
  withExample(program, 'check', 'judge recorded.trace --profile linux');
  const names = Object.hasOwn(commands, args[0]) ? [args[0]] : Object.keys(commands);
  for (const name of names) commands[name]()(program, session);
  try {
    await program.parseAsync(args, { from: 'user' });
    return session.status;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? exitCodes.holds : exitCodes.badInput;
    return reportError(console, error);
  }
}
