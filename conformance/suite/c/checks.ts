/** What a test expects of one line, on one branch of the outcomes. */
import { processOf } from '../../../traces/actions';
import { formatSet, membersIn, noResult, reportIn } from '../../../traces/results';
import { signatureOf, type Action, type Line, type Trace } from '../../../traces/trace';
import type { Effort } from '../../../model/oracle/limits';
import { Run } from '../../../model/oracle/run';
import type { Variant } from '../../../spec/variant';
import { zombiesAlike } from './alike';
import { Blame, clauseMacro } from './blame';
import { quoted } from './text';

export interface Check {
  readonly expectation: string;
  /** None, if the test ends here. `seen` is how the runtime writes the results. */
  readonly outcomes: readonly { results: readonly string[]; run: Run; seen: string }[];
}

/** What the runtime says of a line whose actor is stopped, dead or blocked. */
const cannot = 'cannot';

export const anyOf = (values: Iterable<string>): string => quoted([...new Set(values)].sort().join(' | '));

export function withResults({ actions, number }: Line, results: readonly string[] = []): Line {
  return { number, actions: actions.map((action, at) => ({ ...action, result: results[at] })) };
}

function written(action: Action, result: string): string {
  const { result: kind } = signatureOf(action);
  if (kind === 'nothing' && result === noResult) return '-';
  // No program can see that `_exit` closed a stream.
  return kind === 'effects'
    ? formatSet(membersIn(action, result).filter((each) => each !== 'fclose'))
    : result;
}

export class Checks {
  readonly blame: Blame;
  readonly start: Run;

  constructor(
    private readonly trace: Trace,
    variant: Variant,
    effort: Effort,
  ) {
    this.start = Run.forTrace(
      { ...trace, lines: trace.lines.map((line) => withResults(line)) },
      variant,
      effort,
    );
    this.blame = new Blame(trace, variant, effort);
  }

  /** For the line that comes next after the run. */
  at(run: Run, past: readonly Line[]): Check {
    const line = this.trace.lines[run.length];
    const { actions } = withResults(line);
    const all = this.outcomesOf(run, actions).map((next) => ({ results: next.allowed[0], run: next }));
    const childIn = ({ results }: { results: readonly string[] }): string =>
      reportIn(line.actions[0], results[0])?.child ?? '';
    const alike = zombiesAlike(this.trace, run).filter(([first]) =>
      all.some((each) => childIn(each) === first),
    );
    const renamed = new Set(alike.flatMap((names) => names.slice(1)));
    const outcomes = all
      .filter((each) => !renamed.has(childIn(each)))
      .map((outcome) => ({
        ...outcome,
        seen: outcome.results.map((result, at) => written(line.actions[at], result)).join(', '),
      }));
    if (outcomes.length === 0) return { expectation: this.impossible(line, run, past), outcomes };
    const isDoubtful = run.states.length > 1 && run.split().some((one) => one.outcomes(actions).length === 0);
    const allowed = [...outcomes.map(({ seen }) => seen), ...(isDoubtful ? [cannot] : [])];
    const clause = this.blame.of(
      past,
      line,
      all.map(({ results }) => results),
    );
    const rows = alike.map((names) => `ALIKE(${quoted(names.join(' '))})`);
    return {
      expectation: [...rows, `EXPECT(${anyOf(allowed)}, ${clauseMacro(clause)})`].join(' '),
      outcomes,
    };
  }

  private outcomesOf(run: Run, actions: Action[]): Run[] {
    const outcomes = run.outcomes(actions);
    if (this.trace.mode === 'settled' || actions.length > 1 || actions[0].kind !== 'call') return outcomes;
    // The caller may be stopped or killed before it has told its result.
    const cut = run.outcomes(withResults({ actions }, [noResult]).actions);
    const isCut = ({ result }: Run): boolean => result === noResult;
    return [...outcomes.filter((outcome) => !isCut(outcome)), ...cut.filter(isCut)];
  }

  /** If the line cannot happen since its caller must be stopped or dead, that is still checked. */
  private impossible(line: Line, run: Run, past: readonly Line[]): string {
    const isHalted = (action: Action): boolean =>
      action.kind === 'call' &&
      run
        .observe([{ kind: 'observation', name: 'state', args: [processOf(action.actor)] }])
        .every(({ result }) => result !== 'running');
    if (!line.actions.some(isHalted)) return 'CANNOT_FOLLOW';
    return `EXPECT(${quoted(cannot)}, ${clauseMacro(this.blame.ofImpossible(past, line))})`;
  }
}
