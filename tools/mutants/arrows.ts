/** Which mutants a set of tests catches by arrows alone: no run of the mutant agrees with every arrow of some test. */
import { hasRun } from '../../model/oracle/follow';
import type { Trace } from '../../traces/trace';
import type { Layer } from '../../spec/layer';
import { posix } from '../../spec/profiles';
import { standardRules, type Rules } from '../../spec/variant/rules';
import { Variant, type Settings } from '../../spec/variant';
import { Reach, type Mutant } from '.';
import { past } from './facts';

export interface Fate {
  /** A mutant that throws, or whose states never end, is no kernel, and `judge` says so. */
  readonly verdict: 'caught' | 'broken';
  readonly test: string;
}

type Rule = (...args: unknown[]) => unknown;

const rulesOf = (layer: Layer): Rules => new Variant([posix, layer]).rules;

/** One variant whose rules can be exchanged, since each variant builds worlds of its own. */
class Exchangeable {
  rules = standardRules;
  readonly variant: Variant;

  constructor(settings: Settings) {
    const names = Object.keys(standardRules) as (keyof Rules)[];
    const passOn =
      (name: keyof Rules): Rule =>
      (...args) =>
        (this.rules[name] as Rule)(...args);
    const rules = Object.fromEntries(names.map((name) => [name, passOn(name)]));
    this.variant = new Variant([posix, { name: 'mutant', state: [past], rules }], settings);
  }
}

/** Several times what any test needs of the specification. */
const mostStates = 5000;

function fits(trace: Trace, variant: Variant): boolean {
  return [true, false].some((oneOrder) => hasRun(trace, variant, { oneOrder, mostStates }));
}

function verdictOn(trace: Trace, variant: Variant): Fate['verdict'] | undefined {
  try {
    return fits(trace, variant) ? undefined : 'caught';
  } catch {
    return 'broken';
  }
}

export function fatesOf(
  mutants: readonly Mutant[],
  tests: readonly { name: string; trace: Trace }[],
  settings: Settings = {},
  onProgress: (text: string) => void = () => {},
): Map<Mutant, Fate> {
  const fates = new Map<Mutant, Fate>();
  const reach = new Reach();
  const shared = new Exchangeable(settings);
  const noting = rulesOf(reach.model);
  const left = new Map(mutants.map((mutant) => [mutant, rulesOf(mutant.model())]));
  // A world is booted once, so a mutant of that needs its own.
  const apart = new Map(
    [...left].flatMap(([mutant, { boot }]) =>
      boot === standardRules.boot ? [] : [[mutant, new Variant([posix, mutant.model()], settings)] as const],
    ),
  );
  for (const [at, { name, trace }] of tests.entries()) {
    if (at % 200 === 0) onProgress(`${at} of ${tests.length} tests; ${left.size} mutants are left`);
    reach.clear();
    shared.rules = noting;
    // A mutant that this run does not reach has the same run.
    if (verdictOn(trace, shared.variant) !== undefined) continue;
    for (const [mutant, rules] of left) {
      if (!reach.has(mutant) && !(apart.has(mutant) && at < 200)) continue;
      shared.rules = rules;
      const verdict = verdictOn(trace, apart.get(mutant) ?? shared.variant);
      if (verdict === undefined) continue;
      fates.set(mutant, { verdict, test: name });
      left.delete(mutant);
    }
  }
  return fates;
}
