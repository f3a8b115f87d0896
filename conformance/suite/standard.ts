/** The tests that the standard size adds: the shipped scripts, with the questions and arrows of one variant. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { withinEffort } from '../../model/oracle/judge';
import { resourceOf } from '../../traces/actions';
import { parseAction } from '../../traces/parse';
import { actionsOf, isRacy, type Action, type Trace } from '../../traces/trace';
import { whyModelOnly } from '../../traces/traits';
import { clauseIds, type ClauseId } from '../../spec/clauses';
import type { Variant } from '../../spec/variant';
import type { Run } from '../../model/oracle/run';
import { hasLine } from './answers';
import { withQuestions } from './questions';
import { causesIn } from './selection/causes';
import type { Test } from './selection/test';
import { callAndLook, emptyRun } from './survey';

/** A test on each line, with tabs between its kind, its event, a fact or nothing, and each line of its script. */
export const standardFile = join(__dirname, '../../../conformance/suite/standard.tsv');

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

/** Case and signs cannot tell two files apart. */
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

/** Every termination fires these, so they would say nothing of a test that shows more. */
const everyEnd: readonly ClauseId[] = [
  'any-cause',
  'caller-terminated',
  'status-generated',
  'zombie',
  'signal-actions',
  'reaping-ends-lifetime',
  'status-low-byte',
];

/** Those of the last line that has any, since the lines before it only prepare it. */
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

/** A look that only a model can answer would keep the whole test from real systems, so it stays only if the test is about it. */
function forRealSystems(trace: Trace, description: string): Trace {
  const lines = trace.lines.filter(
    ({ actions }) =>
      actions[0].kind === 'call' || !whyModelOnly(actions) || description.includes(actions[0].name),
  );
  return whyModelOnly(actionsOf({ ...trace, lines })) === undefined ? { ...trace, lines } : trace;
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
  const trace = forRealSystems(withQuestions(earlier, run).trace, description);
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
    if (!entry.script.flat().every((call) => hasLine(variant, call))) return [];
    if (at % 100 === 0) onProgress(`arrows for ${at} of ${entries.length} tests`);
    return withinEffort(() => testOf(entry, start, wanted)) ?? [];
  });
}
