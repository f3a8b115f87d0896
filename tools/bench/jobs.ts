/** A translation of jobs.pml for our engine, to compare that with SPIN. It models job control with an atomic exit. */
import type { System } from '../../model/engine/system';
import { oneOf, reference } from '../../spec/declare/fields';
import { Store } from '../../spec/declare/store';
import { plainSystem, type Action } from './guarded';

interface Process {
  readonly index: number;
  life: 'free' | 'running' | 'stopped' | 'zombie';
  /** Null stands for the system process. */
  parent: Process | null;
  group: Process | null;
  session: Process | null;
}

const fields = {
  life: oneOf('free', 'running', 'stopped', 'zombie'),
  parent: reference('processes'),
  group: reference('processes'),
  session: reference('processes'),
};

const isLive = (process: Process): boolean => process.life === 'running' || process.life === 'stopped';

export function jobControl(count: number): System<Action> {
  const store = new Store({ tables: { processes: fields }, sizes: { processes: count } });
  const processes = store.rows<Process>('processes');

  function isGroup(group: Process): boolean {
    for (const member of processes) if (member.group === group) return true;
    return false;
  }

  function firstUnused(): Process | null {
    slots: for (const slot of processes) {
      if (slot.life !== 'free') continue;
      for (const member of processes) if (member.group === slot || member.session === slot) continue slots;
      return slot;
    }
    return null;
  }

  /** Sets of groups are bit masks here, as they are in jobs.pml. */
  function groupsInSession(session: Process | null): number {
    let groups = 0;
    for (const member of processes) if (member.session === session) groups |= 1 << member.group!.index;
    return groups;
  }

  function linkedGroups(): number {
    let groups = 0;
    for (const member of processes) {
      const { parent, group } = member;
      if (parent === null || !isLive(member)) continue;
      if (parent.group !== group && parent.session === member.session) groups |= 1 << group!.index;
    }
    return groups;
  }

  function terminate(first: Process): void {
    for (let doomed = 1 << first.index; doomed !== 0;) {
      const dying = processes[31 - Math.clz32(doomed & -doomed)];
      doomed ^= 1 << dying.index;
      const before = linkedGroups();
      for (const child of processes) if (child.parent === dying) child.parent = null;
      dying.life = 'zombie';
      if (before === 0) continue;
      let halted = 0;
      for (const member of processes) if (member.life === 'stopped') halted |= 1 << member.group!.index;
      const orphaned = before & ~linkedGroups() & halted;
      if (orphaned === 0) continue;
      for (const member of processes) {
        if (!isLive(member) || (orphaned & (1 << member.group!.index)) === 0) continue;
        member.life = 'running';
        doomed |= 1 << member.index;
      }
    }
  }

  const actions = processes.map((process) => ({
    fork: processes.map((child) => () => {
      child.life = 'running';
      child.parent = process;
      child.group = process.group;
      child.session = process.session;
    }),
    setpgid: processes.map((group) => () => void (process.group = group)),
    setsid: () => void (process.group = process.session = process),
    stop: () => void (process.life = 'stopped'),
    resume: () => void (process.life = 'running'),
    exit: () => terminate(process),
    reap() {
      process.life = 'free';
      process.parent = process.group = process.session = null;
    },
  }));

  function enabled(into: Action[]): number {
    const unused = firstUnused();
    let total = 0;
    for (const process of processes) {
      const { life, parent } = process;
      const own = actions[process.index];
      if (life === 'stopped') into[total++] = own.resume;
      if (life === 'zombie' && (parent === null || parent.life === 'running')) into[total++] = own.reap;
      if (life !== 'running') continue;
      if (unused !== null) into[total++] = own.fork[unused.index];
      if (process.session !== process) {
        const joinable =
          (groupsInSession(process.session) | (1 << process.index)) & ~(1 << process.group!.index);
        for (const group of processes)
          if (joinable & (1 << group.index)) into[total++] = own.setpgid[group.index];
        if (!isGroup(process)) into[total++] = own.setsid;
      }
      into[total++] = own.stop;
      into[total++] = own.exit;
    }
    return total;
  }

  function parentsLive(): boolean {
    for (const { parent } of processes) if (parent !== null && !isLive(parent)) return false;
    return true;
  }

  const [first] = processes;
  first.life = 'running';
  first.group = first.session = first;
  return plainSystem(store, { table: 'processes', first: 0 }, enabled, parentsLive);
}
