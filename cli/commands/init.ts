/** `exitspec init`: writes a first model. */
import { writeStarterModel } from '../../model/loading/starter';
import { shellWord } from '../../model/recipe';
import { print } from '../console';
import { withExample } from '../options';
import type { AddCommand } from '../session';

export const addInit: AddCommand = (program, { console }) => {
  const command = program
    .command('init')
    .description('write a commented starter model')
    .argument('[file]', 'where to write it; never over an existing file', 'kernel.ts');
  withExample(command, 'init kernel.ts').action((file: string) => {
    const path = writeStarterModel(file);
    print(console, `Wrote ${path}. Check it with:`, `  exitspec check --model ${shellWord(path)}`);
  });
};
