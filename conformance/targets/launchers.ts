/** How each kind of target is started. */
import { accessSync, constants, readFileSync, statSync, writeFileSync } from 'node:fs';
import { availableParallelism, machine } from 'node:os';
import { join, resolve } from 'node:path';
import { systemReason } from '../../traces/files/system-reason';
import { shellWord } from '../../model/loading/recipe';
import { InputError, NoVerdictError } from '../../spec/errors';
import { compileAgent, compileGuestInit } from './compile';
import { debianKernel } from './debian-kernel';
import { initrdOf } from './initrd';
import type { Launcher, TargetName, TargetOptions } from './target';
import { debianTool, runTool, versionOf } from './tools';

/** Where settling rests on timed waits, one copy leaves the processors idle. */
const waitingCopies = Math.min(4 * availableParallelism(), 8);

/** The words that put a command in fresh namespaces, or none if this user cannot have them here. */
async function namespaces(): Promise<string[]> {
  const asRoot = ['unshare', '--pid', '--fork', '--kill-child', '--mount-proc', '--ipc', '--net'];
  for (const command of [asRoot, [...asRoot, '--user', '--map-root-user']]) {
    const works = await runTool({ command, advice: '' }, ['true']).then(
      () => true,
      () => false,
    );
    if (works) return command;
  }
  return [];
}

function agentFor({ cc, cflags, use, signal }: TargetOptions, isStatic = false): Promise<string> {
  return compileAgent({ compiler: cc, flags: cflags, use, signal, static: isStatic });
}

/** A Linux guest's files: an init that mounts what the agent likes to have, and the agent. */
async function initrdFor(options: TargetOptions, port?: string): Promise<Buffer> {
  const { cc, cflags, signal } = options;
  return initrdOf({
    init: readFileSync(await compileGuestInit({ compiler: cc, flags: cflags, signal }, port)),
    agent: readFileSync(await agentFor(options, true)),
  });
}

async function host(options: TargetOptions): Promise<Launcher> {
  const words = [...(await namespaces()), await agentFor(options)];
  return { commandLine: () => words };
}

async function proot(options: TargetOptions): Promise<Launcher> {
  const version = /\b\d+\.\d+\.\d+/.exec(await runTool(debianTool('proot', 'proot'), ['--version']));
  const words = [...(await namespaces()), 'proot', await agentFor(options)];
  return { runtime: `proot ${version?.[0] ?? ''}`.trim(), copies: waitingCopies, commandLine: () => words };
}

async function qemuUser(options: TargetOptions): Promise<Launcher> {
  const emulator = debianTool(`qemu-${machine()}`, 'qemu-user');
  const runtime = await versionOf(emulator);
  const words = [...(await namespaces()), ...emulator.command, await agentFor(options, true)];
  return { runtime, commandLine: () => words };
}

async function gvisor(options: TargetOptions): Promise<Launcher> {
  const version = await versionOf(debianTool('runsc', 'runsc'));
  const agent = await agentFor(options, true);
  const flags = ['--network=none', '--ignore-cgroups', ...(process.getuid?.() ? ['--rootless'] : [])];
  return {
    runtime: `gVisor (${version})`,
    disposable: true,
    copies: waitingCopies,
    commandLine: (folder) => ['runsc', `--root=${join(folder, 'runsc')}`, ...flags, 'do', agent],
  };
}

function checkedImage(path: string): string {
  try {
    accessSync(path, constants.R_OK);
  } catch (error) {
    throw new InputError(`${path}: cannot read the kernel: ${systemReason(error)}.`);
  }
  if (!statSync(path).isFile()) throw new InputError(`${path}: the kernel must be a file.`);
  return resolve(path);
}

/** A user's command, in which {agent}, {initrd} and {folder} stand for paths. */
async function withPaths(command: string, options: TargetOptions): Promise<Launcher['commandLine']> {
  const placeholder = /(?<!\$)\{(agent|initrd|folder)\}/g;
  const wanted = [...command.matchAll(placeholder)].map(([, name]) => name);
  if (
    !wanted.includes('agent') &&
    !wanted.includes('initrd') &&
    (options.cc ?? options.cflags ?? options.use)
  )
    throw new InputError(
      '--cc, --cflags and --use build an agent, but the command has no {agent} or {initrd} to say where it goes.',
    );
  const agent = wanted.includes('agent') ? await agentFor(options) : '';
  const initrd = wanted.includes('initrd') ? await initrdFor(options) : undefined;
  return (folder) => {
    const paths: Record<string, string> = { agent, initrd: join(folder, 'initrd'), folder };
    if (initrd) writeFileSync(paths.initrd, initrd);
    return ['/bin/sh', '-c', command.replace(placeholder, (_, name: string) => shellWord(paths[name]))];
  };
}

async function qemu(options: TargetOptions): Promise<Launcher> {
  const { kernel, signal } = options;
  if (options.qemu?.trim() === '') throw new InputError('the QEMU command line is empty.');
  if (options.qemu) return { commandLine: await withPaths(options.qemu, options), disposable: true };
  const chosen = kernel === undefined ? undefined : checkedImage(kernel);
  if (process.platform !== 'linux' || process.arch !== 'x64') {
    throw new NoVerdictError(
      'the qemu target needs an x86-64 Linux host. Elsewhere, use --qemu or --command.',
    );
  }
  const emulator = debianTool('qemu-system-x86_64', 'qemu-system-x86');
  const runtime = await versionOf(emulator);
  const initrd = await initrdFor(options, '/dev/ttyS1');
  const image = chosen ?? (await debianKernel(signal));
  const log = 'console';
  const commandLine = (folder: string): string[] => {
    writeFileSync(join(folder, 'initrd'), initrd);
    return [
      ...emulator.command,
      ...'-accel tcg -m 512 -smp 1 -nic none -nodefaults -display none -no-reboot'.split(' '),
      ...['-serial', `file:${join(folder, log)}`, '-serial', 'stdio'],
      ...[
        '-kernel',
        image,
        '-initrd',
        join(folder, 'initrd'),
        '-append',
        'console=ttyS0 quiet panic=-1 no_timer_check',
      ],
    ];
  };
  return { runtime, commandLine, log, disposable: true };
}

async function shellCommand(options: TargetOptions): Promise<Launcher> {
  const { command, attach } = options;
  if (!command?.trim()) throw new InputError('the command target needs a command.');
  return { commandLine: await withPaths(command, options), attach };
}

export const launchers: Record<TargetName, (options: TargetOptions) => Promise<Launcher>> = {
  host,
  gvisor,
  qemu,
  'qemu-user': qemuUser,
  proot,
  command: shellCommand,
};
