/**
 * Coverage-guided differential fuzzing. A run varies, or goes on from, one that met something new: a
 * situation, a clause, a branch of the model's own rules, or a state that the specification cannot be in.
 */
import fc from 'fast-check';
import type { Call } from '../../traces/trace';
import { isEnding, sends } from '../../traces/traits';
import { clauseIds } from '../../spec/clauses';
import type { Variant } from '../../spec/variant';
import { callNames } from '../../spec/vocabulary';
import type { Unjudged } from '../refinement/unjudged';
import { branchesOf, probes } from '../semantics/probes';
import { ModelError } from '../semantics/model-error';
import { pick, type Choose } from '../random/draw';
import { choicesFrom } from '../random/walk';
import type { ScriptLine } from '../replay/scripts';
import { Corpus, linesOf, type Run } from './corpus';
import { CallGenerator, focuses, focusOf, type Focus, type Wanted } from './generator';
import { Lockstep, type Agreement } from './lockstep';
import { adapted, vary, type Variation } from './mutations';
import { RunNames } from './run-names';
import { factsAround, factsOf } from './situations';

export const fuzzingBounds = { calls: 24, continuedPartings: 8, failures: 20 };

/** A new call is drawn again this often, while it changes nothing. Each such call is a question, and is judged. */
const tries = 4;

const plans = fc.record({ focus: focuses, seed: fc.nat() });

function* plansFrom(seed: number): Generator<{ focus: Focus; seed: number }> {
  for (let part = 0; ; part++)
    yield* fc.sample(plans, { seed: (Math.imul(seed, 8191) + part) | 0, numRuns: 256, unbiased: true });
}

const clauseNumbers = new Map(clauseIds.map((id, at) => [id, 2 * at + 1]));

export class Fuzzer {
  runs = 0;
  /** How many lines have been judged. */
  lines = 0;
  /** The first error of the model's. Runs go on past a few, since one may be the trail of a mistake. */
  failure: ModelError | undefined;
  private failures = 0;
  private readonly lockstep: Lockstep;
  private readonly generator: CallGenerator;
  private readonly empty: Run;
  private readonly corpus = {
    situations: new Corpus(),
    clauses: new Corpus(),
    branches: new Corpus(),
    branchesAndFacts: new Corpus(),
    partings: new Corpus(),
  };
  private readonly partings = new Map<string, number>();
  /** What the last line met. */
  private probed: number[] = [];
  private cited: number[] = [];
  /** The present run. The lockstep is at its end. */
  private run: Run;
  private found: ScriptLine[] | undefined;

  constructor(
    private readonly variant: Variant,
    /** Counted in lines and in steps of the oracle, never in time. */
    public workLeft: number,
    unjudged: Unjudged = {},
  ) {
    this.lockstep = new Lockstep(variant, unjudged);
    this.generator = new CallGenerator(variant, this.lockstep.model.observed, branchesOf(variant)?.constants);
    this.run = this.empty = {
      line: null,
      earlier: null,
      length: 0,
      cost: 0,
      position: this.lockstep.position,
      names: RunNames.start,
    };
  }

  /** The scripts at whose last line the model and the specification seemed to differ. */
  *differences(seed: number, afterRun: () => void): Generator<ScriptLine[]> {
    const { situations, clauses, branches, branchesAndFacts, partings } = this.corpus;
    for (const plan of plansFrom(seed)) {
      if (this.workLeft-- <= 0) return;
      const choose = choicesFrom(plan.seed);
      const varied =
        choose(12) === 0
          ? undefined
          : (pick([clauses, branches, branches, branchesAndFacts, partings, partings], choose).pick(choose) ??
            pick([clauses, branches, branches, branchesAndFacts], choose).pick(choose));
      const from = varied ?? (choose(2) === 0 ? situations.pick(choose) : undefined) ?? this.empty;
      const focus = choose(2) === 0 ? focusOf(linesOf(from), plan.focus) : plan.focus;
      this.runs++;
      this.found = undefined;
      if (varied === undefined) this.grow(from, focus, choose);
      else this.follow(vary(varied, choose), focus, choose);
      if (this.found !== undefined) yield this.found;
      afterRun();
    }
  }

  /** Most endings are only tried, and taken back: what has been built is worth several. */
  private grow(from: Run, focus: Focus, choose: Choose): void {
    const racy = choose(5) === 0;
    this.goTo(from);
    for (let draws = 40; draws > 0 && this.found === undefined; draws--) {
      const call = this.generator.draw(this.run.names, focus, 'any', choose);
      const before = this.run;
      if (
        !this.extend(call, { seed: choose(1 << 24), steps: racy && choose(2) === 0 ? choose(5) : undefined })
      )
        continue;
      if (!this.generator.hasCaller(this.run.names) || (isEnding(call!) && choose(3) > 0)) this.goTo(before);
      else this.meetSituations();
    }
  }

  private follow({ from, slots }: Variation, focus: Focus, choose: Choose): void {
    const aliases = new Map(from.names.actors.map((name) => [name, name]));
    this.goTo(from);
    for (const slot of slots) {
      if ('again' in slot)
        this.extend(this.generator.intern(adapted(slot.again, this.run.names, aliases)), slot.again);
      else for (let left = tries; left > 0 && !this.insert(slot.draw, focus, choose); left--);
      if (this.found !== undefined) return;
    }
    // What the run has left in the model's state may show at the next call, or the one after.
    for (let left = this.run.position.spec === null ? 1 : 4; left > 0 && this.found === undefined; left--)
      this.insert('any', focus, choose);
  }

  private insert(what: Wanted, focus: Focus, choose: Choose): boolean {
    const call = this.generator.draw(this.run.names, focus, what, choose);
    const before = this.run;
    if (!this.extend(call, { seed: choose(1 << 24) })) return false;
    // An ending in the middle mostly takes away the caller of what follows.
    if (what === 'sleeper' && !this.lockstep.model.taken[0].step.thread!.blockedIn)
      return (this.goTo(before), false);
    if ((what !== 'any' && what !== 'builder') || !isEnding(call!) || choose(3) === 0) return true;
    this.goTo(before);
    return false;
  }

  private goTo(run: Run): void {
    this.run = run;
    this.lockstep.position = run.position;
  }

  /** Whether the call has made the run longer. */
  private extend(call: Call | undefined, { seed, steps }: Pick<ScriptLine, 'seed' | 'steps'>): boolean {
    const { run: earlier, lockstep } = this;
    if (call === undefined || earlier.length === fuzzingBounds.calls || this.found !== undefined)
      return false;
    const line = { actions: [call], seed, steps };
    const names = earlier.names.after(call);
    const agreement = this.play(line, names);
    if (agreement === 'skipped' || agreement === 'differs') return false;
    const position = agreement === 'idle' ? earlier.position : lockstep.position;
    const length = earlier.length + 1;
    const cost =
      length +
      Number(!position.settled || !earlier.position.settled) +
      (this.generator.hasCaller(names) ? 0 : 3);
    const run = { line, earlier, length, cost, position, names };
    this.meetBranches(run, call);
    if (agreement === 'idle') return false;
    this.run = run;
    if (agreement === 'parted') this.meetParting(call);
    return true;
  }

  private play(line: ScriptLine, names: RunNames): Agreement {
    const { lockstep } = this;
    const { world } = lockstep.model.observed;
    this.lines++;
    probes.hits = this.probed = [];
    this.cited = [];
    world.listener = (clause, _subject, acted) => this.cited.push(clauseNumbers.get(clause)! + Number(acted));
    lockstep.oracleSteps = 0;
    try {
      const agreement = lockstep.play(line, names.observations);
      if (agreement === 'differs') this.found = [...linesOf(this.run), line];
      return agreement;
    } catch (error) {
      const failure = ModelError.from(error, this.variant);
      if (failure === null) throw error;
      const lines = [...linesOf(this.run), line];
      this.failure ??= failure.after({
        mode: lines.some(({ steps }) => steps !== undefined) ? 'unsettled' : 'settled',
        lines,
      });
      if (++this.failures === fuzzingBounds.failures) this.workLeft = 0;
      lockstep.undo();
      return 'skipped';
    } finally {
      probes.hits = world.listener = null;
      this.workLeft -= 1 + lockstep.oracleSteps / 2;
    }
  }

  private meetSituations(): void {
    const { world } = this.lockstep.model.observed;
    const { process, targets } = this.lockstep.model.taken[0].step;
    for (const each of [process, ...targets]) {
      const facts = factsOf(world, each);
      for (const fact of facts) this.corpus.situations.offer(fact, facts, this.run);
    }
  }

  /** A branch counts again when it is taken more often, beside each clause, and beside each fact about the processes. */
  private meetBranches(run: Run, call: Call): void {
    const { clauses, branches, branchesAndFacts } = this.corpus;
    const cited = tally(this.cited);
    for (const [clause, count] of cited) clauses.offer(clause, [Math.min(count, 3)], run);
    if (this.probed.length === 0) return;
    const { process, targets } = this.lockstep.model.taken[0].step;
    const facts = this.lockstep.before((world) =>
      factsAround(world, world.processes[(sends(call) ? targets[0] : process).index]),
    );
    for (const [probe, count] of tally(this.probed)) {
      // Each of the model's rules is run twice.
      branches.offer(probe, [-Math.min(count >> 1, 5), ...cited.keys()], run);
      branchesAndFacts.offer(probe, facts, run);
    }
  }

  /** A difference in state comes long before one in results, so the first of each kind is tried with every next call. */
  private meetParting(call: Call): void {
    const { partings, run, lockstep } = this;
    const fields = lockstep.partedFields();
    const isNew = !partings.has(fields);
    if (isNew) partings.set(fields, partings.size);
    if (run.earlier!.position.spec === null)
      this.corpus.partings.offer(
        partings.get(fields)!,
        [-run.names.actors.length, callNames.indexOf(call.name)],
        run,
      );
    if (!isNew || partings.size > fuzzingBounds.continuedPartings) return;
    const made = linesOf(run).map(({ actions }) => actions[0]);
    for (const next of [...this.generator.continuations(run.names, made)]) {
      if (this.play({ actions: [next] }, run.names.after(next)) === 'differs') return;
      lockstep.undo();
    }
  }
}

function tally(numbers: readonly number[]): Map<number, number> {
  const counts = new Map<number, number>();
  for (const number of numbers) counts.set(number, (counts.get(number) ?? 0) + 1);
  return counts;
}
