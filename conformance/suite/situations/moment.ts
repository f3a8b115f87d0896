/** A run after some calls, with the facts about each process: those that hold, and those of its past. */
import { resourceOf } from '../../../traces/actions';
import type { Call } from '../../../traces/trace';
import { isAlive } from '../../../spec/state';
import { signals, type ResourceKind, type Signal } from '../../../spec/vocabulary';
import type { Run } from '../../../model/oracle/run';
import { fact, retelling, weights, type Fact } from './fact';
import { factsOf } from './facts';

/** What every state agrees on about one process. */
export interface Portrait {
  readonly life?: string;
  readonly isAlive?: boolean;
  readonly parent?: string;
  readonly group?: string;
  readonly asleepIn?: string;
  readonly pending: readonly Signal[];
  readonly notPending: readonly Signal[];
  /** Its own, and none of its past. */
  readonly present: readonly Fact[];
  readonly inherited: readonly Fact[];
  readonly former: readonly Fact[];
  readonly adopted: boolean;
}

const isPassedOn = ({ topic }: Fact): boolean =>
  !['', 'life', 'groups', 'children', 'waits', 'threads'].includes(topic);
const asInherited = retelling('… from birth', (each) => each.weight / 2);
/** A stop leaves most behind in a kernel. What the relatives were like leaves nothing. */
const asFormer = retelling('no longer …', (each) => {
  if (each.text === 'is stopped') return weights.main;
  return each.topic !== '' && (each.weight >= weights.main || isPassedOn(each)) ? each.weight / 8 : 0;
});

const agreed = <T>(values: readonly T[]): T | undefined =>
  values.every((each) => each === values[0]) ? values[0] : undefined;

const common = <T>(lists: readonly (readonly T[])[]): readonly T[] =>
  lists.reduce((shared, list) => shared.filter((item) => list.includes(item)));

export class Moment {
  readonly kinds: readonly ResourceKind[];
  private readonly portraits = new Map<string, Portrait>();

  constructor(
    readonly run: Run,
    readonly earlier: Moment | null = null,
    /** The last line's; the run also has the observations after them. */
    readonly calls: readonly Call[] = [],
  ) {
    this.kinds = [
      ...new Set([...(earlier?.kinds ?? []), ...calls.flatMap((call) => resourceOf(call)?.kind ?? [])]),
    ];
  }

  get script(): Call[][] {
    return this.earlier === null ? [] : [...this.earlier.script, [...this.calls]];
  }

  portrait(name: string): Portrait {
    let portrait = this.portraits.get(name);
    if (portrait === undefined) this.portraits.set(name, (portrait = this.draw(name)));
    return portrait;
  }

  facts(name: string): Fact[] {
    const { present, inherited, former, adopted } = this.portrait(name);
    const adoption = adopted ? [fact('was adopted', weights.main, 'life')] : [];
    return [...present, ...asInherited(inherited), ...asFormer(former), ...adoption];
  }

  private draw(name: string): Portrait {
    const { world, names } = this.run.observed;
    const process = names.process(name);
    const before = this.earlier?.run.threads.includes(name) ? this.earlier.portrait(name) : undefined;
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
