/** What a test waits for after a line: each effect that the oracle says the line has. */
import { processOf } from '../../language/actions';
import { formatSet, membersIn, noResult } from '../../language/results';
import { logOf, threadLogOf } from '../../model/oracle/logs';
import { visibleLife } from '../../model/oracle/observations';
import type { State } from '../../model/oracle/oracle';
import type { Reading } from '../../model/oracle/reading';
import { isAlive, type Process } from '../../spec/state';
import type { Names } from './names';
import { quoted } from './text';

/** For each thing to look at, such as `state B`, the values that it has in some state. */
type Facts = Map<string, Set<string>>;

export const anyOf = (values: Iterable<string>): string => quoted([...new Set(values)].sort().join(' | '));

/** No program can see that `_exit` closed a stream. */
export function visibleEffects(effects: string): string {
  return formatSet(
    membersIn({ kind: 'observation', name: 'effects', args: [] }, effects).filter(
      (effect) => effect !== 'fclose',
    ),
  );
}

export class Settling {
  constructor(
    private readonly reading: Reading,
    private readonly names: Names,
  ) {}

  /** Statements that wait until the system has gone from one set of states to the other. */
  between(before: readonly State[], after: readonly State[], signalled: boolean): string[] {
    const [old, facts] = [this.factsOf(before), this.factsOf(after)];
    const looks = [...facts.keys()].filter((key) => /^(state|result|signals|siginfo|effects) /.test(key));
    const changed = looks.filter((key) => anyOf(facts.get(key)!) !== anyOf(old.get(key) ?? []));
    const isOpen = (key: string): boolean => facts.get(key)!.size > 1;
    const only = (key: string, from = facts): string =>
      from.get(key)?.size === 1 ? [...from.get(key)!][0] : '';
    const open = (signalled ? looks : changed).some(isOpen);
    const blocked = looks.some((key) => key.startsWith('result ') && facts.get(key)!.has('blocks'));

    const waits: string[] = [];
    let grace = signalled && blocked ? 'GRACE_MS' : '';
    for (const key of changed) {
      const [look, name] = key.split(' ');
      const [who, value] = [this.names.actor(name), only(key)];
      const isNew = look === 'state' ? only(key, old) === 'gone' || !old.has(key) : !old.has(key);
      // A birth needs no wait, since the next line begins with a sign of life from everybody.
      if (isNew && ['running', 'none', 'blocks'].includes(value)) continue;
      if (look === 'result' && isNew) continue;
      const parent = only(`parent ${name}`, old);
      const orphaned = name !== 'A' && !['running', 'stopped'].includes(only(`state ${parent}`));
      if (value === 'gone' && look === 'state' && orphaned) waits.push(`await_reaped(${who});`);
      else waits.push(`await(${look}, ${who}, ${anyOf(facts.get(key)!)});`);
      if (look !== 'state' || value === 'running') continue;
      const witness = only(`witness ${name}`);
      if (witness) {
        const change = value === 'zombie' ? 'WEXITED' : 'WSTOPPED';
        waits.push(`await_status(${this.names.actor(witness)}, ${who}, ${change});`);
      }
      // Termination may go on after status is there, and a stop sends its SIGCHLD later.
      if (!witness && value !== 'gone' && !open) grace = 'LONG_GRACE_MS';
      else if (!grace && (only(key, old) !== 'zombie' || value !== 'gone')) grace = 'GRACE_MS';
    }
    return [...(open ? ['grace(LONG_GRACE_MS);'] : []), ...waits, ...(grace ? [`grace(${grace});`] : [])];
  }

  private factsOf(states: readonly State[]): Facts {
    const { names: nameTable, world, stepper } = this.reading.oracle;
    const facts: Facts = new Map();
    const note = (key: string, value: string): unknown =>
      facts.set(key, (facts.get(key) ?? new Set()).add(value));
    for (const state of states) {
      world.store.load(state);
      for (const name of this.names.processes.filter((each) => nameTable.knows(each))) {
        const process = nameTable.process(name);
        const log = logOf(process);
        note(`state ${name}`, visibleLife(process));
        note(`parent ${name}`, String(process.parent));
        note(`witness ${name}`, this.witnessOf(process));
        note(`signals ${name}`, formatSet(log.handled));
        note(`siginfo ${name}`, stepper.texts.textOf(log.siginfo));
        note(`effects ${name}`, visibleEffects(formatSet(log.effects)));
        for (const thread of process.threads) {
          const { awaiting, result } = threadLogOf(thread);
          const told = thread.blockedIn ? 'blocks' : result === 0 ? noResult : stepper.texts.textOf(result);
          if (awaiting) note(`result ${nameTable.threadName(thread)}`, told);
        }
      }
    }
    return facts;
  }

  /** A thread of the parent that is free to look at this process's status, if looking changes nothing. */
  private witnessOf({ parent, life, status }: Process): string {
    const { names: nameTable, world } = this.reading.oracle;
    const hasStatus = life === 'zombie' || (life === 'stopped' && status.kind === 'stopped');
    if (!hasStatus || !parent || !isAlive(parent) || parent.life === 'stopped') return '';
    if (parent.pending.has('SIGCHLD') && world.variant.options['waitid-sigchld'].includes('cleared'))
      return '';
    const free = parent.threads.find((thread) => thread.exists && thread.blockedIn === null);
    const name = free ? nameTable.threadName(free) : '';
    return this.names.processes.includes(processOf(name)) ? name : '';
  }
}
