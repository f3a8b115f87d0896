/** `exitspec ambiguities`: lists the open points, or examines one. */
import { Option, type Command } from 'commander';
import { saveTraces } from '../../counterexamples/save';
import { depths } from '../../model/check/options';
import { countSteps } from '../../model/engine/progress';
import { buildVariant, flagsOf } from '../../model/loading/recipe';
import { Budget, OutOfBudget } from '../../model/engine/budget';
import { underRules } from '../../model/semantics/model';
import { defectReport } from '../../review/defect-report';
import { savedFindings } from '../../review/findings';
import { pointReportOf } from '../../review/point-report';
import { searchOrders } from '../../review/search/orders';
import { searchPairs } from '../../review/search/pairs';
import { examinePoint, type SearchOptions } from '../../review/search/points';
import { measuredSystems } from '../../review/systems';
import { InputError, NoVerdictError } from '../../spec/errors';
import { openPoints, pointIds, type PointId } from '../../spec/open-points';
import { findPoint, type Variant } from '../../spec/variant';
import { listingText, ordersText, pairsText, pointReportText } from '../output/ambiguities-text';
import { print, printJson, type Console } from '../output/console';
import { duration, recipeOf, repeated, withExample, withVariantFlags, type VariantFlags } from './options';
import { folderFor, reportKept } from './saving';
import type { AddCommand } from './session';

interface Flags extends VariantFlags, Pick<SearchOptions, 'depth'> {
  format: 'text' | 'markdown';
  json?: boolean;
  search?: boolean;
  find?: 'orders' | 'pairs';
  timeout?: number;
  results?: string[];
  out?: string;
}

interface Request {
  console: Console;
  variant: Variant;
  point: PointId | undefined;
  flags: Flags;
  search: SearchOptions;
}

interface Answer {
  json: unknown;
  text: string[];
  traces: { name: string; trace: string }[];
}

function explain({ console, variant, point, flags, search }: Request): Answer {
  const systems = measuredSystems(flags.results);
  const variantFlags = flagsOf({
    ...recipeOf(flags),
    profile: flags.profile === 'posix' ? undefined : flags.profile,
  });
  // The saved findings are those of posix at standard depth.
  const searches =
    flags.search || flags.depth !== undefined || (point !== undefined && variantFlags.length > 0);
  const saved = searches ? [] : savedFindings().points;
  const depth = flags.depth ?? (flags.search ? 'standard' : 'quick');
  const wanted = point === undefined ? pointIds : [point];
  const begin = countSteps(
    wanted.reduce((sum, id) => sum + Object.keys(openPoints[id].options).length, 0),
    console.progress,
  );
  const reports = wanted.map((id) => {
    const finding = saved.find((each) => each.id === id);
    if (finding !== undefined) return pointReportOf(finding, variant, systems);
    return pointReportOf(
      examinePoint(variant, id, { ...search, depth, onProgress: begin }),
      variant,
      systems,
      variantFlags,
    );
  });
  const name = flags.reading === undefined ? variant.name : `${variant.name} with your readings`;
  const text =
    point === undefined ? listingText(console, reports, name) : pointReportText(console, reports[0], name);
  return {
    json: reports,
    text: flags.format === 'markdown' ? [reports.map(defectReport).join('\n\n')] : text,
    traces: reports.flatMap(({ id, options }) =>
      options.flatMap(({ id: option, witness, flags }) =>
        witness
          ? { name: `${id}.${option}`, trace: `# Allowed with ${flags.join(' ')}\n${witness.trace}` }
          : [],
      ),
    ),
  };
}

function findOrders({ variant, point, search }: Request): Answer {
  if (point !== undefined) throw new InputError('--find orders is about all consequences, so it takes no ID');
  const orders = searchOrders(variant, search);
  const traces = orders.witnesses.map(({ first, second, trace }) => ({
    name: `${first}.before.${second}`,
    trace,
  }));
  return { json: orders, text: ordersText(orders), traces };
}

function findPairs({ variant, point, search }: Request): Answer {
  const pairs = searchPairs(variant, { ...search, involving: point });
  const traces = pairs.conflicts.map(({ readings, property, trace }) => ({
    name: [...readings, property].join('.').replaceAll('=', '.'),
    trace,
  }));
  return { json: pairs, text: pairsText(pairs), traces };
}

export function withResultsFlag(command: Command): Command {
  return command.option('--results <file>', 'add a system, from "conform --json" (repeatable)', repeated);
}

export const addAmbiguities: AddCommand = (program, session) => {
  const { console } = session;
  const command = program
    .command('ambiguities')
    .description('list where POSIX allows more than one behaviour, or explain one such point')
    .argument('[id]', 'an open point, by name or number');
  withResultsFlag(withVariantFlags(command))
    .addOption(
      new Option('--format <name>', 'markdown drafts a defect report')
        .choices(['text', 'markdown'])
        .default('text')
        .conflicts(['json', 'find']),
    )
    .option('--json', 'print an array, or with --find an object')
    .option('--out <dir>', 'save each witness there as a trace')
    .option('--search', 'search afresh, in place of the saved findings')
    .addOption(
      new Option('--find <what>', 'look for observable orders, or for readings that conflict').choices([
        'orders',
        'pairs',
      ]),
    )
    .addOption(new Option('--depth <level>', 'how far to check the properties').choices(depths))
    .option('--timeout <time>', 'give up after this many seconds, with exit status 3', duration);
  withExample(
    command,
    'ambiguities 1',
    'ambiguities losing-waiter --format markdown',
    'ambiguities --find orders',
  ).action((id: string | undefined, flags: Flags) => {
    const variant = underRules(buildVariant(recipeOf(flags)));
    const point = id === undefined ? undefined : findPoint(id);
    const folder = folderFor(flags.out);
    const answer = flags.find === undefined ? explain : { orders: findOrders, pairs: findPairs }[flags.find];
    try {
      const { json, text, traces } = session.interruptible((clock) => {
        const budget = new Budget({ timeout: flags.timeout, clock });
        const search = { depth: flags.depth, budget, onProgress: console.progress };
        return answer({ console, variant, point, flags, search });
      });
      if (flags.json) printJson(console, json);
      else print(console, ...text);
      if (folder !== undefined) saveTraces(folder, traces);
      reportKept(console, folder);
    } catch (error) {
      throw error instanceof OutOfBudget ? new NoVerdictError(error.message) : error;
    }
  });
};
