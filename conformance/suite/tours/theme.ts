/** The calls that one tour draws from: one family, a few circumstances, and the births and ends of processes. */
import { resourceNames } from '../../../model/oracle/room';
import { nthProcessName, nthThreadName, processOf, resourcesOf } from '../../../traces/actions';
import type { Call } from '../../../traces/trace';
import { introducerOf, namesIntroduced, needsOf } from '../../../traces/traits';
import { drawCall, pick, type Choose, type Scope } from '../../../model/random/draw';
import { isAlive } from '../../../spec/state';
import {
  callNames,
  calls,
  families,
  type CallName,
  type Family,
  type Feature,
  type Signal,
} from '../../../spec/vocabulary';
import type { Run } from '../../../model/oracle/run';
import { actionsIn } from '../answers';
import { room } from '../survey';

/** A tour has many lines, and one that a system lacks would lose them all. */
const usable = callNames.filter((name) => !calls[name].modelOnly && !calls[name].edition);
const membersOf = (family: Feature): CallName[] => usable.filter((name) => calls[name].family === family);

/** A family whose calls bear on each other gets more tours than the one that any family gets. */
// prettier-ignore
const shares: Partial<Record<Family, number>> = {
  groups: 8, terminal: 8, handlers: 6, pipes: 5, semaphores: 4, waitid: 3, threads: 3, exec: 2, processes: 2,
  signals: 2, subreaper: 2, 'record-locks': 2, mutexes: 2, times: 2, 'exit-handlers': 2,
};
export const turns = families.flatMap((family) =>
  membersOf(family).length === 0 ? [] : Array<Family>(shares[family] ?? 1).fill(family),
);

/** What bears on calls of every family, with the tours in a hundred that have it. */
// prettier-ignore
const circumstances: [Feature, number][] = [
  ['job-control', 45], ['handlers', 40], ['threads', 30], ['exec', 30], ['groups', 10], ['abnormal', 5],
];
/** These do little without the other. */
const companions: Partial<Record<Family, Feature>> = { terminal: 'groups', groups: 'job-control' };
/** The signal that a family generates. */
const ownSignals: Partial<Record<Family, Signal>> = {
  pipes: 'SIGPIPE',
  groups: 'SIGHUP',
  terminal: 'SIGHUP',
};

export interface Menu {
  readonly names: readonly CallName[];
  readonly signals: readonly Signal[];
}

const [core, senders] = [membersOf('processes'), membersOf('signals')];
export const births: Menu = { names: [introducerOf('process')], signals: [] };
const ends: Menu = {
  names: [...core.filter((name) => calls[name].ends), ...senders, ...senders],
  signals: ['SIGKILL', 'SIGTERM'],
};
const waits: Menu = { names: core.filter((name) => calls[name].result === 'report'), signals: [] };
const stops: Menu = { names: senders, signals: ['SIGSTOP', 'SIGSTOP', 'SIGTSTP', 'SIGCONT', 'SIGCONT'] };

export class Theme {
  readonly beside: readonly Feature[];
  /** One that is listed again is drawn more often. */
  readonly menus: readonly Menu[];
  /** Among few processes, calls meet more often. */
  private readonly mostAlive: number;

  constructor(
    readonly family: Family,
    private readonly choose: Choose,
  ) {
    const drawn = circumstances.flatMap(([feature, share]) => (choose(100) < share ? feature : []));
    this.beside = [...new Set([companions[family] ?? [], drawn].flat())].filter((each) => each !== family);
    const mayStop = this.beside.includes('job-control');
    const signal =
      ownSignals[family] ?? pick<Signal>(['SIGCHLD', 'SIGTERM', mayStop ? 'SIGTSTP' : 'SIGTERM'], choose);
    const menuOf = (feature: Feature): Menu =>
      feature === 'handlers'
        ? { names: [...membersOf(feature), ...senders], signals: [signal] }
        : { names: membersOf(feature), signals: mayStop ? [signal, 'SIGSTOP', 'SIGCONT'] : [signal] };
    const menusBeside = (feature: Feature): Menu[] => {
      const menu = feature === 'job-control' ? stops : menuOf(feature);
      if (feature !== 'threads') return membersOf(feature).length === 1 ? [menu] : [menu, menu];
      // What a thread registers bears only on what else runs at an end.
      const names = menu.names.filter((name) => !calls[name].registers || family === 'exit-handlers');
      return [{ ...menu, names: [introducerOf('thread'), ...names] }];
    };
    const own = Array<Menu>(Math.min(6, 2 * membersOf(family).length)).fill(menuOf(family));
    this.menus = [...own, ...this.beside.flatMap(menusBeside), births, ends, waits];
    this.mostAlive = [family, ...this.beside].some((each) => each === 'groups' || each === 'subreaper')
      ? 4
      : 3;
  }

  /** Gives a function, since many calls are drawn from one state. */
  callsAfter(run: Run): (menu: Menu) => Call | undefined {
    const { choose } = this;
    const { names } = run.observed;
    const made = actionsIn(run);
    const [pipes, known] = [namesIntroduced(made, 'pipe'), resourcesOf(made)];
    const [{ present, alive }] = run.inEachState(() => ({
      present: run.processes.filter((name) => names.process(name).life !== 'gone'),
      alive: run.processes.filter((name) => isAlive(names.process(name))).length,
    }));
    const hasRoom = run.processes.length < room.processes && alive < this.mostAlive;
    const scopeOf = (actor: string, signals: readonly Signal[]): Scope => {
      const threads = run.threads.filter((name) => processOf(name) === processOf(actor)).length;
      const fresh = {
        process: hasRoom ? [nthProcessName(run.processes.length)] : [],
        thread: threads < room.threads ? [nthThreadName(threads - 1)] : [],
        pipe: resourceNames.pipes.slice(pipes.length, 2).slice(0, 1),
      };
      return {
        actor,
        processes: present,
        groups: run.processes,
        signals,
        fresh: (kind) => fresh[kind],
        resources: (kind) => {
          const [first, second] = resourceNames[kind];
          if (kind === 'pipes') return [...pipes, ...pipes.slice(0, 1)];
          return known.has(kind) ? [first, first, first, second] : [first];
        },
        // The odd values are left to the short tests.
        numbers: (values) => values.slice(0, 3),
      };
    };
    // A flag or a signal must not make the tour need more than its theme does.
    const features = [this.family, ...this.beside, 'signals'];
    const isWithin = (call: Call): boolean => needsOf(call).every((need) => features.includes(need));
    return (menu) => {
      const call = drawCall(
        pick(menu.names, choose),
        scopeOf(pick(run.callers, choose), menu.signals),
        choose,
      );
      if (call === undefined || isWithin(call)) return call;
      const plain = { ...call, args: call.args.slice(0, calls[call.name].parameters.length) };
      const flags = call.args
        .slice(plain.args.length)
        .filter((flag) => isWithin({ ...plain, args: [...plain.args, flag] }));
      return isWithin(plain) ? { ...plain, args: [...plain.args, ...flags] } : undefined;
    };
  }
}
