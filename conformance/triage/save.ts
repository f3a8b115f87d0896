/** Saves a finding for a bug report. */
import type { OutputFolder } from '../../traces/files/output-folder';
import { isCall } from '../../traces/edits';
import { parseTrace } from '../../traces/parse';
import { clauses, type ClauseId } from '../../spec/clauses';
import type { Variant } from '../../spec/variant';
import { exportC } from '../suite/c';
import type { Finding, System } from '../campaign/report';

/** Writes the finding as a trace and, given the variant, as a C program. Gives the path of the trace. */
export function saveFinding(
  folder: OutputFolder,
  finding: Finding,
  system: System,
  variant?: Variant,
): string {
  const { id, kind, message, trace } = finding;
  // The ID may come from a file of results.
  const name = id.replace(/[^\w.-]|^\./g, '_');
  const clause = clauses[finding.clause as ClauseId];
  const heading = [
    `${message}.`,
    ...(clause ? [`${clause.text} (${clause.section})`] : []),
    `Seen on ${system.description}.`,
  ];
  const comments = heading
    .flatMap((text) => text.split(/[\n\v\f\r\u0085\u2028\u2029]/))
    .map((text) => `# ${text}\n`);
  const parsed = parseTrace(trace, id);
  // An observation has no way to say that it gave no result, and a run that hung must never be judged allowed.
  const unanswered = kind !== 'forbidden' && !isCall(parsed.lines.at(-1)!);
  const ending = unanswered ? `# ${kind} at line ${comments.length + parsed.lines.length}: no result\n` : '';
  const path = folder.write(`${name}.trace`, comments.join('') + trace + ending);
  if (variant !== undefined) {
    folder.write(`${name}.c`, exportC(parsed, variant, { name, description: heading.join(' ') }));
  }
  return path;
}
