/** Builds one tour, line by line: each is the one that does most to show slips that no earlier tour has shown. */
import { withinEffort } from '../../../model/oracle/judge';
import { processOf } from '../../../traces/actions';
import { formatAction } from '../../../traces/format';
import type { Action, Call } from '../../../traces/trace';
import { pick, type Choose } from '../../../model/random/draw';
import { isAlive } from '../../../spec/state';
import type { Run } from '../../../model/oracle/run';
import { withQuestions } from '../questions';
import { observation, callAndLook } from '../survey';
import type { Ledger } from './ledger';
import { isIdle, markOf, type Mark } from './mark';
import { follow, spreads, type Shadow } from './shadow';
import { slipsOf } from './slips';
import { births, type Theme } from './theme';

const mostCalls = 24;
/** So many calls are drawn for each line, and tried on so many shadows. */
const [candidates, followed] = [24, 8];
/** What a line gains, as a share of what the slips are worth; and what it gains by filling a field that is seldom filled. */
const gains = { caught: 1, spread: 0.5, void: -0.3, made: 0.7, rare: 3 };
/** So many lines in a hundred are taken blindly, since the first steps to a rare state gain nothing. */
const blindShare = 25;
/** Where more is open than this, few lines have an arrow. */
const mostStates = 3;

export class Tour {
  readonly script: Action[] = [];

  private earlier: Run;
  private shadows: Shadow[] = [];
  private readonly past: Mark[] = [];
  private readonly atHand = new Set<number>();
  /** Mostly the first process stays, to wait and to ask. */
  private readonly keepsRoot: boolean;

  constructor(
    private run: Run,
    readonly theme: Theme,
    private readonly ledger: Ledger,
    private readonly choose: Choose,
  ) {
    this.earlier = run;
    this.keepsRoot = choose(10) < 7;
    for (let tries = 0; this.past.length < mostCalls && tries < 2 * mostCalls; tries++)
      this.options().some((call) => this.make(call));
    this.pass(withinEffort(() => withQuestions(this.earlier, this.run)) ?? this.run);
    for (const { slips } of this.shadows) ledger.noteEscapes(slips);
  }

  /** The best first. Only the calls of one menu count for the slips that they make, or births and ends would always win. */
  private options(): Call[] {
    const { run, theme, choose } = this;
    const draw = theme.callsAfter(run);
    const isBirth = new Set(run.callers.map(processOf)).size === 1 && choose(3) === 0;
    const isBlind = isBirth || choose(100) < (this.past.length < 4 ? 2 : 1) * blindShare;
    const own = isBirth ? births : pick(theme.menus, choose);
    const menus = Array.from({ length: isBlind ? 3 : candidates }, (_, at) =>
      isBlind || at >= candidates / 2 ? own : pick(theme.menus, choose),
    );
    const drawn = menus.flatMap((menu) => {
      const call = draw(menu);
      return call === undefined ? [] : [[formatAction(call), { call, isOwn: menu === own }] as const];
    });
    return [...new Map(drawn).values()]
      .flatMap(({ call, isOwn }) => {
        const next = withinEffort(() => run.always(call));
        if (!next || !this.mayFollow(next) || (isBlind && isIdle(next))) return [];
        return {
          call,
          gain: isBlind ? 0 : isOwn ? this.shownBy(next) + this.madeBy(next) : this.shownBy(next) / 2,
        };
      })
      .sort((one, other) => other.gain - one.gain)
      .map(({ call }) => call);
  }

  private mayFollow(next: Run): boolean {
    const root = next.observed.names.process('A');
    if (next.result === undefined || next.states.length > mostStates) return false;
    return !this.keepsRoot || next.inEachState(() => isAlive(root)).every(Boolean);
  }

  private shownBy(next: Run): number {
    return this.shadows.slice(0, followed).reduce((sum, shadow) => {
      const fate = follow(shadow, next);
      const gain =
        typeof fate === 'string' ? gains[fate] : spreads(shadow.states, fate, next) ? gains.spread : 0;
      return sum + gain * shadow.worth;
    }, 0);
  }

  /** Each further slip counts less, since only some can be followed up. */
  private madeBy(next: Run): number {
    const slips = slipsOf(next, markOf(next), this.past);
    const rarity = Math.max(0, ...slips.map((slip) => (slip.isOfChange ? this.ledger.rarityOf(slip) : 0)));
    return slips
      .map((slip) => this.ledger.worthOf(slip, this.atHand))
      .sort((one, other) => other - one)
      .reduce((sum, worth, at) => sum + worth * gains.made ** at, gains.rare * rarity);
  }

  private make(call: Call): boolean {
    const next = withinEffort(() => callAndLook(this.run, call));
    if (!next || next.callers.length === 0) return false;
    const [made] = next.since(this.run);
    const mark = markOf(made);
    const slips = slipsOf(made, mark, this.past);
    this.ledger.noteCall(slips);
    this.earlier = this.run;
    this.pass(made);
    for (const slip of slips.filter((each) => this.ledger.worthOf(each, this.atHand) > 0)) {
      for (const [key] of slip.cases) this.atHand.add(key);
      this.shadows.push({ states: slip.states(), slips: [slip], worth: 0 });
    }
    this.pass(next);
    this.past.push(mark);
    this.script.push(call);
    this.look();
    return true;
  }

  /** Adds the observations that catch a slip. */
  private look(): void {
    const { processes, threads } = this.run;
    const looks = [
      ...threads.map((name) => observation('returns', name)),
      ...(['state', 'signals', 'effects'] as const).flatMap((name) =>
        processes.map((each) => observation(name, each)),
      ),
    ];
    for (const look of looks) {
      const seen = this.run.always(look);
      if (seen?.result === undefined || !this.shadows.some((each) => follow(each, seen) === 'caught'))
        continue;
      this.earlier = this.run;
      this.pass(callAndLook(this.run, look)!);
      this.script.push(look);
    }
  }

  /** Takes the shadows through the lines up to this run, and makes one of those that have come to the same states. */
  private pass(later: Run): void {
    for (const run of later.since(this.run)) {
      this.shadows = this.shadows.flatMap((shadow) => {
        const fate = follow(shadow, run);
        if (typeof fate !== 'string') return { ...shadow, states: fate };
        if (fate === 'caught') this.ledger.noteCaught(shadow.slips);
        else this.ledger.noteEscapes(shadow.slips);
        return [];
      });
    }
    this.run = later;
    const merged = new Map<string, Shadow>();
    for (const { states, slips: own } of this.shadows) {
      const slips = [...(merged.get(states.join())?.slips ?? []), ...own];
      merged.set(states.join(), { states, slips, worth: this.ledger.worthOfAll(slips) });
    }
    this.shadows = [...merged.values()]
      .filter(({ worth }) => worth > 0)
      .sort((one, other) => other.worth - one.worth);
  }
}
