/** Where a run departs from a variant. */
import { withoutResults } from '../../language/edits';
import { formatAction } from '../../language/format';
import { noResult } from '../../language/results';
import type { Trace } from '../../language/trace';
import { traitsOf } from '../../language/traits';
import { blameRuleFor } from '../../model/oracle/blame-rules';
import { isAllowed, judge } from '../../model/oracle/judge';
import { agrees, statesOf } from '../../model/oracle/oracle';
import { withEnoughSlots } from '../../model/oracle/reading';
import type { ClauseId } from '../../spec/clauses';
import type { Variant } from '../../spec/variant';
import type { Recording } from './recorder';
import type { Finding } from './report';

export interface Mismatch {
  readonly kind: Finding['kind'];
  /** It ends at the line that went wrong. Earlier results that were forbidden too are left out. */
  readonly trace: Trace;
  readonly clause: ClauseId;
  readonly message: string;
  /** What the last line could have shown. */
  readonly allowed: readonly (readonly string[])[];
}

export interface Review {
  /** The lines whose results are forbidden. Reading goes on as if each had had no arrow. */
  readonly wrong: number[];
  /** The line at which reading had to end, since it cannot have happened. */
  readonly impossible?: number;
}

export function review(trace: Trace, variant: Variant): Review {
  return withEnoughSlots(trace, variant, (reading) => {
    const wrong: number[] = [];
    let states = reading.oracle.initial;
    for (const [position, { actions }] of trace.lines.entries()) {
      const outcomes = reading.outcomesAt(position, states);
      if (outcomes.length === 0) return { wrong, impossible: position };
      const agreeing = outcomes.filter((outcome) => agrees(actions, outcome));
      if (agreeing.length === 0) wrong.push(position);
      states = statesOf(agreeing.length > 0 ? agreeing : outcomes);
    }
    return { wrong };
  });
}

function upTo({ mode, lines }: Trace, last: number, wrong: readonly number[]): Trace {
  const kept = lines.slice(0, last + 1);
  return {
    mode,
    lines: kept.map((line, at) => (at < last && wrong.includes(at) ? withoutResults(line) : line)),
  };
}

function forbidden(trace: Trace, variant: Variant): Mismatch | undefined {
  const judgement = judge(trace, variant);
  if (judgement.verdict === 'allowed') return undefined;
  const { clause, reason, allowed, index } = judgement;
  return { kind: 'forbidden', trace: upTo(trace, index, []), clause, message: reason, allowed };
}

/** The mismatch at the last line, if that is wrong even when earlier wrong results are set aside. */
export function mismatchAtEnd(trace: Trace, variant: Variant): Mismatch | undefined {
  const last = trace.lines.length - 1;
  const { wrong, impossible } = review(trace, variant);
  if (impossible !== last && !wrong.includes(last)) return undefined;
  return forbidden(upTo(trace, last, wrong), variant);
}

/** A call that gave no result is written as one that blocks or, where it may block, as one that is unfinished. */
function unanswered({ recorded, failure }: Recording, wrong: readonly number[], variant: Variant): Mismatch {
  const { kind, line, reason } = failure!;
  const before = upTo(recorded, recorded.lines.length, wrong);
  const giving = (result: string): Trace => {
    const actions = line.actions.map((action) => (action.kind === 'call' ? { ...action, result } : action));
    return { ...before, lines: [...before.lines, { actions }] };
  };
  const [first] = line.actions;
  const clause = traitsOf(first).ends
    ? 'caller-terminated'
    : first.kind === 'call'
      ? blameRuleFor(first, first, 'blocks', ['ok']).otherwise
      : 'any-cause';
  const what = kind === 'hung' ? 'hung the target' : 'crashed the target';
  const [detail] = reason.split('\n');
  return {
    kind,
    trace: giving(isAllowed(giving('blocks'), variant) ? noResult : 'blocks'),
    clause,
    message: `"${line.actions.map(formatAction).join(' || ')}" ${what} (${detail})`,
    allowed: [],
  };
}

const mostOfOneRun = 12;

/** The mismatches of a run, in order. Each is worked out only when it is asked for. */
export function* mismatchesIn(recording: Recording, variant: Variant): Generator<Mismatch> {
  const { recorded, failure } = recording;
  const { wrong, impossible } = review(recorded, variant);
  // After a wrong result, a line that cannot have happened is no news.
  for (const last of wrong.length === 0 && impossible !== undefined
    ? [impossible]
    : wrong.slice(0, mostOfOneRun)) {
    const mismatch = forbidden(upTo(recorded, last, wrong), variant);
    if (mismatch !== undefined) yield mismatch;
  }
  if (failure !== undefined) yield unanswered(recording, wrong, variant);
}
