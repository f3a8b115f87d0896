/** Puts one test file together. */
import { standardEffort } from '../../../model/oracle/limits';
import { formatAction } from '../../../traces/format';
import { actionsOf, type Trace } from '../../../traces/trace';
import { clauses, type ClauseId } from '../../../spec/clauses';
import type { Variant } from '../../../spec/variant';
import { wordFor } from '../../../spec/vocabulary';
import { clauseMacro } from './blame';
import { testRows } from './branches';
import { Checks } from './checks';
import { whyLeftOut, whyUnforced, whyUnrunnable } from './limits';
import { joinedSource } from './source';
import { commentText, indented, quoted, tapText, wrapped } from './text';

export const testHeader = 'conformance/runtime/test.h';
export const testMain = 'conformance/runtime/test-main.c';
/** What the tests of a folder include, in place of a copy each. */
export const sharedHeader = 'exitspec.h';

/** What an exported file says of itself. */
export interface About {
  name: string;
  description?: string;
}

/** How often a test runs where the order of events is left to chance. */
const rounds = 10;

/** Lines keep the numbers that they had in their file, if those tell them apart. */
function numbered(trace: Trace): Trace {
  const rises = trace.lines.every(({ number }, at) => number! > (at === 0 ? 0 : trace.lines[at - 1].number!));
  const first = trace.mode === 'settled' ? 1 : 2;
  return rises
    ? trace
    : { ...trace, lines: trace.lines.map((line, at) => ({ ...line, number: first + at })) };
}

/** Without its internal steps, a stepwise trace is an unsettled one. */
function runnable({ mode, lines }: Trace): Trace {
  return {
    mode: mode === 'settled' ? mode : 'unsettled',
    lines: lines.filter(({ actions }) => actions.length > 0 && actions[0].kind !== 'internal'),
  };
}

function heading(trace: Trace, about: About, notes: readonly string[]): string {
  const listing = trace.lines.map(({ actions, comment, number }) => {
    const words = [actions.map(formatAction).join(' || '), comment === undefined ? '' : `# ${comment}`];
    return `${String(number).padStart(4)}  ${words.filter(Boolean).join('  ')}`;
  });
  const paragraphs = [
    [about.name],
    ...[about.description ?? [], notes].flat().map((text) => wrapped(text)),
    listing,
  ];
  const lines = paragraphs.filter((each) => each.length > 0).flatMap((each) => ['', ...each]);
  return ['/*', ...lines.slice(1).map((line) => ` * ${commentText(line)}`.trimEnd()), ' */'].join('\n');
}

export function clauseDefinitions(ids: Iterable<ClauseId>): string {
  const macros = [...ids].map((id) => {
    const text = wrapped(`${id} (${clauses[id].section}): ${clauses[id].text}`, 95);
    const parts = text.map((part, at) => `  ${quoted(at < text.length - 1 ? `${part} ` : part)}`);
    return [`#define ${clauseMacro(id)}`, ...parts].join(' \\\n');
  });
  return macros.join('\n');
}

interface Test {
  readonly heading: string;
  readonly body: string;
  readonly clauses: ReadonlySet<ClauseId>;
}

function testOf(given: Trace, variant: Variant, about: About, effort = standardEffort): Test {
  const trace = numbered(given);
  const bodyOf = (count: number, rows: readonly string[]): string =>
    [`BEGIN_TEST TEST(${quoted(tapText(about.name))}, ${count})`, ...indented(rows), 'END_TEST'].join('\n');
  const obstacle = whyUnrunnable(trace) ?? whyLeftOut(trace, variant);
  if (obstacle !== null) {
    return {
      heading: heading(trace, about, [`This test always skips: ${obstacle}.`]),
      body: bodyOf(1, [`SKIP(${quoted(obstacle)})`]),
      clauses: new Set(),
    };
  }
  const races = trace.lines.some(({ actions }) => actions.length > 1);
  const chance = whyUnforced(trace) ?? (races ? 'the order of racing calls cannot be forced from C' : null);
  const note = chance && `Runs ${rounds} times, and a pass may be luck: ${chance}.`;
  const notes = [
    `Written by exitspec. It accepts every outcome that "${variant.name}" allows for the lines below. ` +
      'Each is run by a real process, and the system is left to settle before its result is read.',
    'Build: cc -pthread FILE.c -lrt. Output is TAP; exit status 0 is a pass, 1 a failure and 4 a skip.',
    ...(note ? [note] : []),
  ];
  const script = runnable(trace);
  const checks = new Checks(script, variant, effort);
  const rows = [
    ...(note ? [`NOTE(${quoted(note)})`] : []),
    ...(script.mode === 'settled' ? [] : ['UNSETTLED']),
    ...testRows(script, checks),
  ];
  return {
    heading: heading(trace, about, notes),
    body: bodyOf(note ? rounds : 1, rows),
    clauses: checks.blame.used,
  };
}

/** A self-contained test that accepts whatever the variant allows on the trace's lines. Arrows are not read. */
export function exportC(trace: Trace, variant: Variant, about: About, effort = standardEffort): string {
  const test = testOf(trace, variant, about, effort);
  const lines = new Set([...actionsOf(trace).map(({ name }) => wordFor(name)), 'settle']);
  const parts = [
    test.heading,
    joinedSource([testHeader]),
    clauseDefinitions(test.clauses),
    `/* ---- The test ---- */\n\n${test.body}`,
    '/* ---- The runtime, which is the same in every test. Search for "CALL(" to see how each call is made. ---- */',
    joinedSource([testMain], { without: [testHeader], lines }),
  ];
  return `${parts.filter(Boolean).join('\n\n')}\n`;
}

/** The same test for a suite's folder, where `about.name` is its path and `supportFiles` has the rest. */
export function suiteTestC(trace: Trace, variant: Variant, about: About): string {
  const { heading, body } = testOf(trace, variant, about);
  const up = '../'.repeat(about.name.split('/').length - 1);
  return `${heading}\n\n#ifndef ALL_TESTS\n#include "${up}${sharedHeader}"\n#endif\n\n${body}\n`;
}
