/** Records what a target does with a trace. */
import { scriptOf } from '../../traces/edits';
import type { Line, Trace } from '../../traces/trace';
import type { Variant } from '../../spec/variant';
import { cleanUp, deathIn, type Death, type LateDeath, type TargetRun, type Target } from '../targets';
import { KnownLacks } from './lacks';
import { canFollow, withoutLine, withoutSkips, withUnfinished } from './skips';

interface Refusal {
  readonly kind: 'unsupported' | 'cannot-act';
  readonly reason: string;
}

export interface Recording {
  /** The lines that ran, with their results. Each has the number of its place in the script, counted from 1. */
  readonly recorded: Trace;
  /** Set if the target died. Its line comes after those that were recorded. */
  readonly failure?: Death & { readonly line: Line };
  /** Why a line was left out. What the target lacks is told rather than an actor that could not act. */
  readonly refusal?: Refusal;
  /** The numbers of the lines that have no result because of what the target lacks. */
  readonly unobserved: readonly number[];
}

/** A script is run again without a refused line at most so many times. */
const mostRepairs = 4;

function numbered(trace: Trace): Trace {
  const { mode, lines } = scriptOf(trace);
  return { mode, lines: lines.map((line, at) => ({ ...line, number: at + 1 })) };
}

const numbersOf = (lines: readonly Line[]): number[] => lines.map(({ number }) => number!);

/** The lines at which an actor first could not act, whether the target skipped them or stopped there. */
function refusedLines({ recorded, skipped = [], ending }: TargetRun): Line[] {
  const lines = skipped.filter(({ state }) => state !== undefined).map(({ index }) => recorded.lines[index]);
  return ending.kind === 'cannot-act' ? [...lines, ending.line] : lines;
}

/** Runs traces on a target. A line that the target refuses does not cost the rest of its trace. */
export class Recorder {
  private readonly lacks = new KnownLacks();
  /** What each run was for, in case the target turns out to have died after it. */
  private readonly origins = new WeakMap<TargetRun, { trace: Trace; recording: Recording }>();
  /** Deaths in lenient runs that were thrown away, and that the plain run did not repeat. */
  private readonly unrepeatedDeaths: LateDeath[] = [];

  constructor(
    private readonly target: Target,
    private readonly variant: Variant,
    private readonly onRun: () => void,
  ) {}

  async record(trace: Trace): Promise<Recording> {
    let script = numbered(trace);
    let refusal: Refusal | undefined;
    const unobserved = new Set<number>();
    const note = (kind: Refusal['kind'], reason: string, lost: readonly Line[] = []): void => {
      if (refusal === undefined || (kind === 'unsupported' && refusal.kind !== kind))
        refusal = { kind, reason };
      for (const number of numbersOf(lost)) unobserved.add(number);
    };
    const linesNotIn = ({ lines }: Trace): Line[] => {
      const kept = new Set(numbersOf(lines));
      return script.lines.filter(({ number }) => !kept.has(number!));
    };
    for (let repairs = 0; ;) {
      const supported = this.lacks.without(script);
      if (supported.reason !== undefined) note('unsupported', supported.reason, linesNotIn(supported.trace));
      script = supported.trace;

      const { run, recorded } = await this.run(script);
      const { ending, unseen = [], skipped = [] } = run;
      for (const { index, reason } of unseen) note('unsupported', reason, [script.lines[index]]);
      for (const { reason } of skipped) note('cannot-act', reason);
      const recording = (shown = recorded): Recording => ({
        recorded: shown,
        refusal,
        unobserved: [...unobserved],
      });
      this.origins.set(run, { trace, recording: recording() });

      const unfinished = this.firstUnfinished(run, recorded);
      if (ending.kind === 'completed') return recording(unfinished);
      const { kind, line, index, reason } = ending;
      if (kind === 'hung' || kind === 'crashed') return { ...recording(), failure: { kind, line, reason } };
      note(kind, reason);
      if (unfinished !== undefined) return recording(unfinished);
      // A lasting lack costs one run in the whole campaign. To count it would make a result depend on the tests before it.
      const isFree =
        kind === 'unsupported' && script.mode !== 'stepwise' && this.lacks.note(line.actions, reason);
      if (script.mode === 'stepwise' || (!isFree && repairs++ === mostRepairs)) {
        note(kind, reason, script.lines.slice(index));
        return recording();
      }
      const repaired = withoutLine(script, index, kind === 'cannot-act');
      if (kind === 'unsupported') note(kind, reason, linesNotIn(repaired));
      script = repaired;
    }
  }

  /** For each death between runs: the trace that `record` was given before it, and its recording with that death. */
  async lateDeaths(): Promise<{ trace: Trace; recording: Recording }[]> {
    const deaths = [...this.unrepeatedDeaths.splice(0), ...((await this.target.lateDeaths?.()) ?? [])];
    return deaths.map(({ after, kind, reason }) => {
      const { trace, recording } = this.origins.get(after) ?? {
        trace: after.recorded,
        recording: { recorded: after.recorded, unobserved: [] },
      };
      return { trace, recording: { ...recording, failure: { kind, reason, line: cleanUp } } };
    });
  }

  /** A lenient run saves running the script again for each actor that cannot act. It is used if it gives a valid trace. */
  private async run(script: Trace): Promise<{ run: TargetRun; recorded: Trace }> {
    const { target } = this;
    this.onRun();
    const run = await (target.runLeniently ?? target.run).call(target, script);
    const recorded = withoutSkips(run);
    const { ending } = run;
    // The agent refuses a race if one of its actors has skipped a call, which says nothing of the system.
    const endsWell = (trace: Trace): boolean =>
      ending.kind === 'completed' || (ending.kind !== 'cannot-act' && canFollow(trace, ending.line));
    if (recorded && (!run.skipped || endsWell(recorded))) return { run, recorded };
    this.onRun();
    const strict = await target.run(script);
    const death = deathIn(run);
    if (death && !deathIn(strict)) this.unrepeatedDeaths.push({ ...death, after: strict });
    return { run: strict, recorded: strict.recorded };
  }

  /** The recorded trace up to the first refused call that the specification says must be possible, if there is one. */
  private firstUnfinished(run: TargetRun, recorded: Trace): Trace | undefined {
    for (const line of refusedLines(run)) {
      const before = { ...recorded, lines: recorded.lines.filter(({ number }) => number! < line.number!) };
      const claimed = canFollow(before, line) && withUnfinished(before, line, this.variant);
      if (claimed) return claimed;
    }
    return undefined;
  }
}
