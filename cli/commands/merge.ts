/** `exitspec merge`: joins the results of shards. */
import { InputError } from '../../spec/errors';
import { withExample, withVerboseFlag } from './options';
import { folderFor } from './saving';
import type { AddCommand } from './session';
import { presentCheck, reporterOption, type ReportFlags } from './check';
import { presentCampaign, type OutputFlags } from './conform';

export const addMerge: AddCommand = (program, session) => {
  const command = program
    .command('merge')
    .description('join the results of all shards of a check or a campaign')
    .argument('<file...>', 'the --json result of each shard')
    .option('--out <dir>', 'save each counterexample or finding there as a trace')
    .option('--baseline <file>', "fail only on a campaign's tests whose result is worse than in this file")
    .option('--write-baseline <file>', "record a campaign's results as known")
    .option('--json', 'print the result as JSON')
    .addOption(reporterOption());
  withVerboseFlag(command, 'all the tables');
  withExample(command, 'merge shard-*.json').action(
    async (files: string[], flags: ReportFlags & OutputFlags) => {
      const { mergeShards } = await import('../../conformance/shards.js');
      const report = mergeShards(files, flags.baseline);
      const isCheck = report.format === 'exitspec-check';
      if (isCheck && (flags.baseline ?? flags.writeBaseline) !== undefined)
        throw new InputError('a check has no baseline.');
      if (!isCheck && flags.reporter === 'junit') throw new InputError('a campaign has no junit reporter.');
      const folder = folderFor(flags.out);
      session.status = isCheck
        ? presentCheck(session.console, report, flags, folder)
        : await presentCampaign(
            session.console,
            report,
            {
              ...flags,
              json: flags.json ?? flags.reporter === 'json',
            },
            folder,
          );
    },
  );
};
