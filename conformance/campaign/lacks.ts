/** What a target lacks, and what it can show only in part. */
import { wellFormed } from '../../traces/edits';
import { isPartial, reportIn } from '../../traces/results';
import { actionsOf, signatureOf, type Action, type Trace } from '../../traces/trace';
import { originOf } from '../../traces/traits';
import { blameRuleFor } from '../../model/oracle/blame-rules';
import type { ClauseId } from '../../spec/clauses';
import type { Lack } from './report';

/** The reasons that will hold for the whole campaign. Others, such as a full table, may be temporary. */
const lasting = /not implemented|not supported|has no /i;

/** A call with its flags and signals, but without its names and numbers. */
function formOf(action: Action): string {
  const { parameters } = signatureOf(action);
  const kept = action.args.filter((_, at) => at >= parameters.length || parameters[at].endsWith('signal'));
  return [action.name, ...kept, action.args[0]?.startsWith('group:') ? 'group' : ''].join(' ');
}

/** Each refusal costs a run, so a call that has been refused for good is not sent again. */
export class KnownLacks {
  private readonly reasons = new Map<string, string>();

  /** Gives whether the call will be left out from now on. */
  note(actions: readonly Action[], reason: string): boolean {
    const isLasting = actions.length === 1 && lasting.test(reason);
    if (isLasting) this.reasons.set(formOf(actions[0]), reason);
    return isLasting;
  }

  without(trace: Trace): { trace: Trace; reason?: string } {
    const reasonFor = (actions: readonly Action[]): string | undefined =>
      actions.map((action) => this.reasons.get(formOf(action))).find(Boolean);
    const reason = this.reasons.size === 0 ? undefined : reasonFor(actionsOf(trace));
    if (reason === undefined) return { trace };
    return {
      trace: wellFormed({ ...trace, lines: trace.lines.filter(({ actions }) => !reasonFor(actions)) }),
      reason,
    };
  }
}

/** The clauses whose breach a partial result of the run could hide, each with the reason. */
export function clausesHiddenIn(recorded: Trace): Map<ClauseId, string> {
  const actions = actionsOf(recorded);
  const hidden = new Map<ClauseId, string>();
  actions.forEach((action, at) => {
    if (action.result === undefined || !isPartial(action.result)) return;
    const origin = originOf(action, actions.slice(0, at));
    const child = reportIn(origin, action.result)?.child;
    const [reason, seen, allowed] =
      child === undefined
        ? ['nothing can see a zombie', 'gone', 'zombie']
        : ['wait gives no status', `${child} exited 0`, `${child} exited 257`];
    const { clauses, otherwise } = blameRuleFor(action, origin, seen, [allowed]);
    const values: ClauseId[] = child === undefined ? [] : ['status-low-byte', 'status-full-value'];
    for (const clause of [...clauses, otherwise, ...values]) hidden.set(clause, reason);
  });
  return hidden;
}

/** Adds up the traces for each reason, the most first. */
export function rankedLacks(lacks: readonly Lack[]): { lacks?: Lack[] } {
  const counts = new Map<string, number>();
  for (const { reason, traces } of lacks) counts.set(reason, (counts.get(reason) ?? 0) + traces);
  const ranked = [...counts]
    .map(([reason, traces]) => ({ reason, traces }))
    .sort((one, other) => other.traces - one.traces || (one.reason < other.reason ? -1 : 1));
  return ranked.length === 0 ? {} : { lacks: ranked };
}
