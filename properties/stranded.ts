/** The ways of being left stopped in an orphaned group. */
import { oneOf } from '../spec/declare/fields';
import { processState, type Process } from '../spec/state';
import { isRegrouping } from './orphaned-groups';
import type { Property } from './property';
import { lives, orphaned } from './terms';

const ways = {
  'already-orphaned': 'a process stops in a group that is orphaned already',
  setsid: 'setsid takes away the last link of a stopped group',
  setpgid: 'setpgid leaves a stopped process in an orphaned group',
  'racing-stop': 'a stop signal is still pending when an exit orphans the group',
};

/** How the process came to be stopped, or about to stop, in an orphaned group. */
const stranded = processState({
  by: oneOf(null, 'already-orphaned', 'setsid', 'setpgid', 'racing-stop', 'termination'),
});

const isHalting = (process: Process): boolean =>
  process.life === 'stopped' || (lives(process) && process.pending.has('SIGSTOP'));

export const noOrphanedStoppedGroup: Property = {
  id: 'no-orphaned-stopped-group',
  description:
    'In a settled state, no orphaned group has a stopped member. POSIX does not promise this: only a termination owes the signals.',
  clauses: ['orphaned-group-signalled'],
  premise: 'a process is stopped',
  ways,
  state: [stranded],

  afterStep(step) {
    for (const process of step.world.processes) {
      const note = stranded(process);
      if (!isHalting(process) || !orphaned(step.world, process.group!)) note.by = null;
      else if (note.by !== null) continue;
      else if (isRegrouping(step)) note.by = step.name as 'setsid' | 'setpgid';
      else if (!isHalting(step.earlier(process))) note.by = 'already-orphaned';
      else note.by = process.life === 'stopped' ? 'termination' : 'racing-stop';
    }
  },

  whenSettled(world, check) {
    for (const process of world.processes) {
      if (process.life !== 'stopped') continue;
      check.reached();
      if (!orphaned(world, process.group!)) continue;
      const { by } = stranded(process);
      const way = by !== null && by in ways ? by : undefined;
      check.fail(
        `${process} is stopped in the orphaned group ${process.group}, and nothing will continue it`,
        undefined,
        way,
      );
    }
  },
};
