/** Draws the next call of a script from the vocabulary, so that it can be made and meets what is there already. */
import { processOf } from '../../traces/actions';
import type { Action, Call } from '../../traces/trace';
import { introducerOf } from '../../traces/traits';
import { isAlive, type Process } from '../../spec/state';
import {
  callNames,
  calls,
  families,
  fatalSignals,
  signals,
  type CallName,
  type Family,
  type Signal,
} from '../../spec/vocabulary';
import { pick, repeated, type Choose } from './choices';
import { drawCall, everyCall, everyPattern, mayCall, type Scope } from './draw';
import type { ScriptNames } from './names';

/** What the generator knows of the state after a script. */
export interface View {
  readonly names: ScriptNames;
  /** The threads that can make a call. */
  readonly callers: readonly string[];
  readonly alive: readonly string[];
  /** The parent of each of `names.processes`, unless that is init. */
  readonly parents: readonly (string | undefined)[];
  /** The groups that have members. */
  readonly groups: readonly string[];
}

/** Reads the state that the world is in. `slotOf` gives undefined for a name whose slot has been used again. */
export function viewOf(
  names: ScriptNames,
  callers: readonly string[],
  slotOf: (name: string) => Process | undefined,
): View {
  const slots = names.processes.map(slotOf);
  const where = (test: (process: Process) => boolean): string[] =>
    names.processes.filter((_, at) => slots[at] !== undefined && test(slots[at]));
  const groups = slots.map((process) => process?.group);
  return {
    names,
    callers,
    alive: where(isAlive),
    parents: slots.map((process) =>
      process?.parent ? names.processes[slots.indexOf(process.parent)] : undefined,
    ),
    groups: where((leader) => groups.includes(leader)),
  };
}

/** Calls to draw from. One that is listed again is drawn more often. */
export interface Pool {
  readonly names: readonly CallName[];
  /** The default is mostly the signals of the focus. */
  readonly signals?: readonly Signal[];
  /** The default is any thread that can make a call. */
  readonly caller?: string;
}

/** What one script is about. A few calls and signals at a time meet each other far more often than all would. */
export interface Focus {
  readonly pools: readonly Pool[];
  readonly signals: readonly Signal[];
  /** The position of the process that is named most often. Its end then has many consequences. */
  readonly favourite: number;
  admits?(call: Call): boolean;
}

/**
 * What is to be drawn. `any` is a call of the focus, and `blocking` one of those that can block. `setup` adds to
 * the favourite's state, and `ending` mostly ends it. A call stands for itself.
 */
export type Wanted = 'any' | 'blocking' | 'setup' | 'ending' | 'fork' | Pool | Call;

/** The rules of a termination deal with these families all the time, and with the others only in passing. */
const central: Family[] = ['handlers', 'groups', 'groups', 'waitid', 'threads', 'subreaper', 'terminal'];

const jobControl: Signal[] = ['SIGSTOP', 'SIGSTOP', 'SIGTSTP', 'SIGCONT', 'SIGCONT'];

/** Out of eight draws, in how many the favourite is the caller. */
const favouredShare = (wanted: Wanted): number => (wanted === 'setup' ? 7 : wanted === 'ending' ? 5 : 3);

const mostDraws = 8;

export class CallSource {
  /** These pools serve every focus. */
  readonly basics: Readonly<Record<'forks' | 'exits' | 'kills' | 'stops' | 'asks', Pool>>;
  private readonly byFamily: ReadonlyMap<Family, Pool>;
  private readonly setup: Pool;
  private readonly signals: readonly Signal[];
  private readonly interned = new Map<string, Call | undefined>();

  constructor(
    /** Whether a script may have the call, with these flags and signals. */
    private readonly admits: (call: Call) => boolean,
    /** Numbers to try now and then, besides the values that a call declares. */
    private readonly moreNumbers: (choose: Choose) => readonly number[] = () => [],
  ) {
    const forms = new Map(callNames.map((name) => [name, everyPattern(name).filter(admits)]));
    const usable = callNames.filter((name) => forms.get(name)!.length > 0);
    const words = new Set([...forms.values()].flat().flatMap(({ args }) => args));
    const where = (family: Family, test = (_name: CallName): unknown => true): Pool => ({
      names: usable.filter((name) => calls[name].family === family && test(name)),
    });
    // A call is drawn more often the more forms it has, and the more a termination has to do with it.
    const weightOf = (name: CallName): number =>
      Math.sqrt(forms.get(name)!.length) *
      (calls[name].modelOnly ? 1 : 2 + 2 * central.filter((each) => each === calls[name].family).length);
    const setup = usable.filter((name) => calls[name].result === 'ok');

    this.signals = signals.filter((signal) => words.has(signal) || (signal === 'SIGCHLD' && words.has('0')));
    this.byFamily = new Map(families.map((family) => [family, where(family)]));
    this.setup = {
      names: setup.flatMap((name) => repeated(Math.round(weightOf(name)), name)),
      signals: this.signals,
    };
    this.basics = {
      forks: where('processes', (name) => calls[name].result === 'ok'),
      exits: where('processes', (name) => calls[name].ends),
      kills: where('signals'),
      stops: { ...where('signals'), signals: jobControl.filter((signal) => words.has(signal)) },
      asks: where('processes', (name) => calls[name].result !== 'ok' && !calls[name].ends),
    };
  }

  poolOf(family: Family): Pool {
    return this.byFamily.get(family)!;
  }

  /** A random focus. Given some calls, it has their families and signals, and so leads to more of the same. */
  focus(choose: Choose, like: readonly Action[] = []): Focus {
    const some = <T>(items: readonly T[], least: number, most: number): T[] =>
      Array.from({ length: items.length && least + choose(most - least + 1) }, () => pick(items, choose));
    const has = (family: Family): boolean => this.poolOf(family).names.length > 0;
    const { exits, kills, stops, asks } = this.basics;
    const used = like
      .flatMap((action) => (action.kind === 'call' ? calls[action.name].family : []))
      .filter((family) => family !== 'processes' && family !== 'signals');
    const fewest = asks.names.length > 0 ? 0 : 1;
    const chosen =
      used.length > 0 ? used : [...some(central.filter(has), 0, 3), ...some(families.filter(has), fewest, 4)];
    // Groups do little without stopped processes, and a terminal does little without groups.
    const companions: Partial<Record<Family, Pool>> = { groups: stops, terminal: this.poolOf('groups') };
    const poolsOf = (family: Family): Pool[] => [
      ...repeated(5, this.poolOf(family)),
      companions[family] ?? this.poolOf(family),
    ];
    const own = chosen.length > 0 ? chosen.map(poolsOf) : [repeated(6, asks)];
    const isUsual = (signal: Signal): boolean => signal === 'SIGCHLD' || signal === 'SIGSTOP';
    const isNamed = (signal: Signal): boolean => like.some(({ args }) => args.includes(signal));
    return {
      pools: own.flatMap((pools) => [...pools, exits, kills, kills, asks]),
      signals: [
        ...this.signals.filter((signal) => isNamed(signal) || (isUsual(signal) && choose(2) === 0)),
        ...some(this.signals, 1, 3),
      ],
      favourite: choose(60),
    };
  }

  /** `last` is the line before. Gives undefined if no thread can make such a call. */
  draw(wanted: Wanted, view: View, focus: Focus, choose: Choose, last?: Action): Call | undefined {
    if (typeof wanted === 'object' && 'kind' in wanted) return wanted;
    const { names, callers } = view;
    const favourite = names.processes[focus.favourite % names.processes.length];
    const favourites = callers.filter((actor) => processOf(actor) === favourite);
    for (let draws = callers.length > 0 ? mostDraws : 0; draws > 0; draws--) {
      // Many calls set something up only together with another of their family.
      const goesOn = wanted === 'setup' && last?.kind === 'call' && choose(4) === 0;
      const pool = goesOn ? this.poolOf(calls[last.name].family) : this.poolFor(wanted, view, focus, choose);
      const drawn = pick(pool.names, choose);
      if (drawn === undefined) continue;
      // A call on a pipe may belong to another family than the call that makes pipes.
      const lacksPipe = calls[drawn].parameters[0] === 'pipes' && names.resources('pipes').length === 0;
      const isFavoured = choose(8) < favouredShare(wanted);
      const isVictim = isFavoured && wanted === 'ending' && !calls[drawn].ends;
      const usual = pick(isFavoured && !isVictim && favourites.length > 0 ? favourites : callers, choose);
      const actor = pool.caller !== undefined && callers.includes(pool.caller) ? pool.caller : usual;
      const scope = this.scopeOf(actor, view, {
        processes: isVictim ? [favourite] : likelyTargets(processOf(actor), favourite, view, choose),
        groups: choose(8) === 0 ? [] : view.groups,
        signals: pool.signals ?? (choose(6) === 0 ? this.signals : focus.signals),
        numbers: (declared) => {
          const count = pick([3, 5, declared.length, Infinity], choose);
          return count === Infinity ? [...declared, ...this.moreNumbers(choose)] : declared.slice(0, count);
        },
      });
      const call = this.intern(drawCall(lacksPipe ? introducerOf('pipe') : drawn, scope, choose));
      if (call !== undefined && (focus.admits?.(call) ?? true)) return call;
    }
    return undefined;
  }

  /** Every call that could come next: of the families of the calls `made`, and of those that concern processes. */
  *every(view: View, made: readonly Action[]): Generator<Call> {
    const used = made.flatMap((action) => (action.kind === 'call' ? calls[action.name].family : []));
    const inPlay = new Set<Family>(['processes', 'signals', 'handlers', 'groups', 'waitid', ...used]);
    const usual = {
      processes: [],
      groups: view.groups,
      signals,
      numbers: (all: readonly number[]) => all.slice(0, 2),
    };
    for (const actor of view.callers) {
      const scope = { ...this.scopeOf(actor, view, usual), resources: view.names.resources.bind(view.names) };
      for (const name of [...inPlay].flatMap((family) => this.poolOf(family).names)) {
        const { parameters, flags = [] } = calls[name];
        for (const call of everyCall(name, scope)) {
          // More flags ask for more, so the sets of flags in the middle would show nothing new.
          const count = call.args.length - parameters.length;
          const own = count <= 1 || count >= flags.length - 1 ? this.intern(call) : undefined;
          if (own !== undefined) yield own;
        }
      }
    }
  }

  /** Gives one object for equal calls, since a world binds each object once. Undefined if the call is not admitted. */
  intern(call: Call | undefined): Call | undefined {
    if (call === undefined) return undefined;
    const key = `${call.actor} ${call.name} ${call.args}`;
    if (!this.interned.has(key))
      this.interned.set(key, mayCall(call.name, call.actor) && this.admits(call) ? call : undefined);
    return this.interned.get(key);
  }

  private poolFor(wanted: Exclude<Wanted, Call>, { alive }: View, focus: Focus, choose: Choose): Pool {
    const { forks, exits, kills } = this.basics;
    switch (wanted) {
      case 'any':
        // A run with few processes tests little, so a small family tends to grow.
        return choose(alive.length ** 2 + 8) < 2 ? forks : pick(focus.pools, choose);
      case 'blocking':
        return { names: pick(focus.pools, choose).names.filter((name) => calls[name].blocks) };
      case 'setup':
        return this.setup;
      case 'ending':
        return choose(2) === 0
          ? exits
          : { ...kills, signals: this.signals.filter((signal) => fatalSignals.includes(signal)) };
      case 'fork':
        return forks;
      default:
        return wanted;
    }
  }

  /** An empty list of processes or groups stands for every process that the script has named. */
  private scopeOf(
    actor: string,
    { names }: View,
    preferred: Omit<Scope, 'actor' | 'fresh' | 'resources'>,
  ): Scope {
    const orAll = (some: readonly string[]): readonly string[] => (some.length > 0 ? some : names.processes);
    return {
      actor,
      processes: orAll(preferred.processes),
      groups: orAll(preferred.groups),
      signals: preferred.signals,
      numbers: preferred.numbers,
      fresh: (kind) => names.fresh(kind, actor),
      resources(kind) {
        const named = names.resources(kind);
        // A pipe must be created first. Any other resource exists from its first mention.
        return kind === 'pipes' ? named : [...named, ...named, ...names.nextResource(kind)];
      },
    };
  }
}

/** Most calls succeed only on the caller, on a child of it, or on a process that is alive. */
function likelyTargets(caller: string, favourite: string, view: View, choose: Choose): readonly string[] {
  if (choose(8) === 0) return [];
  const children = view.names.processes.filter((_, at) => view.parents[at] === caller);
  return pick([[caller], children, children, view.alive, [favourite]], choose);
}
