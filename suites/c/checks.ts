/** What the main process does for one line, on one branch of the outcomes. */
import { processOf } from '../../language/actions';
import { noResult } from '../../language/results';
import { signatureOf, type Call, type Line, type Observation, type Trace } from '../../language/trace';
import { namesIntroduced } from '../../language/traits';
import type { Outcome, State } from '../../model/oracle/oracle';
import { Reading } from '../../model/oracle/reading';
import type { Variant } from '../../spec/variant';
import { Blame, clauseMacro } from './blame';
import type { Names } from './names';
import { anyOf, Settling, visibleEffects } from './settling';

export interface Check {
  readonly statements: readonly string[];
  /** None, if the test ends here. `seen` is how the C code writes the results. */
  readonly outcomes: readonly (Outcome & { readonly seen: string })[];
}

/** Calls that can set off something in another process, even where the specification says that they do not. */
const stirring = /kill|unblock|exit|Exit|return|setsid|setpgid/;
const endHere = 'cannot_happen();';
const endIf = (condition: string): string[] => [`if (${condition}) {`, `  ${endHere}`, '  return;', '}'];

export function withResults({ actions, number }: Line, results: readonly string[] = []): Line {
  return { number, actions: actions.map((action, at) => ({ ...action, result: results[at] })) };
}

export class Checks {
  readonly blame: Blame;
  /** The calls that block on some branch. */
  readonly blocking = new Set<Call>();
  readonly initial: readonly State[];
  private readonly reading: Reading;
  private readonly settling: Settling;
  private readonly settled: boolean;

  constructor(
    private readonly trace: Trace,
    variant: Variant,
    private readonly names: Names,
  ) {
    this.reading = new Reading({ ...trace, lines: trace.lines.map((line) => withResults(line)) }, variant);
    this.initial = this.reading.oracle.initial;
    this.blame = new Blame(trace, variant);
    this.settling = new Settling(this.reading, names);
    this.settled = trace.mode === 'settled';
  }

  at(position: number, states: readonly State[], past: readonly Line[]): Check {
    const line = this.trace.lines[position];
    const [first] = line.actions;
    const outcomes = this.outcomesAt(position, states);
    if (outcomes.length === 0) return { statements: this.impossible(line, states, past), outcomes: [] };
    const written = outcomes.map((outcome) => ({
      ...outcome,
      seen: first.name === 'effects' ? visibleEffects(outcome.results[0]) : outcome.results.join(', '),
    }));
    const expect = (look: string, who: string | number): string => {
      const clause = this.blame.of(
        past,
        line,
        outcomes.map(({ results }) => results),
      );
      return `expect(${look}, ${who}, ${anyOf(written.map(({ seen }) => seen))}, ${clauseMacro(clause)});`;
    };
    const statements =
      first.kind === 'call'
        ? this.calls(position, states, outcomes, expect)
        : [
            ...this.settle(states),
            ...(first.kind === 'observation' ? this.observation(first, outcomes, expect) : []),
          ];
    return { statements, outcomes: written };
  }

  private outcomesAt(position: number, states: readonly State[]): Outcome[] {
    const outcomes = this.reading.outcomesAt(position, states);
    const { actions } = this.trace.lines[position];
    if (this.settled || actions.length > 1 || actions[0].kind !== 'call') return outcomes;
    // The caller may be stopped or killed before it has told its result.
    const cut = this.reading.oracle.outcomes(states, withResults({ actions }, [noResult]));
    const isCut = ({ results }: Outcome): boolean => results[0] === noResult;
    return [...outcomes.filter((outcome) => !isCut(outcome)), ...cut.filter(isCut)];
  }

  /** An unsettled trace allows this before an observation too, and a look at a moving system could mislead. */
  private settle(states: readonly State[]): string[] {
    if (this.settled) return [];
    const settled = this.reading.oracle.stepper.settle(states);
    return [...this.settling.between(states, settled, true), 'settle();'];
  }

  private observation(
    { name, actor, args }: Observation,
    outcomes: readonly Outcome[],
    expect: (look: string, who: string) => string,
  ): string[] {
    const who = this.names.actor(actor ?? args[0]);
    const statements = [expect(name === 'returns' ? 'result' : name, who)];
    if (outcomes.every(({ results }) => results[0] === 'none')) return statements;
    if (name === 'signals' || name === 'effects') statements.push(`actors[${who}].${name} = 0;`);
    return statements;
  }

  private calls(
    position: number,
    states: readonly State[],
    outcomes: readonly Outcome[],
    expect: (look: string, who: string | number) => string,
  ): string[] {
    const calls = this.trace.lines[position].actions as Call[];
    const [call] = calls;
    const threads = calls.map(({ actor }) => this.names.actor(actor));
    const [who] = threads;
    calls.forEach(
      (each, at) => outcomes.some(({ results }) => results[at] === 'blocks') && this.blocking.add(each),
    );
    const stirs = calls.some(({ name }) => stirring.test(name));
    const doubtful =
      states.length > 1 && states.some((state) => this.reading.outcomesAt(position, [state]).length === 0);
    const after = outcomes.flatMap((outcome) => outcome.states);
    const births = namesIntroduced(calls, 'process').map((name) => this.names.actor(name));
    const waits = this.settled ? this.settling.between(states, after, stirs) : [];
    const guard = doubtful ? endIf(threads.map((thread) => `!ready(${thread})`).join(' || ')) : [];

    const born = this.settled
      ? []
      : births.map((child) => `UNTIL(actors[${child}].born || !alive(${child}), deadline);`);
    if (calls.length > 1)
      return [
        ...guard,
        `race(${calls.length}, (const int[]){${threads.join(', ')}});`,
        ...waits,
        expect('results', calls.length),
        ...born,
      ];
    const returns =
      signatureOf(call).result !== 'nothing' || outcomes.some(({ results }) => results[0] !== noResult);
    if (!this.settled) {
      const cut = doubtful
        ? ['if (!strcmp(racing(' + who + '), "unfinished")) {', `  ${endHere}`, '  return;', '}']
        : [];
      return [
        ...guard,
        `call(${who});`,
        ...cut,
        returns ? expect('racing', who) : `await(result, ${who}, "${noResult}");`,
        ...born,
      ];
    }
    const threadEnds = call.name === 'pthread_exit' && !waits.at(-1)?.startsWith('grace');
    const halts = stirs || outcomes.some(({ results }) => results[0] === noResult);
    return [
      ...guard,
      `call(${who});`,
      ...waits,
      ...(threadEnds ? ['grace(GRACE_MS);'] : []),
      ...(returns ? [expect(halts ? 'outcome' : 'result', who)] : []),
    ];
  }

  /** If the line cannot happen since its caller must be stopped or dead, that is still checked. */
  private impossible(line: Line, states: readonly State[], past: readonly Line[]): string[] {
    const checks = line.actions.flatMap((action) => {
      if (action.kind !== 'call') return [];
      const process = processOf(action.actor);
      const seen = this.reading.oracle.observe(states, [
        { kind: 'observation', name: 'state', args: [process] },
      ]);
      const lives = seen.map(({ results }) => results[0]);
      if (lives.includes('running')) return [];
      const clause = clauseMacro(this.blame.ofImpossible(past, line));
      return [`expect(state, ${this.names.actor(process)}, ${anyOf(lives)}, ${clause});`];
    });
    return [...this.settle(states), ...checks, endHere, 'return;'];
  }
}
