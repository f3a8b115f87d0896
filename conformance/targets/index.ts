/** Opens a target by name. */
import { InputError } from '../../spec/errors';
import { didYouMean } from '../../spec/suggest';
import { launchers } from './launchers';
import { RestartingTarget } from './restarting-target';
import { targetNames, type Target, type TargetName, type TargetOptions } from './target';

export { compileAgent } from './compile';
export { cleanUp, deathIn, targetNames } from './target';
export type { Death, Ending, LateDeath, TargetRun, Target, TargetName, TargetOptions } from './target';

const timeouts = { usual: 5000, longest: 24 * 60 * 60 * 1000 };

function chooseTarget({ target, command, kernel, qemu, attach }: TargetOptions): TargetName {
  const wanted =
    target ?? (command !== undefined ? 'command' : (kernel ?? qemu) !== undefined ? 'qemu' : 'host');
  const name = targetNames.find((known) => known === wanted);
  if (!name) {
    const hint = didYouMean(wanted, targetNames) || ` Choose from: ${targetNames.join(', ')}.`;
    throw new InputError(`unknown target "${wanted}".${hint}`);
  }
  if (command !== undefined && name !== 'command')
    throw new InputError(`the ${name} target takes no command.`);
  if (kernel !== undefined && name !== 'qemu') throw new InputError(`the ${name} target takes no kernel.`);
  if (qemu !== undefined && name !== 'qemu')
    throw new InputError(`the ${name} target takes no QEMU command line.`);
  if (qemu !== undefined && kernel !== undefined)
    throw new InputError('name the kernel in the QEMU command line, and leave out --kernel.');
  if (attach && name !== 'command')
    throw new InputError('--attach needs a --command that reaches the agent.');
  return name;
}

/** Builds what the target needs, starts it and waits for its greeting. The caller must close it. */
export async function openTarget(options: TargetOptions = {}): Promise<Target> {
  const name = chooseTarget(options);
  const { timeout = timeouts.usual, signal } = options;
  if (!(timeout > 0 && timeout <= timeouts.longest)) {
    throw new InputError('the timeout must be more than 0 and at most a day.');
  }
  const launcher = await launchers[name](options);
  const target = new RestartingTarget(name, launcher, timeout, options.jobs ?? launcher.copies ?? 1, signal);
  try {
    await target.start();
    return target;
  } catch (error) {
    await target.close();
    throw error;
  }
}
