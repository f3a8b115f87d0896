/** The tests that the standard size adds: the shipped scripts, with the questions and arrows of one variant. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { withinEffort } from '../../../model/oracle/judge';
import { resourceOf } from '../../../traces/actions';
import { parseAction } from '../../../traces/parse';
import { actionsOf, isRacy, type Action } from '../../../traces/trace';
import { whyModelOnly } from '../../../traces/traits';
import { clauseIds, type ClauseId } from '../../../spec/clauses';
import type { Variant } from '../../../spec/variant';
import type { Run } from '../../../model/oracle/run';
import { callAndLook, emptyRun } from '../../../model/random/settled';
import { isAvailable } from '../../../model/semantics/patterns';
import { withQuestions } from '../questions';
import { causesIn } from './causes';
import type { Test } from './test';

/** A test on each line, with tabs between its kind, its event, a fact or nothing, and each line of its script. */
export const standardFile = join(__dirname, '../../../../conformance/suite/standard.tsv');

export interface Entry {
  readonly name: string;
  readonly description: string;
  readonly script: readonly Action[][];
}

const openings: Readonly<Record<string, string>> = {
  end: 'A process ends, and ',
  race: 'A process ends in a race, and ',
  call: 'A call: ',
  other: 'Another process: ',
  tour: 'A tour of ',
};
const longestName = 100;

/** Some file systems ignore case, so capitals and signs that tell two tests apart are spelled out. */
function slugOf(text: string): string {
  return text
    .replace(/\b_E/g, 'capital e')
    .replace(/\b_/g, 'underscore ')
    .replace(/ -(?=\d)/g, ' minus ')
    .toLowerCase()
    .replace(/\b(an?|its|the|and then|gives)\b|'/g, '')
    .replace(/[^a-z0-9]+/g, '-')
    .slice(0, longestName)
    .replace(/^-|-$/g, '');
}

export function parseEntries(text: string): Entry[] {
  const taken = new Map<string, number>();
  return text
    .trimEnd()
    .split('\n')
    .map((line) => {
      const [kind, event, fact, ...script] = line.split('\t');
      const slug = slugOf(`${kind} ${event}${fact && ` when ${fact}`}`);
      taken.set(slug, (taken.get(slug) ?? 0) + 1);
      return {
        name: taken.get(slug) === 1 ? slug : `${slug}--${taken.get(slug)}`,
        description: `${openings[kind]}${event}.${fact && ` Just before, ${fact.startsWith('its ') ? '' : 'it '}${fact}.`}`,
        script: script.map((calls) => calls.split(' || ').map((call) => parseAction(call))),
      };
    });
}

/** Every termination fires these clauses, so a test lists them only if it shows no other. */
const everyEnd: readonly ClauseId[] = [
  'any-cause',
  'caller-terminated',
  'status-generated',
  'zombie',
  'signal-actions',
  'reaping-ends-lifetime',
  'status-low-byte',
];

/** The clauses of the last line that fires any. The lines before it only set it up. */
function clausesOf(run: Run): ClauseId[] {
  const last = run
    .since()
    .findLast(
      ({ fired, actions }) => fired.size > 0 || (actions[0].kind === 'call' && resourceOf(actions[0])),
    );
  const fired = clauseIds.filter((id) => last?.fired.has(id));
  const telling = fired.filter((id) => !everyEnd.includes(id));
  return telling.length > 0 ? telling : fired.length > 0 ? fired : ['resource-calls'];
}

/** Null if not every system of this variant can run it. */
function testOf({ name, description, script }: Entry, start: Run, wanted: readonly ClauseId[]): Test | null {
  let [earlier, run] = [start, start];
  for (const line of script) {
    const next = callAndLook(run, ...line);
    if (next === null) return null;
    [earlier, run] = [run, next];
  }
  const clauses = clausesOf(run);
  if (wanted.length > 0 && !clauses.some((id) => wanted.includes(id))) return null;
  const trace = withQuestions(earlier, run).trace;
  const modelOnly = whyModelOnly(actionsOf(trace));
  return {
    name,
    description,
    trace,
    clauses,
    faults: [],
    points: [],
    lookAlikes: [],
    causes: causesIn(trace),
    ...(modelOnly !== undefined && { modelOnly }),
    racy: isRacy(trace),
  };
}

export function standardTests(
  variant: Variant,
  wanted: readonly ClauseId[],
  onProgress: (text: string) => void,
  entries = parseEntries(readFileSync(standardFile, 'utf8')),
): Test[] {
  const start = emptyRun(variant);
  return entries.flatMap((entry, at) => {
    if (!entry.script.flat().every((call) => isAvailable(call, variant))) return [];
    if (at % 100 === 0) onProgress(`arrows for ${at} of ${entries.length} tests`);
    return withinEffort(() => testOf(entry, start, wanted)) ?? [];
  });
}
