#!/usr/bin/env node
/** The entry of the `exitspec` command. */
import { runSupervised } from './supervisor';

const args = process.argv.slice(2);

async function runOnMainThread(): Promise<void> {
  const { processConsole } = await import('./process-console.js');
  const { run } = await import('./program.js');
  const console = processConsole(process.stderr.columns);
  process.exitCode = await run(args, console);
  // Clears any progress line.
  console.err('');
}

// `conform` must receive signals itself, so that it can end its targets.
if (args[0] === 'conform') void runOnMainThread();
else runSupervised(args);
