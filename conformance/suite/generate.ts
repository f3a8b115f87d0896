/** Selects a suite, and writes it to a folder. */
import { actionsOf, lengthOf, type Trace } from '../../traces/trace';
import { needsOf } from '../../traces/traits';
import { countSteps } from '../../model/engine/progress';
import { buildVariantOfRules, flagsOf, type Recipe } from '../../model/loading/recipe';
import { features } from '../../spec/vocabulary';
import { suiteTestC, supportFiles, whyNotInC } from './c';
import { filesWrittenIn, writeFolder, type Written } from './folder';
import { exportTrace, extensions, type Format } from './formats';
import type { ManifestTest } from './selection/manifest-document';
import { defaultSeed, selectSuiteWithGaps, type SelectionOptions, type Test } from './selection';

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
  const variant = buildVariantOfRules(recipe);
  // This throws if the folder cannot be used, which is better learned before the search than after it.
  filesWrittenIn(folder);
  const { tests, gaps } = selectSuiteWithGaps(recipe, options);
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
