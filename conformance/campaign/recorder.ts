/** Records what a target does with a trace. */
import { scriptOf } from '../../traces/edits';
import type { Line, Trace } from '../../traces/trace';
import type { Variant } from '../../spec/variant';
import type { Run, Target } from '../targets';
import { KnownLacks } from './lacks';
import { canFollow, withoutLine, withoutSkips, withUnfinished } from './skips';

export interface Recording {
  /** The lines that ran, with their results. */
  readonly recorded: Trace;
  /** The line after them, if the target did not outlive it. */
  readonly failure?: { readonly kind: 'hung' | 'crashed'; readonly line: Line; readonly reason: string };
  /** Why the first line that was left out could not be run. */
  readonly refusal?: { readonly kind: 'unsupported' | 'cannot-act'; readonly reason: string };
}

const mostRepairs = 4;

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
    const note = (kind: NonNullable<Recording['refusal']>['kind'], reason: string): void => {
      if (refusal === undefined || (kind === 'unsupported' && refusal.kind !== kind))
        refusal = { kind, reason };
    };
    for (let repairs = 0; ; repairs++) {
      const { run, recorded } = await this.run(script);
      const { ending, unseen, skipped } = run;
      if (unseen) note('unsupported', unseen[0].reason);
      if (skipped) note('cannot-act', skipped[0].reason);
      const early = this.firstUnfinished(run);
      if (early !== undefined || ending.kind === 'completed') return { recorded: early ?? recorded, refusal };
      const { kind, line, index, reason } = ending;
      if (kind === 'hung' || kind === 'crashed')
        return { recorded, refusal, failure: { kind, line, reason } };
      note(kind, reason);
      const claimed = kind === 'cannot-act' && withUnfinished(recorded, line, this.variant);
      if (claimed) return { recorded: claimed, refusal };
      if (repairs === mostRepairs || script.mode === 'stepwise') return { recorded, refusal };
      if (kind === 'unsupported') this.lacks.note(line.actions, reason);
      script = this.lacks.without(withoutLine(script, index, kind === 'cannot-act')).trace;
    }
  }

  /** Leniently, if the target can and what comes of it is a trace. */
  private async run(script: Trace): Promise<{ run: Run; recorded: Trace }> {
    const { target } = this;
    this.onRun();
    const run = await (target.runLeniently ?? target.run).call(target, script);
    const recorded = withoutSkips(run);
    const { ending } = run;
    // A race is refused for an actor that has missed a call, which says nothing of the system.
    const endsWell = (trace: Trace): boolean =>
      ending.kind === 'completed' || (ending.kind !== 'cannot-act' && canFollow(trace, ending.line));
    if (recorded && (!run.skipped || endsWell(recorded))) return { run, recorded };
    this.onRun();
    const strict = await target.run(script);
    return { run: strict, recorded: strict.recorded };
  }

  private firstUnfinished(run: Run): Trace | undefined {
    for (const { index } of run.skipped?.filter(({ state }) => state !== undefined) ?? []) {
      const [before, line] = [withoutSkips(run, index)!, run.recorded.lines[index]];
      const claimed = canFollow(before, line) && withUnfinished(before, line, this.variant);
      if (claimed) return claimed;
    }
    return undefined;
  }
}
