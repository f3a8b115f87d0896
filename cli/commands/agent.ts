/** `exitspec agent`: writes the agent as one C file. */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Command } from 'commander';
import type { AgentOptions, Lacks } from '../../conformance/targets/agent-source';
import { checkOutputFile, sealed, unlessSealed } from '../../traces/files/output-file';
import { writeWhole } from '../../traces/files/write-whole';
import { shellWord } from '../../model/loading/recipe';
import type { Size } from '../../conformance/suite/selection';
import { print } from '../output/console';
import { count } from '../output/layout';
import { recipeOf, repeated, withExample, withVariantFlags, type VariantFlags } from './options';
import type { AddCommand } from './session';
import { sizeOption } from './generate';

export interface BuildFlags {
  cc?: string;
  cflags?: string;
  use?: string[];
}

type Flags = VariantFlags & BuildFlags & { out: string; suite?: boolean; size?: Size };

export function withBuildFlags(command: Command): Command {
  return command
    .option('--cc <command>', "the target's C compiler; what its library lacks is left out of the agent")
    .option('--cflags <flags>', 'further flags for that compiler')
    .option(
      '--use <name=way>',
      'force a way on the agent, such as memory=none (repeatable)',
      (text, earlier?: string[]) => repeated(text, earlier).flatMap((list) => list.split(',')),
    );
}

async function lacksOf({ cc, cflags }: Flags): Promise<Lacks | undefined> {
  if (cc === undefined && cflags === undefined) return undefined;
  const { Compiler } = await import('../../conformance/targets/compiler.js');
  const folder = mkdtempSync(join(tmpdir(), 'exitspec-'));
  try {
    return await new Compiler({ compiler: cc, flags: cflags }).findLacks(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

async function tracesOf(
  files: string[],
  flags: Flags,
  onProgress: (text: string) => void,
): Promise<AgentOptions['traces']> {
  if (files.length === 0 && !flags.suite) return undefined;
  const { Worklist } = await import('../../conformance/campaign/worklist.js');
  const worklist = new Worklist({
    ...recipeOf(flags),
    files,
    suite: flags.suite ?? false,
    size: flags.size,
    runs: 0,
    onProgress,
  });
  return [...worklist.items()].map(({ source, name, trace }) => ({
    name: source === 'suite' ? name.replace(/^test /, '') : name,
    trace,
  }));
}

export const addAgent: AddCommand = (program, { console }) => {
  const command = program
    .command('agent')
    .description('write the agent, which runs traces on a real system, as one C file')
    .argument('[file...]', 'traces or folders to build into it')
    .option('--out <file>', 'where to write it; - is standard output', '-')
    .option('--suite', 'build the suite into it, for a system with no files')
    .addOption(sizeOption());
  withExample(
    withVariantFlags(withBuildFlags(command)),
    'agent --out agent.c',
    'agent --suite --cc i686-myos-gcc --out agent.c',
  ).action(async (files: string[], flags: Flags) => {
    const { agentSource } = await import('../../conformance/targets/agent-source.js');
    const { out, use } = flags;
    if (out !== '-') checkOutputFile(out, unlessSealed);
    const [lacks, traces] = [await lacksOf(flags), await tracesOf(files, flags, console.progress)];
    const source = sealed(agentSource({ lacks, use, traces }), '/*', '*/');
    const left = [...(lacks?.groups ?? []), ...(lacks?.functions ?? [])];
    if (left.length > 0)
      print({ ...console, out: console.err }, `Left out, since the library lacks them: ${left.join(', ')}.`);
    if (out === '-') return console.out(source);
    writeWhole(out, source);
    print(
      console,
      `Wrote ${out}${traces ? `, with ${count(traces.length, 'trace')} built in` : ''}. Build it with:`,
      `  ${[flags.cc ?? 'cc', '-pthread -o exitspec-agent', shellWord(out), flags.cflags ?? [], '-lrt'].flat().join(' ')}`,
    );
  });
};
