/** Puts the commands together, and runs one. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command, CommanderError } from 'commander';
import { addAgent } from './commands/agent';
import { addAmbiguities } from './commands/ambiguities';
import { addCheck } from './commands/check';
import { addClauses } from './commands/clauses';
import { addConform } from './commands/conform';
import { addDiff } from './commands/diff';
import { addExport } from './commands/export';
import { addFaults } from './commands/faults';
import { addGenerate } from './commands/generate';
import { addInit } from './commands/init';
import { addJudge } from './commands/judge';
import { addProperties, addScenarios } from './commands/listings';
import { addMerge } from './commands/merge';
import { addReport } from './commands/report';
import { addRun } from './commands/run';
import { exitCodes, type Console, type ExitCode } from './console';
import { reportError } from './errors';
import { withExample } from './options';
import type { AddCommand, Session } from './session';

// In the order of the help.
const commands: AddCommand[] = [
  addCheck,
  addDiff,
  addInit,

  addJudge,
  addRun,
  addGenerate,
  addExport,
  addConform,
  addAgent,
  addMerge,

  addAmbiguities,
  addReport,

  addClauses,
  addProperties,
  addScenarios,
  addFaults,
];

export async function run(args: readonly string[], console: Console): Promise<ExitCode> {
  const { version, description } = JSON.parse(
    readFileSync(join(__dirname, '../../package.json'), 'utf8'),
  ) as Record<string, string>;
  const session: Session = { console, status: exitCodes.holds };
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
  for (const add of commands) add(program, session);
  try {
    await program.parseAsync(args, { from: 'user' });
    return session.status;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? exitCodes.holds : exitCodes.badInput;
    return reportError(console, error);
  }
}
