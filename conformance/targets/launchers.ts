/** How each kind of target is started. */
import { accessSync, constants, readFileSync, statSync, writeFileSync } from 'node:fs';
import { machine } from 'node:os';
import { join, resolve } from 'node:path';
import { systemReason } from '../../files/system-reason';
import { InputError, NoVerdictError } from '../../spec/errors';
import { compileAgent, compileGuestInit } from './compile';
import { debianKernel } from './debian-kernel';
import { initrdOf } from './initrd';
import type { Launcher, TargetName, TargetOptions } from './target';
import { debianTool, runTool, versionOf } from './tools';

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

async function host({ signal }: TargetOptions): Promise<Launcher> {
  const words = [...(await namespaces()), await compileAgent({ signal })];
  return { commandLine: () => words };
}

async function qemuUser({ signal }: TargetOptions): Promise<Launcher> {
  const emulator = debianTool(`qemu-${machine()}`, 'qemu-user');
  const runtime = await versionOf(emulator);
  const words = [...(await namespaces()), ...emulator.command, await compileAgent({ static: true, signal })];
  return { runtime, commandLine: () => words };
}

async function gvisor({ signal }: TargetOptions): Promise<Launcher> {
  const version = await versionOf(debianTool('runsc', 'runsc'));
  const agent = await compileAgent({ static: true, signal });
  const flags = ['--network=none', '--ignore-cgroups', ...(process.getuid?.() ? ['--rootless'] : [])];
  return {
    runtime: `gVisor (${version})`,
    disposable: true,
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

async function qemu({ kernel, signal }: TargetOptions): Promise<Launcher> {
  const chosen = kernel === undefined ? undefined : checkedImage(kernel);
  if (process.platform !== 'linux' || process.arch !== 'x64') {
    throw new NoVerdictError('the qemu target needs an x86-64 Linux host. Elsewhere, use --command.');
  }
  const emulator = debianTool('qemu-system-x86_64', 'qemu-system-x86');
  const runtime = await versionOf(emulator);
  const initrd = initrdOf({
    init: readFileSync(await compileGuestInit(signal)),
    agent: readFileSync(await compileAgent({ static: true, signal })),
  });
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

async function shellCommand({ command }: TargetOptions): Promise<Launcher> {
  if (!command?.trim()) throw new InputError('the command target needs a command.');
  return { commandLine: () => ['/bin/sh', '-c', command] };
}

export const launchers: Record<TargetName, (options: TargetOptions) => Promise<Launcher>> = {
  host,
  gvisor,
  qemu,
  'qemu-user': qemuUser,
  command: shellCommand,
};
