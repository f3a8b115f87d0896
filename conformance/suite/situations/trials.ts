/** Runs the scripts of the search, and says what each needs and costs. */
import { formatAction } from '../../../traces/format';
import { signatureOf, type Call } from '../../../traces/trace';
import { needsOf, traitsOf } from '../../../traces/traits';
import type { CallSource, View } from '../../../model/random/calls';
import { underNewRoot } from '../../../model/random/edits';
import type { Bounds } from '../../../model/random/names';
import { Script, type Executor } from '../../../model/random/script';
import { SettledRuns } from '../../../model/random/settled';
import type { ScriptLine } from '../../../model/replay/scripts';
import { posix } from '../../../spec/profiles';
import { Variant } from '../../../spec/variant';
import { features, type Feature } from '../../../spec/vocabulary';
import type { Event } from './event';
import { eventsOf } from './events';
import { Moment } from './moment';

/** One selection serves both editions, so it is made with the calls of both. */
class EveryEdition extends Variant {
  override includes(): boolean {
    return true;
  }
}

/** A script's needs are bits: one for each feature that a kernel may lack, and one for each of these. */
const otherNeeds = ['a model', 'an edition', 'a race'] as const;
const bitOf = (need: Feature | (typeof otherNeeds)[number]): number =>
  1 << [...features, ...otherNeeds].indexOf(need);

/** What small kernels most often lack. A situation is met only by a test that needs no more of these than it must. */
export const rareNeeds = (
  ['threads', 'subreaper', 'terminal', 'job-control', 'groups', 'async-io', ...otherNeeds] as const
).reduce((bits, need) => bits | bitOf(need), 0);

const bitsIn = (bits: number): number => (bits === 0 ? 0 : 1 + bitsIn(bits & (bits - 1)));

/** A script that has been run. */
export class Trial {
  readonly next = new Map<string, Trial | undefined>();
  readonly needs: number;
  /** In calls. A feature that a kernel may lack adds to it, and so does a value that a known deviation may spoil. */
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

  /** With `isLast`, the events of its last line include those that only the closing questions would show. */
  eventsAs(isLast: boolean): Event[] {
    if (this.earlier === null) return [];
    const own = (this.events[Number(isLast)] ??= eventsOf(this.moment, isLast));
    return [...this.earlier.eventsAs(false), ...own];
  }
}

/** So many trials are kept, since most scripts begin as an earlier one did. */
const mostTrials = 20_000;

export class Trials implements Executor<Trial> {
  private readonly runs = new SettledRuns(new EveryEdition([posix]), { mostOpen: 6 });
  readonly calls: CallSource = this.runs.calls;
  readonly bounds: Bounds = this.runs.bounds;
  private root = new Trial(new Moment(this.runs.initial), null);
  private count = 0;

  get initial(): Trial {
    if (this.count > mostTrials) [this.root, this.count] = [new Trial(this.root.moment, null), 0];
    return this.root;
  }

  /** Passes over the lines that not every system can run. Null if no thread is left to ask what happened. */
  of(lines: readonly ScriptLine[], mayAddRoot = true): Trial | null {
    const script = Script.empty(this).rewritten(lines);
    if (script.length === 0) return null;
    if (script.state.moment.run.callers.length > 0) return script.state;
    return mayAddRoot ? this.of(underNewRoot(script.lines), false) : null;
  }

  after({ state: trial }: Script<Trial>, line: ScriptLine): Trial | undefined {
    const text = line.actions.map(formatAction).join();
    if (!trial.next.has(text)) {
      this.count++;
      // Only the last line may be a race.
      const run =
        trial.moment.calls.length > 1 ? undefined : this.runs.after({ state: trial.moment.run }, line);
      trial.next.set(text, run && new Trial(new Moment(run, trial.moment, line.actions as Call[]), trial));
    }
    return trial.next.get(text);
  }

  view({ state, names }: Script<Trial>): View {
    return this.runs.view({ state: state.moment.run, names });
  }
}
