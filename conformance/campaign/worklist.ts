/** The traces that a campaign is to run, in order. */
import { createHash } from 'node:crypto';
import { textOf } from '../../traces/edits';
import { lengthOf, type Trace } from '../../traces/trace';
import { readTraces } from '../../traces/trace-files';
import { buildVariant, flagsOf, type Recipe } from '../../model/loading/recipe';
import type { ClauseId } from '../../spec/clauses';
import type { Variant } from '../../spec/variant';
import { selectSuiteWithGaps, type Size, type Suite, type Test } from '../suite/selection';
import { readBaseline, type KnownFinding, type KnownResults } from './baseline';
import { RandomScripts } from './random-scripts';
import type { ConformPlan } from './report';

export interface WorklistOptions extends Recipe {
  /** Traces to run in place of the suite. */
  readonly files?: readonly string[];
  /** By default the suite is run unless there are files. */
  readonly suite?: boolean;
  readonly size?: Size;
  readonly runs?: number;
  readonly seed?: number;
  readonly repeats?: number;
  readonly baseline?: string;
  readonly onProgress?: (text: string) => void;
  readonly onWarning?: (text: string) => void;
  readonly shard?: { readonly index: number; readonly count: number };
}

const defaults = { runs: 200, seed: 1, repeats: 5 };

/** One test to run. */
export interface Item {
  /** `death`: a script that was only run to explain a failure, but that the target did not outlive. */
  readonly source: 'baseline' | 'suite' | 'file' | 'random' | 'death';
  readonly name: string;
  readonly trace: Trace;
  /** The clauses that it was chosen to test. */
  readonly clauses?: readonly ClauseId[];
  /** The open points whose options it tells apart. */
  readonly points?: readonly string[];
  readonly known?: KnownFinding;
}

function fileItems(paths: readonly string[], onWarning?: (text: string) => void): Item[] {
  return [...readTraces(paths)].map((entry) => {
    if ('error' in entry) throw entry.error;
    for (const text of entry.warnings ?? []) onWarning?.(text);
    return { source: 'file', name: entry.file, trace: entry.trace };
  });
}

/** Each clause in turn gets its shortest test, so that every part of a system is tried early, and simply at first. */
function inTurns(tests: readonly Test[]): Test[] {
  const turns = new Map<ClauseId | undefined, number>();
  const withTurns = tests
    .toSorted(
      (one, other) => Number(one.racy) - Number(other.racy) || lengthOf(one.trace) - lengthOf(other.trace),
    )
    .map((test) => {
      const clauses = test.clauses.length > 0 ? test.clauses : [undefined];
      const turn = Math.min(...clauses.map((clause) => turns.get(clause) ?? 0));
      turns.set(
        clauses.find((clause) => (turns.get(clause) ?? 0) === turn),
        turn + 1,
      );
      return { test, turn };
    });
  return withTurns.sort((one, other) => one.turn - other.turn).map(({ test }) => test);
}

export class Worklist {
  readonly variant: Variant;
  readonly plan: ConformPlan;
  readonly shard: WorklistOptions['shard'];
  /** Why no trace can test a clause on a real system. */
  readonly modelOnly = new Map<ClauseId, string>();
  readonly baseline?: KnownResults;
  private readonly fixed: Item[];

  constructor(options: WorklistOptions) {
    const variant = buildVariant(options);
    this.variant = variant;
    this.shard = options.shard;
    const { files = [], baseline, seed = defaults.seed, repeats = defaults.repeats } = options;
    const { suite = files.length === 0, runs = files.length === 0 ? defaults.runs : 0 } = options;
    const given = fileItems(files, options.onWarning);
    this.baseline = baseline === undefined ? undefined : readBaseline(baseline);
    this.fixed = [
      ...(suite
        ? this.suiteItems(
            selectSuiteWithGaps(options, { size: options.size, onProgress: options.onProgress }),
          )
        : []),
      ...given,
    ];
    const digest = createHash('sha256');
    for (const { trace } of this.fixed) digest.update(`${textOf(trace)}\n\n`);
    this.plan = {
      variant: variant.name,
      flags: flagsOf(options),
      suite,
      files: [...files],
      runs,
      seed,
      repeats,
      digest: digest.digest('hex').slice(0, 16),
      ...(this.baseline && { baseline: this.baseline.findings.map(({ id }) => id).sort() }),
    };
  }

  /** How many traces this shard has, the baseline's apart. */
  get size(): number {
    const { index, count } = this.shard ?? { index: 1, count: 1 };
    return Math.max(Math.ceil((this.fixed.length + this.plan.runs - index + 1) / count), 0);
  }

  /** How many of this shard's tests were chosen for the clause. */
  testsFor(clause: ClauseId): number {
    const { index, count } = this.shard ?? { index: 1, count: 1 };
    return this.fixed.filter(({ clauses }, task) => task % count === index - 1 && clauses?.includes(clause))
      .length;
  }

  /** The baseline comes first and in every shard, so that a known cause is always met in its known form. */
  *items(): Generator<Item> {
    for (const known of this.baseline?.findings ?? [])
      yield { source: 'baseline', name: `baseline ${known.id}`, trace: known.trace, known };
    const { index, count } = this.shard ?? { index: 1, count: 1 };
    const { runs, seed } = this.plan;
    let random: RandomScripts | undefined;
    for (let task = index - 1; task < this.fixed.length + runs; task += count) {
      const number = task - this.fixed.length + 1;
      yield (
        this.fixed[task] ?? {
          source: 'random',
          name: `random trace ${number} of seed ${seed}`,
          trace: (random ??= new RandomScripts(this.variant)).nth(seed, number),
        }
      );
    }
  }

  private suiteItems({ tests, gaps }: Suite): Item[] {
    // A clause may have no test only because the model lacks its calls, and then a real system could be tested for it.
    const lacksCalls = this.variant.layers.some(
      ({ kind, unsupported }) => kind === 'model' && unsupported?.length,
    );
    for (const { kind, id, reason } of lacksCalls ? [] : gaps)
      if (kind === 'clause') this.modelOnly.set(id as ClauseId, reason);
    const runnable = tests.filter(({ modelOnly }) => modelOnly === undefined);
    for (const { clauses, modelOnly } of tests) {
      const untested = clauses.filter((clause) => !runnable.some((test) => test.clauses.includes(clause)));
      for (const clause of untested) if (!this.modelOnly.has(clause)) this.modelOnly.set(clause, modelOnly!);
    }
    return inTurns(runnable).map(({ name, trace, clauses, points }) => ({
      source: 'suite',
      name: `test ${name}`,
      trace,
      clauses,
      points,
    }));
  }
}
