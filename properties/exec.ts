/** What an exec keeps and what it drops, which decides what a later exit has to release. */
import type { Process } from '../spec/state';
import type { World } from '../spec/world';
import type { Property } from './property';

type Facts = Record<string, (process: Process, world: World) => unknown>;

const kept: Facts = {
  'parent, group or session': ({ parent, group, session }) =>
    [parent, group, session].map((each) => each?.index),
  children: (process, world) => world.childrenOf(process).map(({ index }) => index),
  descriptors: ({ pipes, descriptions, terminals }) => [
    pipes.map(({ read, write }) => [read, write]),
    descriptions.map(({ open }) => open),
    terminals.map(({ master }) => master),
  ],
  'record locks': (process, world) => world.files.map(({ lockedBy }) => lockedBy === process),
  'semadj values': ({ semaphores }) => semaphores.map(({ semadj }) => semadj),
  terminal: (process, world) => world.terminals.map(({ session }) => session === process),
  'pending signals': ({ pending }) => [...pending],
  'ignored signals': ({ ignored }) => [...ignored].filter((signal) => signal !== 'SIGCHLD'),
  times: ({ ownTime, childTime }) => [ownTime.burns, childTime.burns],
};

const dropped: Facts = {
  'a second thread': ({ threads }) => threads.some(({ index, exists }) => index > 0 && exists),
  'a signal handler': ({ caught }) => !caught.isEmpty,
  'an exit handler or a buffer': ({ atexit, atQuickExit, buffered }) => atexit || atQuickExit || buffered,
  'a cleanup handler or a destructor': ({ threads }) =>
    threads.some((each) => each.cleanupHandler || each.destructor),
  'a mapping or a memory lock': ({ regions, pools }) =>
    regions.some(({ open, locked }) => open || locked) || pools.some(({ open }) => open),
  'an attachment': ({ segments }) => segments.some(({ count }) => count > 0),
  'a semaphore, a queue or a directory stream': ({ namedSemaphores, queues, directories }) =>
    [...namedSemaphores, ...queues, ...directories].some(({ open }) => open),
};

export const execKeepsAndDrops: Property = {
  id: 'exec-keeps-and-drops',
  description: 'exec keeps what belongs to the process, and drops what belongs to its image.',
  clauses: ['exec-keeps', 'exec-drops'],
  premise: 'a process calls exec with something to drop',
  needs: ['exec'],
  watches: { steps: ['exec'] },
  afterStep(step, check) {
    const { process, world, before } = step;
    const earlier = step.earlier(process);
    for (const [what, of] of Object.entries(kept)) {
      if (String(of(earlier, before)) !== String(of(process, world)))
        check.fail(`exec changes the ${what} of ${process}`);
    }
    if (String([...earlier.threads[step.thread!.index].mask]) !== String([...process.threads[0].mask]))
      check.fail(`exec changes the signal mask of ${process}`);
    for (const [what, has] of Object.entries(dropped)) {
      if (has(earlier, before)) check.reached();
      if (has(process, world)) check.fail(`${process} still has ${what} after exec`, 'exec-drops');
    }
  },
};

export const execFixesGroup: Property = {
  id: 'exec-fixes-group',
  description: 'setpgid gives EACCES only for a child that has called exec, and never moves one.',
  clauses: ['exec-fixes-group'],
  premise: 'a parent tries to move a child that has called exec',
  needs: ['exec'],
  watches: { steps: ['setpgid'] },
  afterStep({ process, targets: [target], result }, check) {
    const isFixed = target.hasExeced && target.parent === process;
    if (isFixed) check.reached();
    if (result === (isFixed ? 'ok' : 'EACCES'))
      check.fail(
        `${target} is ${isFixed ? 'a' : 'no'} child that has called exec, but setpgid gives ${result}`,
      );
  },
};
