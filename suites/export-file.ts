/** Converts a trace file. */
import { basename } from 'node:path';
import { readTraces } from '../language/trace-files';
import { InputError } from '../spec/errors';
import type { Variant } from '../spec/variant';
import { whyNotInC } from './c';
import { exportTrace, type Format } from './formats';

/** The one trace at `path` in another format, with a warning if that cannot do what the trace says. */
export function exportFile(
  path: string,
  format: Format,
  variant: Variant,
): { text: string; warning: string | null } {
  const [entry, second] = readTraces([path]);
  if ('error' in entry) throw entry.error;
  if (second !== undefined)
    throw new InputError(`${path}: it holds several traces, and export converts one.`);
  const { file, trace } = entry;
  const name = path === '-' ? 'trace' : basename(file).replace(/(?<=.)\.(trace|json)$/i, '');
  try {
    const reason = format === 'c' ? whyNotInC(trace) : null;
    const warning = reason === null ? null : `${file}: C cannot run it: ${reason}`;
    return { text: exportTrace(trace, format, variant, { name }), warning };
  } catch (error) {
    if (error instanceof InputError) error.message = `${file}: ${error.message}`;
    throw error;
  }
}
