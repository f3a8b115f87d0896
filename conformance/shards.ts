/** Reads the results of the shards of a check or a campaign, and joins them if they are all there. */
import { isDeepStrictEqual } from 'node:util';
import { checkDocument, isObject } from '../traces/files/documents';
import { JsonText } from '../traces/files/json-text';
import { readText } from '../traces/files/read-text';
import type { CheckReport } from '../model/check/report';
import { conclude } from '../model/check/verdict';
import { InputError } from '../spec/errors';
import { readBaseline } from './campaign/baseline';
import { mergeCampaigns } from './campaign/merge';
import type { ConformReport } from './campaign/report';
import { mergeFindings } from './triage/merge-findings';

type Report = CheckReport | ConformReport;

interface Shard {
  readonly file: string;
  readonly report: Report;
}

const commands = { 'exitspec-check': 'check', 'exitspec-conform': 'conform' };

function readShard(file: string): Shard {
  const text = readText(file);
  if (text.trim() === '') throw new InputError(`${file}: it is empty, so its shard did not finish.`);
  const report = new JsonText(text, file).interpret((value) => {
    const format = isObject(value) ? String(value.format) : '';
    if (!Object.hasOwn(commands, format))
      throw new InputError(`${file}: it is not the --json result of "check" or "conform".`);
    return checkDocument<Report>(commands[format as Report['format']], value, file);
  });
  const { shard } = report;
  if (shard === undefined) throw new InputError(`${file}: it is not a shard: it was made without --shard.`);
  if (
    !Number.isInteger(shard.index) ||
    !Number.isInteger(shard.count) ||
    shard.index < 1 ||
    shard.index > shard.count
  )
    throw new InputError(`${file}: there is no shard ${shard.index}/${shard.count}.`);
  return { file, report };
}

/** All that the shards of one run have in common. */
function settingsOf(report: Report): Record<string, unknown> {
  const system = 'system' in report ? report.system : undefined;
  return {
    command: commands[report.format],
    'number of shards': report.shard!.count,
    system,
    ...report.plan,
  };
}

function checkBelongs({ file, report }: Shard, first: Shard): void {
  const [own, wanted] = [settingsOf(report), settingsOf(first.report)];
  const key = Object.keys({ ...wanted, ...own }).find((each) => !isDeepStrictEqual(own[each], wanted[each]));
  if (key === undefined) return;
  const shown = (value: unknown): string => (JSON.stringify(value) ?? 'none').slice(0, 200);
  throw new InputError(
    `${file}: it belongs to another run than ${first.file}: they differ in ${key} (${shown(own[key])}, not ${shown(wanted[key])}).`,
  );
}

const mostNamed = 20;

function inOrder(shards: readonly Shard[]): Report[] {
  const byIndex = new Map<number, Shard>();
  const { count } = shards[0].report.shard!;
  for (const shard of shards) {
    checkBelongs(shard, shards[0]);
    const { index } = shard.report.shard!;
    const twin = byIndex.get(index);
    if (twin)
      throw new InputError(
        `${shard.file}: shard ${index}/${count} is given twice, here and in ${twin.file}.`,
      );
    byIndex.set(index, shard);
  }
  const missing: string[] = [];
  for (let index = 1; index <= count && missing.length < mostNamed; index++)
    if (!byIndex.has(index)) missing.push(`${index}/${count}`);
  if (missing.length > 0) {
    const more = count - byIndex.size > missing.length ? ', and more' : '';
    throw new InputError(
      `${missing.length === 1 ? 'a shard is' : 'shards are'} missing: ${missing.join(', ')}${more}.`,
    );
  }
  return [...byIndex].sort(([one], [other]) => one - other).map(([, { report }]) => report);
}

/** A baseline takes the place of any that the shards of a campaign were given. */
export function mergeShards(files: readonly string[], baseline?: string): Report {
  const reports = inOrder(files.map(readShard));
  if (reports[0].format === 'exitspec-conform') {
    const campaigns = reports as ConformReport[];
    const known = baseline === undefined ? undefined : readBaseline(baseline);
    const findings = campaigns.flatMap((campaign) => campaign.findings);
    return mergeCampaigns(campaigns, mergeFindings(findings, known?.findings), known);
  }
  const checks = reports as CheckReport[];
  const seconds = checks.reduce((total, check) => total + check.seconds, 0);
  return conclude(
    checks[0].plan,
    checks.flatMap(({ searches }) => searches),
    seconds,
    undefined,
    checks[0].unreached?.filter((branch) =>
      checks.every(({ unreached }) => unreached?.some((other) => isDeepStrictEqual(other, branch))),
    ),
  );
}
