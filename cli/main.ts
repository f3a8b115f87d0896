#!/usr/bin/env node
/** The entry of the `exitspec` command. */
import { runSupervised } from './supervisor';

const args = process.argv.slice(2);

async function runOnMainThread(): Promise<void> {
  const { processConsole } = await import('./process-console.js');
  const { run } = await import('./program.js');
  process.exitCode = await run(args, processConsole(process.stderr.columns));
}

// `conform` must receive signals itself, so that it can end its targets.
if (args[0] === 'conform') void runOnMainThread();
else runSupervised(args);
