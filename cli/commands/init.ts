/** `exitspec init`: writes a first model. */
import { setUpEditor, writeStarterModel } from '../../model/loading/starter';
import { shellWord } from '../../model/loading/recipe';
import { print } from '../output/console';
import { withExample } from './options';
import type { AddCommand } from './session';

export const addInit: AddCommand = (program, { console }) => {
  const command = program
    .command('init')
    .description('write a commented starter model')
    .argument('[file]', 'where to write it; never over an existing file', 'kernel.ts')
    .option(
      '--sequential',
      'a kernel written as code, with locks, sleep and wakeup, and not as changed rules',
    );
  withExample(command, 'init kernel.ts').action((file: string, flags: { sequential?: boolean }) => {
    const path = writeStarterModel(file, flags.sequential);
    const { config, outcome, paths } = setUpEditor(path);
    print(console, `Wrote ${path}. Check it with:`, `  exitspec check --model ${shellWord(path)}`);
    if (outcome === 'written') print(console, `Wrote ${config}, by which an editor finds the types.`);
    if (outcome === 'foreign')
      print(
        console,
        `For an editor to find the types, add this to "compilerOptions" in ${config}:`,
        `  "paths": ${JSON.stringify(paths)}`,
      );
  });
};
