/** The facts about a process on which a step could depend, in a kernel if not in the specification. */
import type { Process, Thread } from '../../../spec/state';
import type { ResourceKind, Signal } from '../../../spec/vocabulary';
import type { World } from '../../../spec/world';
import { amount, fact, weights, type Fact } from './fact';
import { holdingFacts } from './holdings';

const { main, further, slight } = weights;

function waitFacts({ request }: Thread): Fact[] {
  const who = request.child ? 'one child' : request.group ? 'a group' : 'any child';
  const kinds = [request.stopped && 'stops', request.continued && 'continues', !request.exited && 'no ends'];
  return [
    fact(`sleeps in ${request.call}`, further, 'waits'),
    fact(`sleeps for ${who}`, further, 'waits'),
    ...(request.noWait ? [fact('sleeps with WNOWAIT', further, 'waits')] : []),
    ...kinds.flatMap((kind) => (kind ? fact(`sleeps for ${kind}`, slight, 'waits') : [])),
  ];
}

function threadFacts(process: Process): (Fact | false)[] {
  const threads = process.threads.filter(({ exists }) => exists);
  const asleep = threads.filter(({ blockedIn }) => blockedIn !== null);
  return [
    threads.length > 1 && fact('has a second thread', main, 'threads'),
    threads.length > 2 && fact('has a third thread', further, 'threads'),
    threads[0]?.index > 0 && fact('has lost its first thread', main, 'threads'),
    asleep.length > 1 && fact(`has ${amount(asleep.length)} sleeping threads`, further, 'waits'),
    asleep.some(({ index }) => index > 0) && fact('sleeps in a later thread', further, 'waits'),
    ...asleep.flatMap((thread) =>
      thread.blockedIn === 'wait'
        ? [fact('sleeps in a wait', main, 'waits'), ...waitFacts(thread)]
        : fact(`sleeps in ${thread.blockedIn}`, main / 2, 'life'),
    ),
    threads.some((each) => each.cleanupHandler) && fact('has a cleanup handler', further, 'effects'),
    threads.some((each) => each.destructor) && fact('has a destructor', further, 'effects'),
  ];
}

function signalFacts(process: Process): (Fact | false)[] {
  const threads = process.threads.filter(({ exists }) => exists);
  const about = (verb: string, signal: Signal): Fact =>
    fact(
      `${verb} ${signal}`,
      signal === 'SIGCHLD' ? main / 2 : signal === 'SIGHUP' ? further : slight,
      signal,
    );
  const blocked = [...new Set(threads.flatMap(({ mask }) => [...mask]))];
  return [
    !process.caught.isEmpty && fact('has a handler', main),
    !process.pending.isEmpty && fact('has a signal pending', main),
    ...[...process.caught].map((signal) => about('catches', signal)),
    ...[...process.ignored].map((signal) => about('ignores', signal)),
    ...[...process.pending].map((signal) => about('has pending', signal)),
    ...blocked.map((signal) =>
      about(threads.every(({ mask }) => mask.has(signal)) ? 'blocks' : 'partly blocks', signal),
    ),
    !process.interrupting.isEmpty && fact('has a handler that interrupts', further, 'waits'),
    process.noChildWait && fact('has SA_NOCLDWAIT', main / 2, 'SIGCHLD'),
    process.noChildStop && fact('has SA_NOCLDSTOP', further, 'SIGCHLD'),
  ];
}

function groupFacts(world: World, process: Process): (Fact | false)[] {
  const { group, session, parent } = process;
  const terminal = world.terminals.find((each) => each.session === session);
  const others = world.membersOf(group!).filter((member) => member !== process);
  const links = [process, ...others].filter((member) => world.rules.linksGroup(world, member)).length;
  const isJob = group !== session;
  return [
    session === process && fact('leads a session', main, 'groups'),
    isJob && group === process && fact('leads a job', main, 'groups'),
    group !== process && group !== parent!.group && fact("is outside its parent's group", main / 2, 'groups'),
    isJob && fact(`is in a job with ${amount(Math.min(links, 2))} link`, further, 'groups'),
    isJob && fact(`shares its job with ${amount(others.length)}`, further, 'groups'),
    isJob && others.some(({ life }) => life === 'stopped') && fact('is in a stopped job', further, 'groups'),
    isJob &&
      others.some(({ life }) => life === 'zombie') &&
      fact('is in a job with a zombie', further, 'groups'),
    group!.group !== group && fact('is in a group without its leader', further, 'groups'),
    group !== process &&
      world.membersOf(process).length > 0 &&
      fact('has left a group that has its ID', main, 'groups'),
    terminal?.foreground === group && others.length > 0 && fact('shares the foreground', further, 'groups'),
    session!.life !== 'running' && fact('has no running session leader', further, 'groups'),
    terminal?.session === process && fact('controls a terminal', main, 'groups'),
    terminal !== undefined &&
      fact(`is in the ${terminal.foreground === group ? 'fore' : 'back'}ground`, main / 2, 'groups'),
  ];
}

function familyFacts(world: World, process: Process): (Fact | false)[] {
  const children = world.childrenOf(process);
  const siblings =
    process.parent === world.init ? [] : world.childrenOf(process.parent!).filter((each) => each !== process);
  const counted = (life: string): Fact | false => {
    const count = children.filter((child) => child.life === life).length;
    return (
      count > 0 &&
      fact(
        `has ${amount(count)} ${life} child${count > 1 ? 'ren' : ''}`,
        count > 1 ? further : main,
        'children',
      )
    );
  };
  return [
    ...['running', 'stopped', 'zombie'].map(counted),
    children.length > 1 && fact('has more than one child', main, 'children'),
    children.some(({ status }) => status.kind === 'continued') &&
      fact('has a continued child', further, 'children'),
    children.some(({ group }) => group !== process.group) &&
      fact('has a child in another group', further, 'groups'),
    children.some(({ session }) => session !== process.session) &&
      fact('has a child in another session', further, 'groups'),
    children.some((child) => world.childrenOf(child).length > 0) &&
      fact('has a grandchild', further, 'children'),
    siblings.length > 0 && fact('has a sibling', main),
    ...siblings.map(({ life, index }) =>
      fact(`has ${index < process.index ? 'an older' : 'a younger'} ${life} sibling`, further, 'children'),
    ),
    process.parent === world.init && fact('is a child of init', main),
    process.subreaper && fact('is a subreaper', main, 'waits'),
  ];
}

/** The facts that hold in the world's present state. Only these kinds of resource are looked at. */
export function factsOf(world: World, process: Process, kinds: readonly ResourceKind[]): Fact[] {
  const { life, status } = process;
  if (life === 'gone') return [fact('is gone', main, 'life')];
  const { kind, signal } = status;
  const facts = [
    life !== 'running' && fact(life === 'zombie' ? 'is a zombie' : `is ${life}`, main, 'life'),
    kind !== 'none' &&
      fact(
        `has the status ${kind}${signal ? ` by ${signal}` : ''}`,
        kind === 'continued' ? main : further,
        'life',
      ),
    life === 'stopped' && kind === 'none' && fact('has a stop that was collected', further, 'life'),
    process.hasExeced && fact('has called exec', main, 'life'),
    process.ownTime.burns > 0 && fact('has used processor time', main, 'life'),
    process.childTime.burns > 0 && fact('has reaped a busy child', main, 'children'),
    process.atexit && fact('has an atexit function', further, 'effects'),
    process.atQuickExit && fact('has an at_quick_exit function', slight, 'effects'),
    process.buffered && fact('has buffered output', further, 'effects'),
    ...threadFacts(process),
    ...signalFacts(process),
    ...groupFacts(world, process),
    ...familyFacts(world, process),
    ...holdingFacts(world, process, kinds),
  ];
  return [...new Set(facts.filter((each) => each !== false))];
}
