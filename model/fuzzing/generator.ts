/** Draws the next call of a run. Each run has a focus, since a few calls at a time reach further than all at once. */
import fc from 'fast-check';
import { processOf } from '../../traces/actions';
import type { Action, Call } from '../../traces/trace';
import { introducerOf, traitsOf } from '../../traces/traits';
import { isAlive, type Process } from '../../spec/state';
import type { Variant } from '../../spec/variant';
import {
  callNames,
  calls,
  families,
  fatalSignals,
  signals,
  type CallDeclaration,
  type CallName,
  type Family,
  type Signal,
} from '../../spec/vocabulary';
import { ObservedWorld } from '../oracle/observed-world';
import { drawCall, everyCall, everyPattern, pick, type Choose, type Scope } from '../random/draw';
import type { ScriptLine } from '../replay/scripts';
import { isAvailable } from '../semantics/patterns';
import type { RunNames } from './run-names';

export interface Focus {
  readonly families: readonly Family[];
  readonly signals: readonly Signal[];
  /** The place of the process that makes, and is sent, the most. Its end then has many consequences. */
  readonly favourite: number;
}

/** The rules of a termination deal with these families all the time, and with the others only in passing. */
const central: Family[] = ['handlers', 'groups', 'groups', 'waitid', 'threads', 'subreaper', 'terminal'];

export const focuses: fc.Arbitrary<Focus> = fc.record({
  families: fc
    .tuple(fc.subarray(central, { maxLength: 3 }), fc.subarray<Family>([...families], { maxLength: 4 }))
    .map((lists) => lists.flat()),
  signals: fc
    .tuple(
      fc.subarray<Signal>(['SIGCHLD', 'SIGSTOP']),
      fc.subarray([...signals], { minLength: 1, maxLength: 3 }),
    )
    .map((lists) => lists.flat()),
  favourite: fc.nat(59),
});

/** More of the same: the families and signals that these lines use already. */
export function focusOf(lines: readonly ScriptLine[], other: Focus): Focus {
  const made = lines.map(({ actions }) => actions[0]);
  const own = made
    .flatMap((call) => traitsOf(call).family!)
    .filter((family) => family !== 'processes' && family !== 'signals');
  const named = signals.filter((signal) => made.some(({ args }) => args.includes(signal)));
  return { ...other, families: own.length > 0 ? own : other.families, signals: [...named, ...other.signals] };
}

/** Any call of the focus, one of this name, one that ends a process, one that may block, or one by which the favourite builds up its state. */
export type Wanted = CallName | 'any' | 'ending' | 'sleeper' | 'builder';

const weightOf = ({ family, modelOnly }: CallDeclaration): number =>
  modelOnly ? 1 : 2 + 2 * central.filter((each) => each === family).length;

export class CallGenerator {
  /** The calls of each family, and those that every run makes, by what they are for. */
  private readonly byFamily: ReadonlyMap<Family, readonly CallName[]>;
  private readonly basics: Record<'forks' | 'ends' | 'sends' | 'asks', readonly CallName[]>;
  /** A call with many forms is listed several times. */
  private readonly builders: readonly CallName[];
  private lastFamily: Family = 'processes';
  private readonly interned = new Map<string, Call | undefined>();

  constructor(
    private readonly variant: Variant,
    private readonly observed: ObservedWorld,
    /** Numbers that the model's source mentions. */
    private readonly constants: readonly number[] = [],
  ) {
    const usable = callNames.filter((name) => everyPattern(name).some((call) => isAvailable(call, variant)));
    this.byFamily = new Map(
      families.map((family) => [family, usable.filter((name) => calls[name].family === family)]),
    );
    const core = (test: (declaration: CallDeclaration) => unknown): CallName[] =>
      this.byFamily.get('processes')!.filter((name) => test(calls[name]));
    this.builders = usable
      .filter((name) => calls[name].result === 'ok')
      .flatMap((name) =>
        Array<CallName>(Math.round(Math.sqrt(everyPattern(name, 1).length) * weightOf(calls[name]))).fill(
          name,
        ),
      );
    this.basics = {
      forks: core(({ result }) => result === 'ok'),
      ends: core(({ ends }) => ends),
      sends: this.byFamily.get('signals')!,
      asks: core(({ result, ends }) => result !== 'ok' && !ends),
    };
  }

  hasCaller(names: RunNames): boolean {
    return this.callers(names).length > 0;
  }

  draw(names: RunNames, focus: Focus, what: Wanted, choose: Choose): Call | undefined {
    const callers = this.callers(names);
    const from = this.callsFor(what, names, focus, choose);
    if (from.length === 0 || callers.length === 0) return undefined;
    const favourite = names.processes[focus.favourite % names.processes.length];
    const favourites = callers.filter((actor) => processOf(actor) === favourite);
    const actor = pick(
      favourites.length > 0 && choose(8) < (what === 'builder' ? 7 : 3) ? favourites : callers,
      choose,
    );
    const usual = what === 'ending' ? fatalSignals : what === 'builder' ? signals : focus.signals;
    const drawn = pick(from, choose);
    // A call on a pipe may be of another family than the one that makes pipes.
    const lacksPipe = calls[drawn].parameters[0] === 'pipes' && names.usable('pipes').length === 0;
    const name = lacksPipe ? introducerOf('pipe') : drawn;
    this.lastFamily = calls[drawn].family;
    return this.intern(
      drawCall(name, this.scopeOf(actor, names, { ...focus, signals: usual }, choose), choose),
    );
  }

  private callers(names: RunNames): string[] {
    return names.actors.filter((actor) => this.observed.canCall(this.observed.names.thread(actor)));
  }

  private callsFor(what: Wanted, names: RunNames, focus: Focus, choose: Choose): readonly CallName[] {
    const { forks, ends, sends, asks } = this.basics;
    if (what === 'ending') return pick([ends, sends], choose);
    if (what === 'sleeper')
      return [...focus.families, ...focus.families, 'processes' as const].flatMap((family) =>
        this.byFamily.get(family)!.filter((name) => calls[name].blocks),
      );
    // Many calls need another of their family first.
    if (what === 'builder') return choose(4) === 0 ? this.byFamily.get(this.lastFamily)! : this.builders;
    if (what !== 'any') return [what];
    // Runs with few processes test little.
    if (choose(names.processes.length ** 2 + 8) < 2) return forks;
    const own = focus.families.length === 0 ? asks : this.byFamily.get(pick(focus.families, choose))!;
    return choose(5) < 3 ? own : pick([ends, sends, sends, asks], choose);
  }

  /** Every call that can be made now, of the families that these are in and of those that ask about processes. */
  *continuations(names: RunNames, made: readonly Action[]): Generator<Call> {
    const inPlay = new Set<Family>([
      'processes',
      'signals',
      'handlers',
      'groups',
      'waitid',
      ...made.map((call) => traitsOf(call).family!),
    ]);
    for (const actor of this.callers(names)) {
      const scope = names.scopeOf(actor, this.observed);
      for (const name of [...inPlay].flatMap((family) => this.byFamily.get(family)!)) {
        // More flags ask for more, and so show what fewer would.
        const isPlain = ({ args }: Call): boolean =>
          args.length <= calls[name].parameters.length + 1 ||
          args.length >= calls[name].parameters.length + calls[name].flags!.length - 1;
        yield* everyCall(name, scope)
          .filter(isPlain)
          .flatMap((call) => this.intern(call) ?? []);
      }
    }
  }

  /** An oracle binds each call once, and knows it by its object. */
  intern(call: Call | undefined): Call | undefined {
    if (call === undefined) return undefined;
    const key = `${call.actor} ${call.name} ${call.args}`;
    if (!this.interned.has(key)) this.interned.set(key, isAvailable(call, this.variant) ? call : undefined);
    return this.interned.get(key);
  }

  /** Most calls succeed only on the caller, a child of it or a group that exists, so those are preferred. */
  private scopeOf(actor: string, names: RunNames, focus: Focus, choose: Choose): Scope {
    const { processes } = this.observed.world;
    const caller = this.observed.names.thread(actor).owner;
    const where = (test: (process: Process) => boolean): readonly string[] => {
      const found = names.processes.filter((_, at) => test(processes[at + 1]));
      return found.length === 0 || choose(8) === 0 ? names.processes : found;
    };
    return {
      actor,
      get processes() {
        return where(
          pick<(process: Process) => boolean>(
            [
              (other) => other === caller,
              ({ parent }) => parent === caller,
              ({ parent }) => parent === caller,
              isAlive,
              ({ index }) => index === (focus.favourite % names.processes.length) + 1,
            ],
            choose,
          ),
        );
      },
      get groups() {
        return where((group) => processes.some((member) => member.group === group));
      },
      get signals() {
        return choose(6) === 0 ? signals : focus.signals;
      },
      fresh: (kind) => names.fresh(kind, actor),
      resources: (kind) => names.usable(kind),
      numbers: (declared) =>
        pick(
          [
            () => declared.slice(0, 3),
            () => declared.slice(0, 5),
            () => declared,
            () => [...declared, ...this.constants, choose(256), -choose(4), choose(1 << 16) << choose(17)],
          ],
          choose,
        )(),
    };
  }
}
