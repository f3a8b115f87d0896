/** Records what a target does with a trace. */
import { actorOf, processOf } from '../../language/actions';
import { lineOf, scriptOf, wellFormed } from '../../language/edits';
import { noResult } from '../../language/results';
import type { Line, Trace } from '../../language/trace';
import { isAllowed } from '../../model/oracle/judge';
import { withEnoughSlots } from '../../model/oracle/reading';
import type { Variant } from '../../spec/variant';
import type { Target } from '../targets';
import { KnownLacks } from './lacks';

export interface Recording {
  /** The lines that ran, with their results. */
  readonly recorded: Trace;
  /** The line after them, if the target did not outlive it. */
  readonly failure?: { readonly kind: 'hung' | 'crashed'; readonly line: Line; readonly reason: string };
  /** Why the first line that was left out could not be run. */
  readonly refusal?: { readonly kind: 'unsupported' | 'cannot-act'; readonly reason: string };
}

const mostRepairs = 4;

/** Whether the last line's calls can be made in every state that the results before it allow. */
function mustBePossible(trace: Trace, variant: Variant): boolean {
  return withEnoughSlots(trace, variant, (reading) => {
    const last = trace.lines.length - 1;
    const states = reading.statesBefore(last);
    return states.length > 0 && states.every((state) => reading.outcomesAt(last, [state]).length > 0);
  });
}

/** The line gives way to a look at its actors, and those that cannot act lose their later calls too. */
function withoutLine({ mode, lines }: Trace, index: number, cannotAct: boolean): Trace {
  const { actions } = lines[index];
  const actors = cannotAct && actions[0].kind === 'call' ? actions.map((action) => actorOf(action)!) : [];
  const later = lines.slice(index + 1).map((line) => ({
    actions: line.actions.filter((action) => action.kind !== 'call' || !actors.includes(action.actor)),
  }));
  const looks = actors.map((actor) => lineOf(`state ${processOf(actor)}`));
  return wellFormed({ mode, lines: [...lines.slice(0, index), ...looks, ...later] });
}

/** Runs traces on a target. A line that the target refuses does not cost the rest of its trace. */
export class Recorder {
  private readonly lacks = new KnownLacks();

  constructor(
    private readonly target: Target,
    private readonly variant: Variant,
    private readonly onRun: () => void,
  ) {}

  async record(trace: Trace): Promise<Recording> {
    const known = this.lacks.without(scriptOf(trace));
    let script = known.trace;
    let refusal: Recording['refusal'] =
      known.reason === undefined ? undefined : { kind: 'unsupported', reason: known.reason };
    for (let repairs = 0; ; repairs++) {
      this.onRun();
      const { recorded, ending, unseen } = await this.target.run(script);
      if (unseen && refusal?.kind !== 'unsupported')
        refusal = { kind: 'unsupported', reason: unseen[0].reason };
      if (ending.kind === 'completed') return { recorded, refusal };
      const { kind, line, index, reason } = ending;
      if (kind === 'hung' || kind === 'crashed')
        return { recorded, refusal, failure: { kind, line, reason } };
      if (refusal?.kind !== 'unsupported' && (kind === 'unsupported' || !refusal)) refusal = { kind, reason };
      if (kind === 'cannot-act' && line.actions[0].kind === 'call') {
        // A call that must be possible, and is not, has not finished.
        const unfinished = { actions: line.actions.map((action) => ({ ...action, result: noResult })) };
        const claimed = { ...recorded, lines: [...recorded.lines, unfinished] };
        if (mustBePossible(claimed, this.variant) && !isAllowed(claimed, this.variant))
          return { recorded: claimed, refusal };
      }
      if (repairs === mostRepairs || script.mode === 'stepwise') return { recorded, refusal };
      if (kind === 'unsupported') this.lacks.note(line.actions, reason);
      script = this.lacks.without(withoutLine(script, index, kind === 'cannot-act')).trace;
    }
  }
}
