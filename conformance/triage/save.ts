/** Saves a finding for a bug report. */
import type { OutputFolder } from '../../traces/files/output-folder';
import { isCall } from '../../traces/edits';
import { parseTrace } from '../../traces/parse';
import { clauses, type ClauseId } from '../../spec/clauses';
import type { Variant } from '../../spec/variant';
import { exportC } from '../suite/c';
import { newFailuresIn } from '../campaign/conclude';
import type { ConformReport, Finding, System } from '../campaign/report';

const mostSavedTests = 20;

const commentsOf = (texts: readonly string[]): string[] =>
  texts.flatMap((text) => text.split(/[\n\v\f\r\u0085\u2028\u2029]/)).map((text) => `# ${text}\n`);

/** A name may come from a file of results. */
const fileNameFor = (name: string): string => name.replace(/[^\w.-]|^\./g, '_');

/** Under a baseline, writes the shortest of the tests that newly fail, since they may all be folded into known findings. */
export function saveNewFailures(folder: OutputFolder, report: ConformReport): void {
  if (report.plan.baseline === undefined) return;
  for (const [key, { name, wrong = [], trace }] of newFailuresIn(report).slice(0, mostSavedTests)) {
    const heading = [`${name} fails at line ${wrong.join('; ')}.`, `Seen on ${report.system.description}.`];
    if (trace) folder.write(`${fileNameFor(`test-${key}`)}.trace`, commentsOf(heading).join('') + trace);
  }
}

/** Writes the finding as a trace and, given the variant, as a C program. Gives the path of the trace. */
export function saveFinding(
  folder: OutputFolder,
  finding: Finding,
  system: System,
  variant?: Variant,
): string {
  const { id, kind, message, trace } = finding;
  const name = fileNameFor(id);
  const clause = clauses[finding.clause as ClauseId];
  const heading = [
    `${message}.`,
    ...(clause ? [`${clause.text} (${clause.section})`] : []),
    `Seen on ${system.description}.`,
  ];
  const comments = commentsOf(heading);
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
