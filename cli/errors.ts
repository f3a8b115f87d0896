/** Turns an error into a message and an exit status. */
import { InputError, NoVerdictError } from '../spec/errors';
import { exitCodes, print, type Console, type ExitCode } from './console';

/** Tells of an error, and gives the exit status for it. */
export function reportError(console: Console, error: unknown): ExitCode {
  const known = error instanceof InputError || error instanceof NoVerdictError;
  const text = known
    ? error.message
    : `internal error, so no verdict: ${error instanceof Error ? error.stack : error}`;
  print({ ...console, out: console.err }, `exitspec: ${text}`);
  return error instanceof InputError ? exitCodes.badInput : exitCodes.noVerdict;
}
