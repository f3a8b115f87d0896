/** `exitspec export`: converts one trace. */
import { buildVariant } from '../../model/loading/recipe';
import { exportFile } from '../../conformance/suite/export-file';
import type { Format } from '../../conformance/suite/formats';
import { printWarnings } from '../output/console';
import {
  recipeOf,
  withExample,
  withOracleDepthFlag,
  withVariantFlags,
  effortOf,
  type VariantFlags,
  type OracleDepthFlag,
} from './options';
import type { AddCommand } from './session';
import { formatOption } from './generate';

export const addExport: AddCommand = (program, { console }) => {
  const command = program
    .command('export')
    .description('convert one trace, to standard output')
    .argument('<file>', 'a trace; - is standard input')
    .addOption(formatOption());
  withExample(
    withOracleDepthFlag(withVariantFlags(command)),
    'export finding.trace --format c > finding.c',
  ).action((path: string, flags: VariantFlags & OracleDepthFlag & { format: Format }) => {
    const { text, warnings } = exportFile(path, flags.format, buildVariant(recipeOf(flags)), effortOf(flags));
    console.out(text);
    printWarnings(console, { file: path, warnings });
  });
};
