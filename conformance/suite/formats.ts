/** The formats in which a test can be written. */
import { match } from 'ts-pattern';
import { standardEffort } from '../../model/oracle/limits';
import { formatTrace } from '../../traces/format';
import { traceToJson } from '../../traces/json';
import type { Trace } from '../../traces/trace';
import type { Variant } from '../../spec/variant';
import { exportC, type About } from './c';
import { exportItf } from './itf';
import type { Manifest } from './selection/manifest-document';

export type Format = Manifest['testFormat'];

export const extensions: Readonly<Record<Format, string>> = {
  trace: '.trace',
  json: '.json',
  c: '.c',
  itf: '.itf.json',
};

export const formats = Object.keys(extensions) as Format[];

export function exportTrace(
  trace: Trace,
  format: Format,
  variant: Variant,
  about: About,
  effort = standardEffort,
): string {
  return match(format)
    .with('trace', () => formatTrace(trace))
    .with('json', () => `${JSON.stringify(traceToJson(trace), null, 2)}\n`)
    .with('c', () => exportC(trace, variant, about, effort))
    .with('itf', () => exportItf(trace, variant, about, effort))
    .exhaustive();
}
