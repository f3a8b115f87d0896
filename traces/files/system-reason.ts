/** Words for the operating system's errors. */
import { getSystemErrorMap } from 'node:util';

/** Why a file operation failed, without Node's error code and repeated path. */
export function systemReason(error: unknown): string {
  const { errno, message } = error as NodeJS.ErrnoException;
  return getSystemErrorMap().get(errno ?? 0)?.[1] ?? message;
}
