/** Puts one test file together. */
import { processOf } from '../../language/actions';
import { formatAction } from '../../language/format';
import { actionsOf, type Trace } from '../../language/trace';
import { stops } from '../../language/traits';
import { clauses } from '../../spec/clauses';
import type { Variant } from '../../spec/variant';
import { actorFunctions } from './actors';
import { clauseMacro, type Blame } from './blame';
import { testFunction } from './branches';
import { compilesIf } from './calls';
import { Checks } from './checks';
import { whyLeftOut, whyUnforced, whyUnrunnable } from './limits';
import { Names } from './names';
import { headersFor, preludeFor } from './prelude';
import { resourceCode } from './resources';
import { commentText, indented, quoted, tapText, wrapped } from './text';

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

function skippingMain(name: string, reason: string): string {
  const output = ['TAP version 13\n1..1\n', `ok 1 ${tapText(name)} # SKIP ${reason}\n`];
  return [
    'int main(void) {',
    ...output.map((text) => `  fputs(${quoted(text)}, stdout);`),
    '  return 4;',
    '}',
  ].join('\n');
}

function block(opening: string, body: readonly string[]): string[] {
  return body.length === 0 ? [] : [[`${opening} {`, ...indented(body), '}'].join('\n')];
}

function clauseCode({ used, others }: Blame): string[] {
  const macros = [...used].map((id) => {
    const text = wrapped(`${id} (${clauses[id].section}): ${clauses[id].text}`, 95);
    const parts = text.map((part, at) => `  ${quoted(at < text.length - 1 ? `${part} ` : part)}`);
    return [`#define ${clauseMacro(id)}`, ...parts].join(' \\\n');
  });
  const rows = [...others.values()].map(
    ({ line, pattern, clause }) => `  {${line}, ${quoted(pattern)}, ${clauseMacro(clause)}},`,
  );
  const table = [
    '/* Wrong results that break another clause than the one named in their check. */',
    'static const struct { int line; const char *seen, *clause; } other_clauses[] = {',
    ...rows,
    '};',
  ];
  return [macros, rows.length > 0 ? table : []].map((lines) => lines.join('\n')).filter(Boolean);
}

function actorTable(trace: Trace, names: Names, name: string): string {
  const { threads, processes } = names;
  return [
    `#define TEST ${quoted(tapText(name))}`,
    `#define TIMEOUT_S (${trace.lines.length} * GRACE_MS / 20 + DEADLINE_MS / 100 + 10)`,
    '',
    `enum { ${threads.map((thread) => names.actor(thread)).join(', ')}, THREADS, PROCESSES = ${processes.length} };`,
    `static const int process_of[] = {${threads.map((thread) => names.actor(processOf(thread))).join(', ')}};`,
  ].join('\n');
}

function mainFunction(create: readonly string[], chancy: boolean, note: string | null): string[] {
  const run = ['prepare();', ...create, 'if (start() == 0)', '  return run_A();', 'test();'];
  return block('int main(void)', [
    'setvbuf(stdout, NULL, _IONBF, 0);',
    'printf("TAP version 13\\n1..1\\n");',
    ...(note ? [`puts(${quoted(`# ${note}`)});`] : []),
    ...(chancy
      ? [`for (int round = 1; round <= ${rounds}; round++) {`, ...indented([...run, 'clean_up();']), '}']
      : run),
    'finish(PASS, "");',
  ]);
}

function includes(headers: readonly string[]): string {
  return headers.map((header) => `#include <${header}>`).join('\n');
}

function program(trace: Trace, variant: Variant, name: string, note: string | null): string[] {
  const names = new Names(trace);
  const checks = new Checks(trace, variant, names);
  const test = testFunction(trace, checks);
  const { declare, create, remove } = resourceCode(trace, names);
  const actions = actionsOf(trace);
  const own = [
    '/* ---- The test ---- */',
    ...(declare.length > 0 ? [declare.join('\n')] : []),
    ...actorFunctions(trace, names, checks.blocking),
    test,
    ...block('static void remove_resources(void)', remove),
    ...mainFunction(create, note !== null, note),
  ];
  const clauseTexts = clauseCode(checks.blame);

  const features = [
    ...(actions.some(stops) ? ['STOPS'] : []),
    ...(trace.mode === 'settled' ? ['SETTLED'] : []),
  ];
  const prelude = preludeFor([...clauseTexts, ...own].join('\n'), features);
  const spoken = /\bnames\[/.test(prelude)
    ? `\nstatic const char *const names[] = {${names.threads.map(quoted).join(', ')}};`
    : '';
  const code = [actorTable(trace, names, name) + spoken, ...clauseTexts, prelude, ...own];

  const headers = headersFor(code.join('\n'));
  const optional: string[] = headers.filter((header) => header === 'aio.h' || header === 'mqueue.h');
  const usual = includes(headers.filter((header) => !optional.includes(header)));
  const top = `#define _GNU_SOURCE 1\n${usual}\n#ifdef __linux__\n#include <sys/prctl.h>\n#endif`;
  const conditions = [
    ...new Set(actions.flatMap((action) => (action.kind === 'call' && compilesIf[action.name]) || [])),
  ].join(' && ');
  if (conditions === '') return [top, ...code];
  const otherwise = skippingMain(name, `the headers do not meet the condition: ${conditions}`);
  return [top, `#if ${conditions}\n${includes(optional)}`.trimEnd(), ...code, '#else', otherwise, '#endif'];
}

/** A self-contained test that accepts whatever the variant allows on the trace's lines. Arrows are not read. */
export function exportC(given: Trace, variant: Variant, about: About): string {
  const trace = numbered(given);
  const obstacle = whyUnrunnable(trace) ?? whyLeftOut(trace, variant);
  if (obstacle !== null) {
    const top = heading(trace, about, [`This test always skips: ${obstacle}.`]);
    return `${[top, includes(['stdio.h']), skippingMain(about.name, obstacle)].join('\n\n')}\n`;
  }
  const races = trace.lines.some(({ actions }) => actions.length > 1);
  const chance = whyUnforced(trace) ?? (races ? 'the order of racing calls cannot be forced from C' : null);
  const note = chance && `Runs ${rounds} times, and a pass may be luck: ${chance}.`;
  const notes = [
    `Written by exitspec. It accepts every outcome that "${variant.name}" allows for the lines below. ` +
      'Start reading at "The test": each process makes its calls in a run_ function, while the main ' +
      'process plays init and, in test(), gives each its turn and checks what follows.',
    'Build: cc -pthread FILE.c -lrt. Output is TAP; exit status 0 is a pass, 1 a failure and 4 a skip.',
    ...(note ? [note] : []),
  ];
  return `${[heading(trace, about, notes), ...program(runnable(trace), variant, about.name, note)].join('\n\n')}\n`;
}
