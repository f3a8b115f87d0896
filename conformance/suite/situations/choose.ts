/** Builds tests one at a time, each from a situation that none meets yet and as many others as fit in with it. */
import { withinEffort } from '../../../model/oracle/judge';
import type { Choose } from '../../../model/random/choices';
import { merged } from '../../../model/random/merge';
import { callAndLook, emptyRun } from '../../../model/random/settled';
import type { ScriptLine } from '../../../model/replay/scripts';
import { withQuestions } from '../questions';
import type { Event } from './event';
import { eventsOf } from './events';
import { Moment } from './moment';
import { shorter, type Search, type Situation } from './search';
import { aloneWeight, eachSituation } from './situations';
import { rareNeeds, type Trial } from './trials';

export interface Chosen {
  readonly lines: readonly ScriptLine[];
  /** What it was built for. */
  readonly situation: Situation;
}

/** A call is added to a test only if the situations that it meets are worth this much. */
const callPrice = 0.25;
/** With a user's model the oracle tries every order of steps. No line of a test may then need more states than this. */
const mostStatesUnreduced = 1500;

/** Tests are built in this order, the highest first. They may run out among the calls with several flags. */
function rank({ weight, event }: Situation): number {
  if (weight !== aloneWeight) return weight;
  if (event.kind !== 'call') return 2;
  return event.combinesFlags ? 0.9 : 0.95;
}

export class Chooser {
  readonly chosen: Chosen[] = [];
  readonly met = new Set<number>();

  private open: Situation[] = [];

  constructor(
    private readonly search: Search,
    private readonly choose: Choose,
    /** How many scripts are tried for each test. */
    private readonly attempts: number,
  ) {}

  /** Counts the situations that a tour meets. False if it is too large for the oracle. */
  keep(lines: readonly ScriptLine[]): boolean {
    const trial = this.search.trials.of(lines);
    return trial !== null && withinEffort(() => trial.eventsAs(true)) !== undefined && this.credit(trial);
  }

  /** Gives whether anything is left to meet. */
  addTest(): boolean {
    if (this.chosen.length % 100 === 0 || this.open.length === 0) this.listOpen();

    const seed = this.nextSeed();
    if (seed === undefined) return this.open.length > 0 || this.listOpen() > 0;
    const { situation, trial: plain } = seed;
    const trial = [this.grown(situation, plain), plain].find((each) => this.credit(each));
    if (trial !== undefined) this.chosen.push({ lines: trial.moment.lines, situation });
    else this.search.situations.delete(situation.key);
    return true;
  }

  /** Lists the situations that no test meets, with the heaviest last. Those of equal weight are shuffled. */
  private listOpen(): number {
    const lots = [...this.search.situations.values()]
      .filter(({ key }) => !this.met.has(key))
      .map((situation) => ({ situation, lot: this.choose(2 ** 20) }));
    this.open = lots
      .sort((one, other) => rank(one.situation) - rank(other.situation) || one.lot - other.lot)
      .map(({ situation }) => situation);
    return this.open.length;
  }

  private nextSeed(): { situation: Situation; trial: Trial } | undefined {
    for (let next; (next = this.open.pop()) !== undefined;) {
      const situation = this.search.situations.get(next.key);
      if (situation !== undefined && !this.met.has(situation.key))
        return { situation, trial: this.search.try(situation.lines)! };
    }
    return undefined;
  }

  /** Draws one of the heavier unmet situations that could share a test with this one. */
  private partnerOf({ needs, event }: Situation): Situation | undefined {
    for (let attempt = 0; attempt < 60; attempt++) {
      const other = this.open.at(-1 - this.choose(Math.min(this.open.length, 300 << this.choose(7)) || 1));
      if (other === undefined || this.met.has(other.key) || ((other.needs ^ needs) & rareNeeds) !== 0)
        continue;
      if (attempt > 40 || (other.event.kind === 'call') === (event.kind === 'call')) return other;
    }
    return undefined;
  }

  private grown(situation: Situation, plain: Trial): Trial {
    const { search, choose } = this;
    let best = { trial: plain, ...this.weigh(plain, situation)! };
    const attempt = (lines: readonly ScriptLine[]): boolean => {
      const trial = search.try(lines);
      const weighed = trial && this.weigh(trial, situation);
      if (!weighed || weighed.worth <= best.worth) return false;
      best = { trial, ...weighed };
      return true;
    };
    for (let count = 0; count < this.attempts; count++) {
      const example = { lines: best.trial.moment.lines, subject: best.subject };
      const partner = choose(4) > 0 ? this.partnerOf(situation) : undefined;
      if (partner === undefined) attempt(search.edited(example));
      else if (choose(2)) attempt(merged(example, partner, choose, choose(2) === 1));
      else attempt(merged(partner, example, choose, choose(2) === 1));
    }
    while (shorter(best.trial.moment.lines).some(attempt));
    return best.trial;
  }

  private counts(key: number, needs: number): boolean {
    return !this.met.has(key) && this.needsLittle(key, needs);
  }

  private needsLittle(key: number, needs: number): boolean {
    return key < 0 || (needs & rareNeeds & ~(this.search.situations.get(key)?.needs ?? needs)) === 0;
  }

  /** The worth of the unmet situations that the script meets, less its cost. Undefined if it misses the one that it is for. */
  private weigh(trial: Trial, situation: Situation): { worth: number; subject: string } | undefined {
    if ((trial.needs & rareNeeds & ~situation.needs) !== 0) return undefined;
    const counted = new Set<number>();
    let subject: string | undefined;
    let worth = -callPrice * trial.cost;
    eachSituation(trial.eventsAs(true), true, (key, weight, event) => {
      if (key === situation.key) subject = event.subject;
      if (counted.has(key) || !this.counts(key, trial.needs)) return;
      counted.add(key);
      worth += Math.min(weight, 3);
    });
    return subject === undefined ? undefined : { worth, subject };
  }

  /** Counts the situations that the test meets, in its closing questions too. False if it is too large for the oracle. */
  private credit(trial: Trial): boolean {
    const { moment } = trial;
    const start = emptyRun(moment.run.variant, { partialOrder: false, mostStates: mostStatesUnreduced });
    const events = withinEffort((): Event[] => {
      const earlier = moment.lines
        .slice(0, -1)
        .reduce((run, { actions }) => callAndLook(run, ...actions)!, start);
      const run = callAndLook(earlier, ...moment.calls)!;
      const asked = withQuestions(earlier, run).since(run);
      return asked.flatMap(({ actions: [action], previous }, at) => {
        if (action.kind !== 'call') return [];
        const next = asked.findIndex(({ actions }, place) => place > at && actions[0].kind === 'call');
        return eventsOf(
          new Moment(asked.at(next < 0 ? -1 : next - 1)!, new Moment(previous!, moment), [action]),
          false,
        );
      });
    });
    if (events === undefined) return false;
    eachSituation([...trial.eventsAs(true), ...events], true, (key) => {
      if (this.needsLittle(key, trial.needs)) this.met.add(key);
    });
    return true;
  }
}
