/** What a test expects of one line, on one branch of the outcomes. */
import { processOf } from '../../../traces/actions';
import { formatSet, membersIn, noResult, reportIn } from '../../../traces/results';
import { signatureOf, type Action, type Line, type Trace } from '../../../traces/trace';
import { failureError, failureIn } from '../../../model/oracle/failure';
import type { Effort } from '../../../model/oracle/limits';
import { Run } from '../../../model/oracle/run';
import { NoVerdictError } from '../../../spec/errors';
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

// In the oracle's units of work: what each line adds to a test's allowance, and the fixed cost of one check.
const workForEachLine = 5000;
const workOfCheck = 1000;

const tooMuchWork = (): NoVerdictError =>
  new NoVerdictError(
    'a C test follows every outcome of every line, and here that is too much work. Shorten the trace, or try --depth deep',
  );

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
  private workDone = 0;
  private readonly mostWork: number;

  constructor(
    private readonly trace: Trace,
    variant: Variant,
    effort: Effort,
  ) {
    this.mostWork = effort.mostWork + workForEachLine * trace.lines.length;
    const script = { ...trace, lines: trace.lines.map((line) => withResults(line)) };
    this.start = Run.forTrace(script, variant, {
      ...effort,
      onStep: (_from, _step, to) => this.spend(to.length),
    });
    this.blame = new Blame(trace, variant, effort);
  }

  /** The oracle limits the work of one line on one branch. This limits the sum over all of them. */
  private spend(work: number): void {
    this.workDone += work;
    if (this.workDone > this.mostWork) throw tooMuchWork();
  }

  /** For the line that comes next after the run. */
  at(run: Run, past: readonly Line[]): Check {
    const line = this.trace.lines[run.length];
    const { actions } = withResults(line);
    if (this.workDone > this.mostWork) throw Object.assign(tooMuchWork(), { line: line.number });
    const workBefore = this.workDone;
    const all = this.outcomesOf(run, actions).map((next) => ({ results: next.allowed[0], run: next }));
    const [message] = all.flatMap((outcome) => failureIn(outcome.run) ?? []);
    if (message !== undefined) throw failureError({ line: line.number!, message });
    this.blame.noteWork(run.length, this.workDone - workBefore);
    // An observation takes no step, but it loads every state. And each branch has its own copy of the past.
    this.workDone += workOfCheck + run.states.length * run.states[0].length + past.length / 4;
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
    // The line can happen in some of the states, but not in all.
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
