/** Selects a suite, and writes it to a folder. */
import { withoutResults } from '../../traces/edits';
import { formatTrace } from '../../traces/format';
import { actionsOf, lengthOf, type Trace } from '../../traces/trace';
import { needsOf } from '../../traces/traits';
import { countSteps } from '../../model/engine/progress';
import { buildVariant, flagsOf, type Recipe } from '../../model/loading/recipe';
import { failureIn, failureText } from '../../model/oracle/failure';
import { withAllowedResults } from '../../model/oracle/annotate';
import { Run } from '../../model/oracle/run';
import { underRules } from '../../model/semantics/model';
import { InputError } from '../../spec/errors';
import type { Variant } from '../../spec/variant';
import { features } from '../../spec/vocabulary';
import { suiteTestC, supportFiles, whyNotInC } from './c';
import { filesWrittenIn, writeFolder, type Written } from './folder';
import { exportTrace, extensions, type Format } from './formats';
import type { ManifestTest } from './selection/manifest-document';
import { defaultSeed, selectSuiteWithGaps, type SelectionOptions, type Test } from './selection';

/** The test with the results that the variant gives. It ends before a line that the variant may be unable to make. */
function withArrowsOf(variant: Variant, test: Test): Test {
  const { mode } = test.trace;
  const lines = test.trace.lines.map(({ actions }) => withoutResults({ actions }));
  const runs: Run[] = [];
  let run: Run | null = Run.forTrace({ mode, lines }, variant);
  for (const { actions } of lines) {
    run = run.always(...actions);
    if (run === null) break;
    runs.push(run);
    const message = failureIn(run);
    if (message === undefined) continue;
    const script = formatTrace({ mode, lines: lines.slice(0, runs.length) }).trimEnd();
    throw new InputError(
      `${failureText(message)}\nSo it gives no results for the test ${test.name}, which starts:\n${script}`,
    );
  }
  return { ...test, trace: withAllowedResults({ mode, lines: lines.slice(0, runs.length) }, runs) };
}

/** Puts the test's description into comments. The C and ITF formats have their own place for it. */
function withHeading({ description, clauses, modelOnly, racy, trace }: Test): Trace {
  const comments = [
    ...description.split(/(?<=[.?]) (?=\S)/),
    `Clauses: ${clauses.join(', ') || 'none'}.`,
    ...(modelOnly === undefined ? [] : [`For models only: ${modelOnly}.`]),
    ...(racy ? ['The order of its steps cannot be forced, so run it many times.'] : []),
  ];
  return { ...trace, lines: [...comments.map((comment) => ({ actions: [], comment })), ...trace.lines] };
}

function entryOf(test: Test, format: Format): ManifestTest {
  const { name, description, trace, ...shown } = test;
  const leftOut = format === 'c' ? whyNotInC(trace) : null;
  const place = leftOut === null ? { file: name + extensions[format] } : { leftOut };
  const used = actionsOf(trace).flatMap(needsOf);
  const needs = features.filter((feature) => used.includes(feature));
  return { name, description, ...place, calls: lengthOf(trace), needs, ...shown };
}

function flagsFor(recipe: Recipe, format: Format, options: SelectionOptions): string {
  const { size, unsupported = [], clauses = [], count = 0, seed = defaultSeed } = options;
  return [
    `--format ${format}`,
    ...flagsOf(recipe),
    ...(size === 'small' ? ['--size small'] : []),
    ...unsupported.map((word) => `--unsupported ${word}`),
    ...clauses.map((clause) => `--clause ${clause}`),
    ...(count > 0 ? [`--count ${count} --seed ${seed}`] : []),
  ].join(' ');
}

export function generateSuite(
  recipe: Recipe,
  format: Format,
  folder: string,
  options: SelectionOptions,
): Written {
  const variant = buildVariant(recipe);
  // This throws if the folder cannot be used, which is better learned before the search than after it.
  filesWrittenIn(folder);
  const { tests: chosen, gaps } = selectSuiteWithGaps(recipe, options);
  const tests = underRules(variant) === variant ? chosen : chosen.map((test) => withArrowsOf(variant, test));
  const entries = tests.map((test) => entryOf(test, format));
  const contents = new Map<string, string>();
  const begin = countSteps(entries.filter(({ file }) => file !== undefined).length, options.onProgress);
  for (const [at, { file }] of entries.entries()) {
    if (file === undefined) continue;
    begin(`writing ${file}`);
    const test = tests[at];
    const trace = format === 'trace' || format === 'json' ? withHeading(test) : test.trace;
    contents.set(
      file,
      format === 'c' ? suiteTestC(trace, variant, test) : exportTrace(trace, format, variant, test),
    );
  }
  const names = entries.filter(({ file }) => file !== undefined).map(({ name }) => name);
  for (const [name, text] of Object.entries(format === 'c' ? supportFiles(names) : {}))
    contents.set(name, text);
  return writeFolder(folder, contents, {
    format: 'exitspec-suite',
    version: 1,
    testFormat: format,
    variant: variant.name,
    flags: flagsFor(recipe, format, options),
    tests: entries,
    gaps,
  });
}
