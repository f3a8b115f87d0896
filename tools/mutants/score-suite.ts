/** The share of the mutants that the suite catches by arrows alone. */
import { readFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { refinement } from '../../model/refinement/specification';
import { scriptOf } from '../../traces/edits';
import { parseTrace } from '../../traces/parse';
import type { Trace } from '../../traces/trace';
import { check } from '../../model/api';
import { random } from '../../model/check/options';
import { withAllowedResults } from '../../model/oracle/annotate';
import { allowedResults } from '../../model/oracle/judge';
import { InputError } from '../../spec/errors';
import { posix } from '../../spec/profiles';
import { Variant } from '../../spec/variant';
import { selectSuite, type Size } from '../../conformance/suite/selection';
import { parseEntries, standardTests } from '../../conformance/suite/selection/standard';
import { lot, mutants, type Mutant } from '.';
import { fatesOf } from './arrows';

const print = (text: string): unknown => process.stdout.write(`${text}\n`);
const progress = (text: string): unknown => process.stderr.write(`${text}\n`);

const { values: flags } = parseArgs({
  options: {
    size: { type: 'string', default: 'standard' },
    /** The other four fifths, whose survivors may be looked at. */
    rest: { type: 'boolean', default: false },
    /** A seeded share of them. */
    share: { type: 'string', default: '1' },
    /** Scripts from another seed, and so many random tests: a survivor that these catch is a miss. */
    scripts: { type: 'string' },
    random: { type: 'string', default: '1000' },
    /** Also so many guided runs of each survivor, whose counterexample becomes a test. 50 take a few seconds. */
    guided: { type: 'string', default: '0' },
  },
});

/** The script of what the guided runs find, with the arrows of POSIX. */
function testsAgainst(mutant: Mutant, runs: number): { name: string; trace: Trace }[] {
  try {
    const report = check({ model: mutant.model(), scenarios: [random], properties: [refinement], runs });
    return report.counterexamples.map(({ trace }) => {
      const script = scriptOf(parseTrace(trace));
      return {
        name: 'a guided run',
        trace: withAllowedResults(script, allowedResults(script, new Variant([posix]))),
      };
    });
  } catch (error) {
    // A mutant may throw, or give what no trace can say.
    if (error instanceof InputError) return [];
    throw error;
  }
}

const scored = mutants.filter(
  ({ id, heldOut }) => heldOut !== flags.rest && lot('share', id) < Number(flags.share),
);
const tests = selectSuite({}, { size: flags.size as Size });
const fates = fatesOf(scored, tests, {}, progress);
const survivors = scored.filter((mutant) => !fates.has(mutant));

const others = [
  ...(flags.scripts === undefined
    ? []
    : standardTests(new Variant([posix]), [], () => {}, parseEntries(readFileSync(flags.scripts, 'utf8')))),
  ...selectSuite({}, { size: 'small', count: Number(flags.random), seed: 2 }).filter(({ name }) =>
    name.startsWith('random-'),
  ),
];
const second = fatesOf(survivors, others, {}, progress);
for (const mutant of Number(flags.guided) > 0 ? survivors : []) {
  const own = second.has(mutant) ? [] : testsAgainst(mutant, Number(flags.guided));
  for (const [, fate] of own.length > 0 ? fatesOf([mutant], own) : []) second.set(mutant, fate);
}
const missed = survivors.filter((mutant) => second.get(mutant)?.verdict === 'caught');

function line(name: string, belongs: (mutant: Mutant) => boolean): string {
  const [caught, broken] = ['caught', 'broken'].map(
    (verdict) => scored.filter((each) => belongs(each) && fates.get(each)?.verdict === verdict).length,
  );
  const [misses, left] = [missed, survivors].map((list) => list.filter(belongs).length);
  const share = ((100 * caught) / (caught + misses)).toFixed(1);
  return `${name}: ${caught} caught, ${misses} missed (${share}%); ${left - misses} that no test showed, ${broken} that throw`;
}

for (const mutant of flags.rest ? survivors : []) {
  const by = missed.includes(mutant) ? `missed, though ${second.get(mutant)!.test} shows it` : 'not shown';
  print(`${mutant.file}:${mutant.line} ${mutant.id}: ${mutant.description}: ${by}`);
}
print(
  `${tests.length} tests against ${scored.length} mutants, with ${others.length} other tests for the survivors`,
);
print(line('mechanical', ({ condition }) => condition === undefined));
print(line('conditional', ({ condition }) => condition !== undefined));
print(line('all', () => true));
