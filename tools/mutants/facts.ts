/** The facts about a process on which a conditional mutant depends. */
import { flag } from '../../spec/declare/fields';
import type { Rules } from '../../spec/variant/rules';
import { isAlive, processState, type Process } from '../../spec/state';
import type { World } from '../../spec/world';

/** What the specification forgets, and a kernel may not. */
export const past = processState({
  adopted: flag(),
  continued: flag(),
  stopped: flag(),
  threaded: flag(),
  blocked: flag(),
});

export interface Fact {
  readonly id: string;
  /** Follows the name of the process. */
  readonly description: string;
  holds(process: Process, world: World): boolean;
  /** Wraps the rule in which it becomes part of the past. */
  readonly remember?: (inherited: Rules) => Partial<Rules>;
}

function fact(id: string, description: string, holds: Fact['holds']): Fact {
  return { id, description, holds };
}

/** Termination wipes these out, so a dead process has them as it had them then. */
function lasting(
  id: 'stopped' | 'threaded' | 'blocked',
  description: string,
  holdsNow: (process: Process) => boolean,
): Fact {
  return {
    ...fact(id, description, (process) => holdsNow(process) || past(process)[id]),
    remember: (inherited) => ({
      terminate(world, process, ending) {
        past(process)[id] = holdsNow(process);
        inherited.terminate(world, process, ending);
      },
    }),
  };
}

function ofParent(id: string, description: string, holds: (parent: Process) => boolean): Fact {
  return fact(
    `parent-${id}`,
    `has a parent that ${description}`,
    ({ parent }, world) => parent !== null && parent !== world.init && holds(parent),
  );
}

const isThreaded = ({ threads }: Process): boolean =>
  threads.some(({ exists, index }) => exists && index > 0);

// prettier-ignore
export const facts: readonly Fact[] = [
  lasting('stopped', 'is stopped, or was killed while stopped', ({ life }) => life === 'stopped'),
  lasting('threaded', 'has a second thread, or died with one', isThreaded),
  lasting('blocked', 'is blocked in a call, or died in one', ({ threads }) => threads.some(({ blockedIn }) => blockedIn !== null)),
  {
    ...fact('adopted', 'was adopted', (process) => past(process).adopted),
    remember: (inherited) => ({
      inherit(world, child, adopter) {
        inherited.inherit(world, child, adopter);
        past(child).adopted = true;
      },
    }),
  },
  {
    ...fact('continued', 'was once continued', (process) => past(process).continued),
    remember: (inherited) => ({
      continueProcess(world, process) {
        inherited.continueProcess(world, process);
        past(process).continued = true;
      },
    }),
  },
  fact('killed', 'dies by a signal', ({ ending, status }) => ending.kind === 'killed' || status.kind === 'killed'),
  fact('exited', 'dies by its own call', ({ ending, status }) => ending.kind === 'exited' || status.kind === 'exited'),
  fact('zombie', 'is a zombie', ({ life }) => life === 'zombie'),
  fact('session-leader', 'leads a session', (process) => process.session === process),
  fact('group-leader', 'leads a group but no session', (process) => process.group === process && process.session !== process),
  fact('follower', 'leads no group', (process) => process.group !== null && process.group !== process),
  fact('terminal', 'has a controlling terminal', ({ session }, world) => session !== null && world.terminals.some((each) => each.session === session)),
  fact('children', 'has several children', (process, world) => world.childrenOf(process).length > 1),
  fact('zombie-child', 'has a zombie child', (process, world) => world.childrenOf(process).some(({ life }) => life === 'zombie')),
  fact('sibling', 'has a sibling', ({ parent }, world) => parent !== null && parent !== world.init && world.childrenOf(parent).length > 1),
  fact('handler', 'catches a signal', ({ caught }) => !caught.isEmpty),
  fact('pending', 'has a signal pending', ({ pending }) => !pending.isEmpty),
  fact('subreaper', 'is a subreaper', ({ subreaper }) => subreaper),
  ofParent('ignores', 'ignores SIGCHLD', ({ ignored }) => ignored.has('SIGCHLD')),
  ofParent('nocldwait', 'has set SA_NOCLDWAIT', ({ noChildWait }) => noChildWait),
  ofParent('catches', 'catches SIGCHLD', ({ caught }) => caught.has('SIGCHLD')),
  ofParent('stopped', 'is stopped', ({ life }) => life === 'stopped'),
  ofParent('waits', 'is blocked in a wait', ({ threads }) => threads.some(({ blockedIn }) => blockedIn === 'wait')),
  ofParent('threaded', 'has a second thread', (parent) => isAlive(parent) && isThreaded(parent)),
];
