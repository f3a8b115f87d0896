/** Turns an error into a message and an exit status. */
import { systemReason } from '../../traces/files/system-reason';
import { InputError, NoVerdictError } from '../../spec/errors';
import { exitCodes, warn, type Console, type ExitCode } from './console';

function describe(error: unknown): string {
  if (error instanceof InputError || error instanceof NoVerdictError) return error.message;
  // A system call failed, for example on a full disk. That is not a bug in exitspec, so no stack is printed.
  const { syscall, path } = (error ?? {}) as NodeJS.ErrnoException;
  if (syscall !== undefined)
    return `no verdict: ${syscall}${path === undefined ? '' : ` of ${path}`} failed: ${systemReason(error)}.`;
  return `internal error, so no verdict: ${error instanceof Error ? error.stack : error}`;
}

export function reportError(console: Console, error: unknown): ExitCode {
  warn(console, describe(error));
  return error instanceof InputError ? exitCodes.badInput : exitCodes.noVerdict;
}
