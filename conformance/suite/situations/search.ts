/** Finds a cheap script for each situation that it can reach, by editing the scripts that it has. */
import { withinEffort } from '../../../model/oracle/judge';
import { smallDeletions } from '../../../counterexamples/simplifications';
import { lineOf, processesIn } from '../../../traces/edits';
import { actionsOf } from '../../../traces/trace';
import { ScriptArbitrary, type Plan } from '../../../model/random/arbitrary';
import { pick, type Choose } from '../../../model/random/choices';
import { editsWeighted } from '../../../model/random/edits';
import { merged, type Example } from '../../../model/random/merge';
import type { ScriptLine } from '../../../model/replay/scripts';
import type { Event } from './event';
import type { Fact } from './fact';
import { aloneWeight, eachSituation, weightOf } from './situations';
import type { Trial, Trials } from './trials';

/** A situation, with the cheapest script known to meet it. */
export interface Situation extends Example {
  readonly key: number;
  readonly weight: number;
  readonly event: Omit<Event, 'facts'>;
  readonly fact?: Fact;
  readonly cost: number;
  readonly needs: number;
}

const mostCalls = 14;

// prettier-ignore
const edit = editsWeighted({
  insert: 7, insertSetup: 2, insertBlocking: 1, append: 4, appendEnding: 1, replaceEnding: 2, remove: 1, move: 1,
  redraw: 3, repeat: 1, delegate: 1, twinProcess: 1, twinResource: 1, interpose: 1, race: 1,
});

/** Each of these has one line or one flag less. */
export const shorter = (lines: ScriptLine[]): ScriptLine[][] =>
  [...smallDeletions({ mode: 'settled', lines })].map((trace) => trace.lines);

/** Each topic is drawn equally often, so that a rare one gets its turn. */
class ByTopic<T> {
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
  readonly situations = new Map<number, Situation>();
  private readonly ends = new ByTopic<number>();
  private readonly calls = new ByTopic<number>();
  private readonly pairs = new ByTopic<number>();
  /** The events that are paired with facts, and for each kind of event the cheapest script in which a fact holds. */
  private readonly paired = new ByTopic<number>();
  private readonly byFact = new Map<string, { facts: Fact[]; cheapest: Map<Fact, Situation> }>();
  private readonly noted = new WeakSet<Trial>();
  private edits = 0;

  constructor(
    readonly trials: Trials,
    private readonly choose: Choose,
    private readonly seed: number,
  ) {
    this.try([lineOf('A fork B')]);
  }

  /** Tries one more script. Early in the search there is little to merge. */
  step(mayMerge: boolean): void {
    const { choose } = this;
    const way = mayMerge ? choose(10) : 0;
    if (way >= 5) return this.seekPair();
    const example = this.draw();
    this.try(way === 4 ? merged(example, this.draw(), choose) : this.edited(example));
  }

  /** Makes one edit, and sometimes more. Most new calls are of the families that the script has already. */
  edited({ lines, subject }: Example): ScriptLine[] {
    const script = { mode: 'settled' as const, lines: [...lines] };
    const plan = (choose: Choose): Plan<Trial> => {
      const focus = this.trials.calls.focus(choose, choose(3) > 0 ? actionsOf(script) : []);
      const own = processesIn(script).indexOf(subject);
      return {
        pieces: edit(lines, choose),
        focus: own >= 0 && choose(4) > 0 ? { ...focus, favourite: own } : focus,
      };
    };
    const edited = new ScriptArbitrary(this.trials, { plan }).nth(this.seed, this.edits++).lines;
    return this.choose(4) === 0 ? this.edited({ lines: edited, subject }) : edited;
  }

  private draw(): Situation {
    const { ends, calls, pairs, choose } = this;
    return this.situations.get(pick([ends, ends, calls, pairs], choose).draw(choose) ?? calls.draw(choose)!)!;
  }

  /** Merges the script of an event with the script of a fact that has not been met together with it. */
  private seekPair(): void {
    const { choose } = this;
    for (let attempt = 0; attempt < 200; attempt++) {
      const alone = this.situations.get(this.paired.draw(choose)!)!;
      const { facts = [], cheapest } = this.byFact.get(alone.event.kind) ?? {};
      const fact = pick(facts, choose);
      if (fact === undefined || choose(100) >= 100 * weightOf(alone.event, fact)) continue;
      const [known, other] = [this.situations.get(alone.key + fact.id), cheapest!.get(fact)!];
      if (known !== undefined && (known.needs & ~(alone.needs | other.needs)) === 0) continue;
      return void this.try(merged(alone, other, choose, true));
    }
  }

  /** Runs the script, and keeps it for each situation that it meets more cheaply than any before. */
  try(lines: readonly ScriptLine[]): Trial | null {
    const trial = this.trials.of(lines);
    if (trial === null || trial.length > mostCalls) return null;
    const events = withinEffort(() => trial.eventsAs(true));
    if (events === undefined) return null;
    if (this.noted.has(trial)) return trial;
    this.noted.add(trial);
    const { cost, needs, moment } = trial;
    const kept = moment.lines;
    let isWorthShrinking = false;
    eachSituation(events, false, (key, weight, whole, fact) => {
      const known = this.situations.get(key);
      if (known !== undefined && known.cost <= cost) return;
      const { facts: _facts, ...event } = whole;
      const situation = {
        key,
        weight: known?.weight ?? weight,
        event,
        fact,
        lines: kept,
        subject: event.subject,
        cost,
        needs,
      };
      this.situations.set(key, situation);
      if (known === undefined) this.list(situation);
      isWorthShrinking = fact === undefined || this.isCheapestFor(fact, situation) || isWorthShrinking;
    });
    if (isWorthShrinking) for (const less of shorter(kept)) this.try(less);
    return trial;
  }

  private list({ key, weight, event: { kind, text, topics, weight: paired } }: Situation): void {
    if (weight !== aloneWeight) return weight >= 0.5 ? this.pairs.add(kind, key) : undefined;
    if (kind === 'call') this.calls.add(text.split(' ')[0], key);
    else this.ends.add(kind === 'end' ? `${topics}` : kind, key);
    if (paired > 0) this.paired.add(kind === 'end' && paired >= 1 ? `main ${key % 3}` : kind, key);
  }

  private isCheapestFor(fact: Fact, situation: Situation): boolean {
    const { kind } = situation.event;
    if (!this.byFact.has(kind)) this.byFact.set(kind, { facts: [], cheapest: new Map() });
    const { facts, cheapest } = this.byFact.get(kind)!;
    const known = cheapest.get(fact);
    if (known === undefined) facts.push(fact);
    if (known !== undefined && known.cost <= situation.cost) return false;
    cheapest.set(fact, situation);
    return true;
  }
}
