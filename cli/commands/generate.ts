/** `exitspec generate`: writes a regression suite. */
import { join } from 'node:path';
import { Option } from 'commander';
import { manifestName, type Written } from '../../conformance/suite/folder';
import { formats, type Format } from '../../conformance/suite/formats';
import { generateSuite } from '../../conformance/suite/generate';
import { defaultSeed, sizes, type Size } from '../../conformance/suite/selection';
import { print, printJson } from '../output/console';
import { count } from '../output/layout';
import {
  recipeOf,
  repeated,
  wholeNumber,
  withExample,
  withJobsFlag,
  withVariantFlags,
  type VariantFlags,
} from './options';
import type { AddCommand } from './session';

interface Flags extends VariantFlags {
  format: Format;
  out: string;
  size?: Size;
  unsupported?: string[];
  clause?: string[];
  count?: number;
  seed?: number;
  json?: boolean;
}

export function formatOption(): Option {
  return new Option('--format <format>', 'what to write').choices(formats).makeOptionMandatory();
}

export function sizeOption(): Option {
  return new Option('--size <size>', 'of the suite; small is a smoke test (default: standard)').choices(
    sizes,
  );
}

function summary({ manifest, removed, kept }: Written, folder: string): string[] {
  const { tests, gaps, variant, testFormat } = manifest;
  const written = tests.filter(({ file }) => file !== undefined);
  const clauses = new Set(written.flatMap((test) => test.clauses));
  const leftOut = tests.length - written.length;
  const lines = [
    `Wrote ${count(written.length, 'test')} of ${count(clauses.size, 'clause')} for ${variant} to ${folder}.`,
    leftOut > 0 && `Left out: ${count(leftOut, 'test')} that C cannot run.`,
    gaps.length > 0 && `No test shows: ${gaps.map(({ id }) => id).join(', ')}.`,
    leftOut + gaps.length > 0 && `${join(folder, manifestName)} says why.`,
    removed.length > 0 && `Removed ${count(removed.length, 'file')} of an earlier suite.`,
    ...kept.map((name) => `Kept ${join(folder, name)}: it is no longer in the suite, but has been edited.`),
    testFormat === 'c' && written.length > 0 && 'Run "make check" there.',
  ];
  return lines.filter((line) => line !== false);
}

export const addGenerate: AddCommand = (program, { console }) => {
  const command = program
    .command('generate')
    .description('write a regression suite')
    .addOption(formatOption())
    .requiredOption('--out <dir>', 'the folder for the tests and their manifest')
    .addOption(sizeOption())
    .option(
      '--unsupported <what>',
      'leave out a family of calls, a call, a flag or a signal (repeatable)',
      repeated,
    )
    .option('--clause <id>', 'only the tests for this clause (repeatable)', repeated)
    .option('--count <n>', 'add this many random tests', wholeNumber(0, 100_000))
    .option('--seed <n>', `the seed of the random tests (default: ${defaultSeed})`, wholeNumber(-0x80000000))
    .option('--json', 'print the manifest');
  withExample(
    withJobsFlag(withVariantFlags(command), 'accepted for scripts; the selection uses one thread'),
    'generate --format c --out tests/exit',
    'generate --format c --out tests/exit --unsupported threads,terminal,job-control',
    'generate --format trace --out suite --profile linux --clause zombie --count 20',
  ).action((flags: Flags) => {
    const written = generateSuite(recipeOf(flags), flags.format, flags.out, {
      size: flags.size,
      unsupported: flags.unsupported?.flatMap((list) => list.split(',')),
      clauses: flags.clause?.flatMap((list) => list.split(',')),
      count: flags.count,
      seed: flags.seed,
      onProgress: console.progress,
    });
    if (flags.json) printJson(console, written.manifest);
    else print(console, ...summary(written, flags.out));
  });
};
