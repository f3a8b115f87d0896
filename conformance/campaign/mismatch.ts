/** Where a run departs from a variant. */
import { withoutResults } from '../../traces/edits';
import { formatAction } from '../../traces/format';
import { formatSet, membersIn, noResult, setDifference, valueOf } from '../../traces/results';
import { actionsOf, type Action, type Trace } from '../../traces/trace';
import { originOf, traitsOf } from '../../traces/traits';
import { blameRuleFor } from '../../model/oracle/blame-rules';
import { failureAlong, failureText } from '../../model/oracle/failure';
import { isAllowed, judge } from '../../model/oracle/judge';
import type { ClauseId } from '../../spec/clauses';
import { NoVerdictError } from '../../spec/errors';
import type { Variant } from '../../spec/variant';
import { cleanUp } from '../targets';
import type { Recording } from './recorder';
import type { Finding } from './report';
import { withoutImpossible, wrongLines, type WrongLine } from './wrong-lines';
import { symptomOf } from './symptom';

/** A member of a set that should not be there, or should. */
export interface WrongMember {
  readonly member: string;
  readonly extra: boolean;
}

interface Verdict {
  readonly clause: ClauseId;
  readonly message: string;
}

/** One thing that is wrong with one line. */
export class Mismatch {
  /** The action whose result is wrong; for `returns`, the call that blocked, with that result. */
  readonly action: Action;
  /** What that action could have given. Empty if the line cannot have happened, or gave no result. */
  readonly allowed: readonly string[];
  /** Such as `state-stopped` or `setpgid-ok-for-EPERM`. */
  readonly symptom: string;
  /** The run has an earlier line that cannot have happened, whose effects the oracle has left out. */
  afterImpossible = false;
  /** The last that the target printed, if it gave no result. */
  console: string[] = [];
  private verdict?: Verdict;

  constructor(
    readonly kind: Finding['kind'],
    /** It ends at the line that went wrong. Earlier results that were forbidden too are left out. */
    readonly trace: Trace,
    outcomes: WrongLine['allowed'],
    /** Finds the clause to blame. That is a second pass of the oracle, which most mismatches never need. */
    private readonly judged: () => Verdict,
    readonly wrongMember?: WrongMember,
  ) {
    const { actions } = trace.lines.at(-1)!;
    const stated = [...actions.keys()].filter((place) => actions[place].result !== undefined);
    // In a race, each result may be possible by itself.
    const at =
      stated.find((place) => outcomes.every((results) => results[place] !== actions[place].result)) ??
      stated.at(-1) ??
      0;
    this.action = { ...originOf(actions[at], actionsOf(trace)), result: actions[at].result };
    this.allowed = [...new Set(outcomes.map((results) => results[at]))].sort();
    this.symptom = symptomOf(this);
  }

  get clause(): ClauseId {
    return (this.verdict ??= this.judged()).clause;
  }

  get message(): string {
    return (this.verdict ??= this.judged()).message;
  }

  /** The ID of a finding that has no better explanation. */
  get key(): string {
    return `${this.clause}.${this.symptom}`;
  }
}

function upTo({ mode, lines }: Trace, last: number, wrong: readonly WrongLine[]): Trace {
  const isWrong = (at: number): boolean => at < last && wrong.some(({ position }) => position === at);
  const kept = lines.slice(0, last + 1);
  return { mode, lines: kept.map((line, at) => (isWrong(at) ? withoutResults(line) : line)) };
}

function verdictOn(trace: Trace, variant: Variant): Verdict {
  const judgement = judge(trace, variant);
  if (judgement.verdict === 'allowed') throw new Error('a line was found wrong, and then allowed');
  return { clause: judgement.clause, message: judgement.reason };
}

/** Where the model itself panics or spins, it does not say what the system should do. */
function checkModelRuns(trace: Trace, variant: Variant): void {
  const failure = failureAlong(trace, variant);
  if (failure !== null)
    throw Object.assign(new NoVerdictError(`in the model, ${failureText(failure.message)}`), {
      line: failure.line,
    });
}

/** A set can be wrong in several members, each for a reason of its own. */
function mismatchesAtEnd(trace: Trace, { allowed }: WrongLine, variant: Variant): Mismatch[] {
  checkModelRuns(trace, variant);
  const whole = new Mismatch('forbidden', trace, allowed, () => verdictOn(trace, variant));
  const { action } = whole;
  const { actions } = trace.lines.at(-1)!;
  const seen = action.result;
  if (seen === undefined || allowed.length === 0 || valueOf(action, seen).form !== 'set') return [whole];
  const wrongMembers = setDifference(action, seen, whole.allowed);
  const alone = (wrongMember: WrongMember): Verdict => {
    if (wrongMembers.length === 1 || actions.length > 1) return whole;
    const members = new Set(membersIn(action, seen));
    for (const { member } of wrongMembers.filter((other) => other !== wrongMember))
      if (!members.delete(member)) members.add(member);
    const lines = trace.lines.with(-1, { actions: [{ ...actions[0], result: formatSet(members) }] });
    const judgement = judge({ ...trace, lines }, variant);
    return judgement.verdict === 'allowed' ? whole : { clause: judgement.clause, message: whole.message };
  };
  const each = wrongMembers.map(
    (wrongMember) => new Mismatch('forbidden', trace, allowed, () => alone(wrongMember), wrongMember),
  );
  return each.length > 0 ? each : [whole];
}

/** A call that gave no result is written as one that blocks or, where it may block, as one that is unfinished. */
function unanswered(before: Trace, failure: NonNullable<Recording['failure']>, variant: Variant): Mismatch {
  const { kind, line, reason } = failure;
  const giving = (result: string): Trace => {
    const actions = line.actions.map((action) => (action.kind === 'call' ? { ...action, result } : action));
    return { ...before, lines: [...before.lines, { ...line, actions }] };
  };
  const [first] = line.actions;
  checkModelRuns(giving('blocks'), variant);
  const judgement = judge(giving('blocks'), variant);
  const mayBlock = judgement.verdict === 'allowed';
  const clauseOf = (): ClauseId => {
    if (traitsOf(first).ends) return 'caller-terminated';
    if (first.kind !== 'call') return 'any-cause';
    return !mayBlock && judgement.allowed.length > 0
      ? judgement.clause
      : blameRuleFor(first, first, 'blocks', ['ok']).otherwise;
  };
  const what = kind === 'hung' ? 'hung the target' : 'crashed the target';
  const where =
    line === cleanUp ? 'The end of the trace' : `"${line.actions.map(formatAction).join(' || ')}"`;
  const message = `${where} ${what} (${reason.split('\n')[0]})`;
  const mismatch = new Mismatch(kind, giving(mayBlock ? noResult : 'blocks'), [], () => ({
    clause: clauseOf(),
    message,
  }));
  mismatch.console = reason.split('\n').flatMap((each) => (each.startsWith('  ') ? each.slice(2) : []));
  return mismatch;
}

/** The mismatches of a run, in the order of its lines. */
export function mismatchesIn(
  { recorded, failure }: Pick<Recording, 'recorded' | 'failure'>,
  variant: Variant,
): Mismatch[] {
  const found: Mismatch[] = [];
  let trace = recorded;
  checkModelRuns(trace, variant);
  // Most runs are allowed, and `isAllowed` is much quicker than `wrongLines` for a trace with many processes.
  let wrong = isAllowed(trace, variant) ? [] : wrongLines(trace, variant);
  // The agent answers `returns` for any call that was cut short, since it does not know which calls can block. If this
  // one could not, the script is at fault and not the system, so the line is left out.
  const [first] = wrong;
  if (first?.allowed.length === 0 && trace.lines[first.position].actions[0].name === 'returns')
    return mismatchesIn({ recorded: withoutImpossible(trace, first.position), failure }, variant);
  for (let from = 0; ; wrong = wrongLines(trace, variant)) {
    // A line that cannot have happened is reported only if no earlier result was wrong.
    for (const line of wrong.filter(({ position }) => position >= from))
      if (line.allowed.length > 0 || found.length === 0) {
        const own = mismatchesAtEnd(upTo(trace, line.position, wrong), line, variant);
        found.push(...own.map((each) => Object.assign(each, { afterImpossible: trace !== recorded })));
      }
    const last = wrong.at(-1);
    if (last === undefined || last.allowed.length > 0) break;
    trace = withoutImpossible(trace, (from = last.position));
  }
  if (failure === undefined) return found;
  // Every line is kept, since any of them may be needed for the hang. Only the results from the first wrong one go.
  const firstWrong = found[0]?.trace.lines.length ?? Infinity;
  const lines = recorded.lines.map((line, at) => (at + 1 >= firstWrong ? withoutResults(line) : line));
  return [...found, unanswered({ ...recorded, lines }, failure, variant)];
}
