/** The flags that several commands share. */
import { availableParallelism } from 'node:os';
import { InvalidArgumentError, Option, type Command } from 'commander';
import type { Bounds } from '../../model/check/options';
import { deepEffort, standardEffort, type Effort } from '../../model/oracle/limits';
import type { Recipe } from '../../model/loading/recipe';
import type { Limits } from '../../model/engine/budget';
import { editions, type Edition, type OptionGroup } from '../../spec/vocabulary';

export const repeated = (value: string, earlier: string[] = []): string[] => [...earlier, value];

export function wholeNumber(least: number, most = 0x7fffffff): (text: string) => number {
  return (text) => {
    if (/^-?\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`It must be a whole number from ${least} to ${most}.`);
  };
}

export function duration(text: string): number {
  const [, number, unit] = /^(\d+(?:\.\d+)?)(ms|s|m|h)?$/.exec(text) ?? [];
  if (!(Number(number) > 0))
    throw new InvalidArgumentError('It must be a number of seconds, or a time such as 90s, 10m or 2h.');
  return Number(number) * { ms: 0.001, s: 1, m: 60, h: 3600 }[unit ?? 's']!;
}

function memory(text: string): number {
  const [, number, unit] = /^(\d+(?:\.\d+)?) ?(?:([KMGT])i?B?)?$/i.exec(text) ?? [];
  if (!(Number(number) > 0))
    throw new InvalidArgumentError('It must be a number of megabytes, or a size such as 500M or 4G.');
  return Number(number) * 1024 ** (1 + 'KMGT'.indexOf((unit ?? 'M').toUpperCase()));
}

function reading(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [, point, option] = /^([^=]+)=(.+)$/.exec(text) ?? [];
  if (point === undefined)
    throw new InvalidArgumentError('It must be ID=READING; "exitspec ambiguities" lists them.');
  return { ...earlier, [point]: option };
}

function shard(text: string): { index: number; count: number } {
  const [index, count] = (/^(\d+)\/(\d+)$/.exec(text) ?? []).slice(1).map(Number);
  if (!(index >= 1 && index <= count)) throw new InvalidArgumentError('It must be I/N, with I from 1 to N.');
  return { index, count };
}

export interface VariantFlags {
  profile?: string;
  model?: string;
  fault?: string;
  edition?: Edition;
  without?: OptionGroup[];
  reading?: Record<string, string>;
}

export function withSettingFlags(command: Command): Command {
  const groups = (text: string, earlier: string[] = []): string[] => [
    ...earlier,
    ...text.toUpperCase().split(','),
  ];
  return command
    .addOption(new Option('--edition <year>', 'the edition of POSIX (default: 2017)').choices(editions))
    .option('--without <group>', 'switch an option group off: XSI, ML, TYM, MSG or TRC (repeatable)', groups)
    .option('--reading <id=reading>', 'take one reading of an open point (repeatable)', reading);
}

export function withVariantFlags(command: Command): Command {
  command
    .option('--profile <name>', 'posix (the default) or linux')
    .option('--model <file>', 'a kernel model, in a .ts or .js file')
    .option('--fault <name>', 'seed a fault from the catalogue');
  return withSettingFlags(command);
}

export function recipeOf({ profile, model, fault, edition, without, reading }: VariantFlags): Recipe {
  return { profile, model, fault, edition, without, readings: reading };
}

export type SearchFlags = Omit<Bounds, 'scenarios'> & Limits & { jobs?: number };

export function withJobsFlag(
  command: Command,
  description = 'threads to search with (default: one for each core)',
): Command {
  return command.option('--jobs <n>', description, wholeNumber(1, 256));
}

export function withSearchFlags(command: Command, jobs?: string): Command {
  return withJobsFlag(command, jobs)
    .addOption(
      new Option('--depth <level>', 'how far to search (default: standard)').choices([
        'quick',
        'standard',
        'deep',
      ]),
    )
    .option('--processes <n>', 'the number of processes in every scenario', wholeNumber(1))
    .option('--calls <n>', 'the most calls in a run, in every scenario, or "any"', (text) =>
      text === 'any' ? Infinity : wholeNumber(1)(text),
    )
    .option('--timeout <time>', 'give up after this many seconds, with exit status 3', duration)
    .option('--max-memory <size>', 'give up at this much memory, such as 4G, with exit status 3', memory);
}

export function searchOptionsOf({
  depth,
  processes,
  calls,
  timeout,
  maxMemory,
  jobs = availableParallelism(),
}: SearchFlags): SearchFlags {
  return { depth, processes, calls, timeout, maxMemory, jobs };
}

export function withShardFlag(command: Command): Command {
  return command.option(
    '--shard <i/n>',
    'do only share I of N; "exitspec merge" joins the --json results',
    shard,
  );
}

/** For the commands that follow every run of one trace. */
export function withOracleDepthFlag(command: Command): Command {
  return command.addOption(
    new Option('--depth <level>', 'deep works 20 times as long on a trace with very many states').choices([
      'standard',
      'deep',
    ]),
  );
}

export interface OracleDepthFlag {
  depth?: 'standard' | 'deep';
}

export const effortOf = ({ depth }: OracleDepthFlag): Effort =>
  depth === 'deep' ? deepEffort : standardEffort;

export function withVerboseFlag(command: Command, what: string): Command {
  return command.option('--verbose', `also print ${what}`);
}

export function withExample(command: Command, ...lines: string[]): Command {
  return command.addHelpText(
    'after',
    `\nExample${lines.length > 1 ? 's' : ''}:\n${lines.map((line) => `  exitspec ${line}`).join('\n')}`,
  );
}
