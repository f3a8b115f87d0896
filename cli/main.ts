#!/usr/bin/env node
/** The entry of the `exitspec` command. */
import { processConsole } from './process-console';
import { run } from './program';

const console = processConsole();
void run(process.argv.slice(2), console).then((status) => {
  // Clears any progress line.
  console.err('');
  process.exitCode = status;
});
