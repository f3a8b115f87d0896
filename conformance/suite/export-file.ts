/** Converts a trace file. */
import { basename } from 'node:path';
import { standardEffort } from '../../model/oracle/limits';
import { readTraces } from '../../traces/trace-files';
import { InputError, NoVerdictError } from '../../spec/errors';
import type { Variant } from '../../spec/variant';
import { whyNotInC } from './c';
import { exportTrace, type Format } from './formats';

/** The one trace at `path` in another format, with warnings about its text and about what the format cannot do. */
export function exportFile(
  path: string,
  format: Format,
  variant: Variant,
  effort = standardEffort,
): { text: string; warnings: string[] } {
  const [entry, second] = readTraces([path]);
  if ('error' in entry) throw entry.error;
  if (second !== undefined)
    throw new InputError(`${path}: it holds several traces, and export converts one.`);
  const { file, trace, warnings = [] } = entry;
  if (entry.cutShort && trace.lines.length === 0) throw entry.cutShort;
  if (entry.cutShort) warnings.push(entry.cutShort.message);
  const name = path === '-' ? 'trace' : basename(file).replace(/(?<=.)\.(trace|json)$/i, '');
  try {
    const reason = format === 'c' ? whyNotInC(trace) : null;
    if (reason !== null) warnings.push(`${file}: C cannot run it: ${reason}`);
    return { text: exportTrace(trace, format, variant, { name }, effort), warnings };
  } catch (error) {
    const { line } = error as { line?: number };
    if (error instanceof InputError || error instanceof NoVerdictError)
      error.message = `${file}${line === undefined ? '' : `:${line}`}: ${error.message}`;
    throw error;
  }
}
