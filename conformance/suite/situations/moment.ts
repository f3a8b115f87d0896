/** A run after some calls, with the facts about each process: those that hold, and those of its past. */
import { resourceOf } from '../../../traces/actions';
import type { Call } from '../../../traces/trace';
import { isAlive } from '../../../spec/state';
import { signals, type ResourceKind, type Signal } from '../../../spec/vocabulary';
import type { Run } from '../../../model/oracle/run';
import { fact, rephrasing, weights, type Fact } from './fact';
import { factsOf } from './facts';

/** What every state agrees on about one process. */
export interface ProcessSummary {
  readonly life?: string;
  readonly isAlive?: boolean;
  readonly parent?: string;
  readonly group?: string;
  readonly asleepIn?: string;
  readonly pending: readonly Signal[];
  readonly notPending: readonly Signal[];
  /** The facts that hold now. Some have held since its birth, and others held only earlier. */
  readonly present: readonly Fact[];
  readonly inherited: readonly Fact[];
  readonly former: readonly Fact[];
  readonly adopted: boolean;
}

const isPassedOn = ({ topic }: Fact): boolean =>
  !['', 'life', 'groups', 'children', 'waits', 'threads'].includes(topic);
const asInherited = rephrasing('… from birth', (each) => each.weight / 2);
/** Of past facts, a stop is the most likely to leave something stale in a kernel. Facts about relatives leave nothing. */
const asFormer = rephrasing('no longer …', (each) => {
  if (each.text === 'is stopped') return weights.main;
  return each.topic !== '' && (each.weight >= weights.main || isPassedOn(each)) ? each.weight / 8 : 0;
});

const agreed = <T>(values: readonly T[]): T | undefined =>
  values.every((each) => each === values[0]) ? values[0] : undefined;

const common = <T>(lists: readonly (readonly T[])[]): readonly T[] =>
  lists.reduce((shared, list) => shared.filter((item) => list.includes(item)));

export class Moment {
  readonly kinds: readonly ResourceKind[];
  private readonly summaries = new Map<string, ProcessSummary>();

  constructor(
    readonly run: Run,
    readonly earlier: Moment | null = null,
    /** The calls of the last line. The run also has the observations after them. */
    readonly calls: readonly Call[] = [],
  ) {
    this.kinds = [
      ...new Set([...(earlier?.kinds ?? []), ...calls.flatMap((call) => resourceOf(call)?.kind ?? [])]),
    ];
  }

  get lines(): { actions: Call[] }[] {
    return this.earlier === null ? [] : [...this.earlier.lines, { actions: [...this.calls] }];
  }

  summary(name: string): ProcessSummary {
    let summary = this.summaries.get(name);
    if (summary === undefined) this.summaries.set(name, (summary = this.summarise(name)));
    return summary;
  }

  facts(name: string): Fact[] {
    const { present, inherited, former, adopted } = this.summary(name);
    const adoption = adopted ? [fact('was adopted', weights.main, 'life')] : [];
    return [...present, ...asInherited(inherited), ...asFormer(former), ...adoption];
  }

  private summarise(name: string): ProcessSummary {
    const { world, names } = this.run.observed;
    const process = names.process(name);
    const before = this.earlier?.run.threads.includes(name) ? this.earlier.summary(name) : undefined;
    const seen = this.run.inEachState(() => ({
      life: process.life,
      isAlive: isAlive(process),
      parent: process.parent?.toString(),
      group: process.group?.toString(),
      asleepIn: process.threads.find(({ blockedIn }) => blockedIn !== null)?.blockedIn ?? undefined,
      pending: [...process.pending],
      facts: factsOf(world, process, this.kinds),
    }));
    const present = common(seen.map(({ facts }) => facts));
    const parent = agreed(seen.map((each) => each.parent));
    const lost = before === undefined ? [] : [...before.former, ...before.present];
    return {
      life: agreed(seen.map(({ life }) => life)),
      isAlive: agreed(seen.map((each) => each.isAlive)),
      parent,
      group: agreed(seen.map(({ group }) => group)),
      asleepIn: agreed(seen.map(({ asleepIn }) => asleepIn)),
      pending: common(seen.map(({ pending }) => pending)),
      notPending: signals.filter((signal) => !seen.some(({ pending }) => pending.includes(signal))),
      present,
      inherited: before ? common([before.inherited, present]) : present.filter(isPassedOn),
      former: [...new Set(lost.filter((each) => !seen.some(({ facts }) => facts.includes(each))))],
      adopted: before !== undefined && (before.adopted || (parent !== undefined && parent !== before.parent)),
    };
  }
}
