/** A situation is an event, alone or with one fact, or a consequence of termination with two. */
import { withinEffort } from '../../../model/oracle/judge';
import { formatAction } from '../../../traces/format';
import { signatureOf, type Call } from '../../../traces/trace';
import { needsOf, traitsOf } from '../../../traces/traits';
import { posix } from '../../../spec/profiles';
import { Variant } from '../../../spec/variant';
import { features, type Feature } from '../../../spec/vocabulary';
import { emptyRun, callAndLook } from '../survey';
import { normalised, underNewRoot, type Script } from './script';
import type { Event } from './event';
import { eventsOf } from './events';
import { weights, type Fact } from './fact';
import { Moment } from './moment';

/** One selection serves both editions, so it is made with the calls of both. */
class EveryEdition extends Variant {
  override includes(): boolean {
    return true;
  }
}

/** A bit for each feature that a kernel may lack, and then these. */
const otherNeeds = ['a model', 'an edition', 'a race'] as const;
const bitOf = (need: Feature | (typeof otherNeeds)[number]): number =>
  1 << [...features, ...otherNeeds].indexOf(need);

/** What small kernels most often lack. A situation is met only by a test that needs no more of these than it must. */
export const rareNeeds = (
  ['threads', 'subreaper', 'terminal', 'job-control', 'groups', 'async-io', ...otherNeeds] as const
).reduce((bits, need) => bits | bitOf(need), 0);

export const bitsIn = (bits: number): number => (bits === 0 ? 0 : 1 + bitsIn(bits & (bits - 1)));

/** A script as far as it can be run, with what is known of it so far. */
export class Trial {
  readonly next = new Map<string, Trial | null>();
  readonly needs: number;
  /** In calls. What a kernel may lack, and a value that a known deviation may spoil, count as some more. */
  readonly cost: number;
  readonly length: number;
  private readonly oddities: number;
  private readonly events: [Event[]?, Event[]?] = [];

  constructor(
    readonly moment: Moment,
    private readonly earlier: Trial | null,
  ) {
    const { calls } = moment;
    const needs = calls.flatMap((call) => [
      ...needsOf(call).map(bitOf),
      signatureOf(call).modelOnly ? bitOf('a model') : 0,
      signatureOf(call).edition ? bitOf('an edition') : 0,
      calls.length > 1 ? bitOf('a race') : 0,
    ]);
    const oddityOf = (call: Call): number => {
      const { ends, values = [], plainer, parameters = [] } = traitsOf(call);
      const isOdd = ends === 'process' && Number(call.args[0]) !== values[0];
      return Number(isOdd) + (call.args.length - parameters.length) / 3 + Number(plainer !== undefined) / 8;
    };
    this.needs = needs.reduce((bits, bit) => bits | bit, earlier?.needs ?? 0);
    this.length = (earlier?.length ?? 0) + calls.length;
    this.oddities = calls.reduce((sum, call) => sum + oddityOf(call), earlier?.oddities ?? 0);
    this.cost =
      this.length +
      3 * bitsIn(this.needs & rareNeeds) +
      (bitsIn(this.needs) + this.oddities) / 2 +
      Number(moment.run.states.length > 1);
  }

  eventsAs(isLast: boolean): Event[] {
    if (this.earlier === null) return [];
    const own = (this.events[Number(isLast)] ??= eventsOf(this.moment, isLast));
    return [...this.earlier.eventsAs(false), ...own];
  }
}

/** So many trials are kept, since most scripts begin as an earlier one did. */
const mostTrials = 20_000;
/** Where more is open than this, few lines have an arrow. */
const mostStates = 6;

export class Trials {
  private readonly start = emptyRun(new EveryEdition([posix]), { mostStates: 400 });
  private root = this.newRoot();
  private count = 0;

  /** Passes over the lines that not every system can run. Null if nobody is left to ask. */
  of(script: Script, mayAddRoot = true): Trial | null {
    if (this.count > mostTrials) [this.root, this.count] = [this.newRoot(), 0];
    const lines = normalised(script);
    if (lines === null) return null;
    const trial = lines.reduce((last, line) => this.after(last, line) ?? last, this.root);
    if (trial === this.root || trial.moment.script.slice(0, -1).some((line) => line.length > 1)) return null;
    // Names may have gaps, or be missing, after a line was passed over.
    if (trial.length < lines.flat().length) return this.of(trial.moment.script, mayAddRoot);
    if (trial.moment.run.callers.length > 0) return trial;
    return mayAddRoot ? this.of(underNewRoot(lines), false) : null;
  }

  private newRoot(): Trial {
    return new Trial(new Moment(this.start), null);
  }

  private after(trial: Trial, line: readonly Call[]): Trial | null {
    const text = line.map(formatAction).join();
    let next = trial.next.get(text);
    if (next === undefined) {
      this.count++;
      const run = withinEffort(() => callAndLook(trial.moment.run, ...line));
      next =
        run && run.states.length <= mostStates ? new Trial(new Moment(run, trial.moment, line), trial) : null;
      trial.next.set(text, next);
    }
    return next;
  }
}

const eventIds = new Map<string, number>();
const mostFacts = 2 ** 13;
export const aloneWeight = 8;
const tripleWeight = 0.06;

/** Lighter pairs are not worth a line of a test. */
const leastWeight = 0.05;

export function weightOf(event: Pick<Event, 'weight' | 'topics'>, fact: Fact): number {
  const isRelated = fact.topic !== '' && event.topics.includes(fact.topic);
  const related = isRelated ? Math.min(4 * event.weight, 0.7) * Math.min(1, 3 * fact.weight) : 0;
  return Math.max(event.weight * fact.weight, related);
}

/** Calls `visit` for each situation. A callback, since there are hundreds, and most are only looked up. */
export function eachSituation(
  events: readonly Event[],
  withTriples: boolean,
  visit: (key: number, weight: number, event: Event, first?: Fact, second?: Fact) => void,
): void {
  for (const event of events) {
    if (!eventIds.has(event.text)) eventIds.set(event.text, eventIds.size);
    const base = eventIds.get(event.text)! * mostFacts;
    visit(base, aloneWeight, event);
    for (const fact of event.facts) {
      const weight = weightOf(event, fact);
      if (weight >= leastWeight) visit(base + fact.id, weight, event, fact);
    }
    if (!withTriples || event.kind !== 'end' || event.weight < weights.main) continue;
    const main = event.facts.filter(({ weight }) => weight >= weights.main);
    for (const first of main) {
      for (const second of main)
        if (first.id < second.id)
          visit(-((base + first.id) * mostFacts + second.id), tripleWeight, event, first, second);
    }
  }
}
