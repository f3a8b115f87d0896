/** The facts about a process on which a step of a model could depend, each as a number. They serve as coverage keys. */
import type { Process } from '../../../spec/state';
import type { World } from '../../../spec/world';

const count = (processes: readonly Process[], test: (other: Process) => boolean): number =>
  processes.reduce((sum, other) => sum + Number(test(other)), 0);

const isStopped = ({ life }: Process): boolean => life === 'stopped';
const isZombie = ({ life }: Process): boolean => life === 'zombie';
const isBlocked = ({ threads }: Process): boolean => threads.some(({ blockedIn }) => blockedIn !== null);
/** It keeps its group from being orphaned. */
const linksGroup = ({ parent, group, session }: Process): boolean =>
  parent !== null && parent.group !== group && parent.session === session;

/** How a process is related to others. `factsOf` reads its own fields from the state's declaration. */
function relationsOf(world: World, process: Process): (number | boolean)[] {
  const { parent, group, session } = process;
  const children = world.childrenOf(process);
  const members = group === null ? [] : world.membersOf(group);
  const holdsStoppedJob = (member: Process): boolean =>
    linksGroup(member) && world.membersOf(member.group!).some(isStopped);
  let depth = 0;
  for (let above = parent; above !== null && depth < 4; above = above.parent) depth++;
  return [
    depth,
    children.length,
    count(children, isZombie),
    count(children, isStopped),
    count(children, linksGroup),
    count(children, holdsStoppedJob),
    count(children, (child) => child.session !== session),
    members.length,
    count(members, isZombie),
    count(members, isStopped),
    count(members, linksGroup),
    holdsStoppedJob(process),
    world.files.filter(({ lockedBy }) => lockedBy === process).length,
    world.queues.some(({ notifies }) => notifies === process),
    world.terminals.some((terminal) => terminal.session === process),
    world.terminals.some((terminal) => terminal.session === session),
    world.terminals.some(({ foreground }) => foreground === group),
    count(world.processes, isBlocked),
    ...(parent === null
      ? []
      : [
          isStopped(parent),
          isBlocked(parent),
          parent.subreaper,
          parent.noChildWait,
          parent.noChildStop,
          parent.ignored.has('SIGCHLD'),
          parent.caught.has('SIGCHLD'),
        ]),
  ];
}

/** None, one, two or several. */
const few = (amount: number): number => Math.min(amount, 3);

export function factsOf(world: World, process: Process): number[] {
  const { cells, columns, columnOf } = world.store;
  const { start, stride } = world.store.extentOf('processes');
  const facts: number[] = [];
  const note = (kind: number, value: number): void => {
    // If it holds of a second thread or resource too, that counts as a further fact.
    let fact = (kind << 8) | (value << 2);
    while (facts.includes(fact)) fact++;
    facts.push(fact);
  };
  for (let cell = start + process.index * stride, end = cell + stride; cell < end; cell++) {
    const value = cells[cell];
    if (value === 0) continue;
    const column = columnOf[cell];
    const { kind } = columns[column].field;
    if (kind === 'set')
      for (let bits = value; bits !== 0; bits &= bits - 1) note(column, Math.clz32(bits & -bits));
    else if (kind === 'reference') note(column, value === process.index + 1 ? 0 : value === 1 ? 1 : 2);
    else note(column, kind === 'enum' ? value : few(value >>> 0));
  }
  relationsOf(world, process).forEach((value, at) => value && note(columns.length + at, few(Number(value))));
  return facts;
}

/** The facts of a process, and those of its parent, its children and its group, each marked with that relation. */
export function factsAround(world: World, process: Process): number[] {
  const facts = factsOf(world, process);
  for (const other of world.processes) {
    if (other === world.init || other === process || other.life === 'gone') continue;
    const relation =
      other === process.parent ? 1 : other.parent === process ? 2 : other.group === process.group ? 3 : 0;
    if (relation !== 0) for (const fact of factsOf(world, other)) facts.push(fact | (relation << 24));
  }
  return facts;
}
