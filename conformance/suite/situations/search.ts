/** Finds a cheap script for each situation that it can reach, by editing the scripts that it has. */
import { withinEffort } from '../../../model/oracle/judge';
import { pick, type Choose } from '../../../model/random/draw';
import { edits, simpler } from './edits';
import { merged } from './merge';
import { plainest, type Example, type Script } from './script';
import type { Event } from './event';
import type { Fact } from './fact';
import { aloneWeight, eachSituation, weightOf, type Trial, type Trials } from './situations';

/** A situation, with the cheapest script known to meet it. */
export interface Target extends Example {
  readonly key: number;
  readonly weight: number;
  readonly event: Omit<Event, 'facts'>;
  readonly fact?: Fact;
  readonly cost: number;
  readonly needs: number;
}

export const mostCalls = 14;

/** Lists by name. Each list is drawn from equally, so that a rare topic gets its turn. */
class Pools<T> {
  private readonly lists: T[][] = [];
  private readonly byName = new Map<string, T[]>();

  add(name: string, item: T): void {
    if (!this.byName.has(name)) this.byName.set(name, (this.lists[this.lists.length] = []));
    this.byName.get(name)!.push(item);
  }

  draw(choose: Choose): T | undefined {
    return this.lists.length === 0 ? undefined : pick(pick(this.lists, choose), choose);
  }
}

export class Search {
  readonly targets = new Map<number, Target>();
  private readonly ends = new Pools<number>();
  private readonly calls = new Pools<number>();
  private readonly pairs = new Pools<number>();
  /** The events that are paired with facts, and for each kind of event the cheapest script in which a fact holds. */
  private readonly paired = new Pools<number>();
  private readonly byFact = new Map<string, { facts: Fact[]; cheapest: Map<Fact, Target> }>();
  private readonly noted = new WeakSet<Trial>();

  constructor(
    readonly trials: Trials,
    private readonly choose: Choose,
  ) {
    this.try(plainest.script);
  }

  /** One more script. At first there is little to merge. */
  step(mayMerge: boolean): void {
    const { choose } = this;
    const way = mayMerge ? choose(10) : 0;
    if (way >= 5) return this.seekPair();
    const example = this.draw();
    this.try(way === 4 ? merged(example, this.draw(), choose) : this.edited(example));
  }

  edited({ script, subject }: Example): Script {
    const { choose } = this;
    for (let count = 1 + Number(choose(3) === 0); count > 0 && script.length > 0; count--)
      script = pick(edits, choose)({ script, subject }, choose);
    return script;
  }

  private draw(): Target {
    const { ends, calls, pairs, choose } = this;
    return this.targets.get(pick([ends, ends, calls, pairs], choose).draw(choose) ?? calls.draw(choose)!)!;
  }

  /** Merges the script of an event with that of a fact with which it has not been met. */
  private seekPair(): void {
    const { choose } = this;
    for (let attempt = 0; attempt < 200; attempt++) {
      const alone = this.targets.get(this.paired.draw(choose)!)!;
      const { facts = [], cheapest } = this.byFact.get(alone.event.kind) ?? {};
      const fact = pick(facts, choose);
      if (fact === undefined || choose(100) >= 100 * weightOf(alone.event, fact)) continue;
      const [known, other] = [this.targets.get(alone.key + fact.id), cheapest!.get(fact)!];
      if (known !== undefined && (known.needs & ~(alone.needs | other.needs)) === 0) continue;
      return void this.try(merged(alone, other, choose, true));
    }
  }

  /** Runs the script, and keeps it for each situation that it meets more cheaply than any before. */
  try(script: Script): Trial | null {
    const trial = this.trials.of(script);
    if (trial === null || trial.length > mostCalls) return null;
    const events = withinEffort(() => trial.eventsAs(true));
    if (events === undefined) return null;
    if (this.noted.has(trial)) return trial;
    this.noted.add(trial);
    const { cost, needs, moment } = trial;
    const kept = moment.script;
    let isWorthShrinking = false;
    eachSituation(events, false, (key, weight, whole, fact) => {
      const known = this.targets.get(key);
      if (known !== undefined && known.cost <= cost) return;
      const { facts: _facts, ...event } = whole;
      const target = {
        key,
        weight: known?.weight ?? weight,
        event,
        fact,
        script: kept,
        subject: event.subject,
        cost,
        needs,
      };
      this.targets.set(key, target);
      if (known === undefined) this.list(target);
      isWorthShrinking = fact === undefined || this.isCheapestFor(fact, target) || isWorthShrinking;
    });
    if (isWorthShrinking) for (const less of simpler(kept)) this.try(less);
    return trial;
  }

  private list({ key, weight, event: { kind, text, topics, weight: paired } }: Target): void {
    if (weight !== aloneWeight) return weight >= 0.5 ? this.pairs.add(kind, key) : undefined;
    if (kind === 'call') this.calls.add(text.split(' ')[0], key);
    else this.ends.add(kind === 'end' ? `${topics}` : kind, key);
    if (paired > 0) this.paired.add(kind === 'end' && paired >= 1 ? `main ${key % 3}` : kind, key);
  }

  private isCheapestFor(fact: Fact, target: Target): boolean {
    const { kind } = target.event;
    if (!this.byFact.has(kind)) this.byFact.set(kind, { facts: [], cheapest: new Map() });
    const { facts, cheapest } = this.byFact.get(kind)!;
    const known = cheapest.get(fact);
    if (known === undefined) facts.push(fact);
    if (known !== undefined && known.cost <= target.cost) return false;
    cheapest.set(fact, target);
    return true;
  }
}
