/** Builds tests one at a time, each from a situation that none meets yet and as many others as fit in with it. */
import { withinEffort } from '../../../model/oracle/judge';
import type { Choose } from '../../../model/random/draw';
import { withQuestions } from '../questions';
import { emptyRun, callAndLook } from '../survey';
import { simpler } from './edits';
import { merged } from './merge';
import type { Script } from './script';
import type { Event } from './event';
import { eventsOf } from './events';
import { Moment } from './moment';
import type { Search, Target } from './search';
import { aloneWeight, eachSituation, rareNeeds, type Trial } from './situations';

export interface Chosen {
  readonly script: Script;
  /** What it was built for. */
  readonly target: Target;
}

/** A call must bring in this much to be added. */
const callPrice = 0.25;
/** A judge with a user's model takes every order of steps, and must stay quick. */
const mostStatesUnreduced = 1500;

export class Chooser {
  readonly chosen: Chosen[] = [];
  readonly met = new Set<number>();

  private open: Target[] = [];

  constructor(
    private readonly search: Search,
    private readonly choose: Choose,
    /** How many scripts are tried for each test. */
    private readonly attempts: number,
  ) {}

  /** Counts what a test that was built elsewhere meets. False if it is too much for a judge. */
  keep(script: Script): boolean {
    const trial = this.search.trials.of(script);
    return trial !== null && withinEffort(() => trial.eventsAs(true)) !== undefined && this.credit(trial);
  }

  /** Gives whether anything is left to meet. */
  addTest(): boolean {
    if (this.chosen.length % 100 === 0 || this.open.length === 0) this.listOpen();

    const seed = this.nextSeed();
    if (seed === undefined) return this.open.length > 0 || this.listOpen() > 0;
    const { target, trial: plain } = seed;
    const trial = [this.grown(target, plain), plain].find((each) => this.credit(each));
    if (trial !== undefined) this.chosen.push({ script: trial.moment.script, target });
    else this.search.targets.delete(target.key);
    return true;
  }

  /** The heaviest last; those of one weight in no order. */
  private listOpen(): number {
    const lots = [...this.search.targets.values()]
      .filter(({ key }) => !this.met.has(key))
      .map((target) => ({ target, lot: this.choose(2 ** 20) }));
    const rank = ({ weight, event }: Target): number =>
      weight === aloneWeight ? (event.kind === 'call' ? 0.9 : 2) : weight;
    this.open = lots
      .sort((one, other) => rank(one.target) - rank(other.target) || one.lot - other.lot)
      .map(({ target }) => target);
    return this.open.length;
  }

  private nextSeed(): { target: Target; trial: Trial } | undefined {
    for (let next; (next = this.open.pop()) !== undefined;) {
      const target = this.search.targets.get(next.key);
      if (target !== undefined && !this.met.has(target.key))
        return { target, trial: this.search.try(target.script)! };
    }
    return undefined;
  }

  /** One of the heavier open situations that could share a test with this one. */
  private partnerOf({ needs, event }: Target): Target | undefined {
    for (let attempt = 0; attempt < 60; attempt++) {
      const other = this.open.at(-1 - this.choose(Math.min(this.open.length, 300 << this.choose(7)) || 1));
      if (other === undefined || this.met.has(other.key) || ((other.needs ^ needs) & rareNeeds) !== 0)
        continue;
      if (attempt > 40 || (other.event.kind === 'call') === (event.kind === 'call')) return other;
    }
    return undefined;
  }

  private grown(target: Target, plain: Trial): Trial {
    const { search, choose } = this;
    let best = { trial: plain, ...this.weigh(plain, target)! };
    const attempt = (script: Script): boolean => {
      const trial = search.try(script);
      const weighed = trial && this.weigh(trial, target);
      if (!weighed || weighed.worth <= best.worth) return false;
      best = { trial, ...weighed };
      return true;
    };
    for (let count = 0; count < this.attempts; count++) {
      const example = { script: best.trial.moment.script, subject: best.subject };
      const partner = choose(4) > 0 ? this.partnerOf(target) : undefined;
      if (partner === undefined) attempt(search.edited(example));
      else if (choose(2)) attempt(merged(example, partner, choose, choose(2) === 1));
      else attempt(merged(partner, example, choose, choose(2) === 1));
    }
    while (simpler(best.trial.moment.script).some(attempt));
    return best.trial;
  }

  private counts(key: number, needs: number): boolean {
    return !this.met.has(key) && this.needsLittle(key, needs);
  }

  private needsLittle(key: number, needs: number): boolean {
    return key < 0 || (needs & rareNeeds & ~(this.search.targets.get(key)?.needs ?? needs)) === 0;
  }

  /** Undefined if it does not meet the situation that it is for. */
  private weigh(trial: Trial, target: Target): { worth: number; subject: string } | undefined {
    if ((trial.needs & rareNeeds & ~target.needs) !== 0) return undefined;
    const counted = new Set<number>();
    let subject: string | undefined;
    let worth = -callPrice * trial.cost;
    eachSituation(trial.eventsAs(true), true, (key, weight, event) => {
      if (key === target.key) subject = event.subject;
      if (counted.has(key) || !this.counts(key, trial.needs)) return;
      counted.add(key);
      worth += Math.min(weight, 3);
    });
    return subject === undefined ? undefined : { worth, subject };
  }

  /** Counts what the test meets, in its closing questions too. False if it is too much for a judge. */
  private credit(trial: Trial): boolean {
    const { moment } = trial;
    const start = emptyRun(moment.run.variant, { partialOrder: false, mostStates: mostStatesUnreduced });
    const events = withinEffort((): Event[] => {
      const earlier = moment.script.slice(0, -1).reduce((run, line) => callAndLook(run, ...line)!, start);
      const run = callAndLook(earlier, ...moment.script.at(-1)!)!;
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
