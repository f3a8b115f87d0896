/** Loads the instrumented rules beside the real ones, and holds the switch that they ask. */
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, posix } from 'node:path';
import { compileFunction } from 'node:vm';
import { turn, watched } from '../../model/semantics/watched';
import { standardRules, type Rules } from '../../spec/variant/rules';
import type { Process } from '../../spec/state';
import type { World } from '../../spec/world';
import type * as Instrument from './instrument';

const root = join(__dirname, '../../..');
const load = createRequire(__filename);

/** Type-checking takes seconds, so the result is kept with the build. */
function instrumented(): Instrument.Instrumented {
  const files = ['spec/calls', 'spec/consequences'].flatMap((folder) =>
    readdirSync(join(root, folder))
      .sort()
      .map((name) => `${folder}/${name}`),
  );
  const inputs = ['spec/state.ts', 'spec/open-points.ts', 'spec/words.ts'];
  const digest = createHash('sha256');
  for (const file of [...files, ...inputs, 'tools/mutants/instrument.ts', 'tools/mutants/operators.ts'])
    digest.update(readFileSync(join(root, file)));
  const kept = join(__dirname, `instrumented-${digest.digest('hex').slice(0, 12)}.json`);
  if (!existsSync(kept)) {
    const { instrument } = load('./instrument') as typeof Instrument;
    writeFileSync(`${kept}.${process.pid}`, JSON.stringify(instrument(root, files)));
    renameSync(`${kept}.${process.pid}`, kept);
  }
  return JSON.parse(readFileSync(kept, 'utf8')) as Instrument.Instrumented;
}

const { code, sites, callees } = instrumented();
export { sites };

/** Says whether the change with this number is made now. */
export type Switch = (world: World, site: number, first?: Process | null, second?: Process | null) => boolean;

let world: World;
let current: Switch;

const helpers = {
  $on: (site: number, first?: Process, second?: Process): boolean => current(world, site, first, second),
  $changes: (): number => world.store.journalLength + world.events.length,
  $turn: turn,
};

const modules = new Map<string, Record<string, unknown>>();

function moduleAt(file: string): Record<string, unknown> {
  if (!(file in code)) return load(`../../${file.replace(/\.ts$/, '')}`) as Record<string, unknown>;
  if (!modules.has(file)) {
    modules.set(file, {});
    const requireFrom = (name: string): unknown => moduleAt(`${posix.join(posix.dirname(file), name)}.ts`);
    const run = compileFunction(code[file], ['exports', 'require', ...Object.keys(helpers)], {
      filename: file,
    });
    run(modules.get(file), requireFrom, ...Object.values(helpers));
  }
  return modules.get(file)!;
}

type Rule = (world: World, ...rest: unknown[]) => unknown;

function reachable(from: string, found = new Set<string>()): Set<string> {
  if (!found.has(from)) for (const callee of (found.add(from), callees[from] ?? [])) reachable(callee, found);
  return found;
}

/** Each file exports its rules in one object. */
const rules = Object.keys(code).flatMap((file) =>
  Object.entries(moduleAt(file))
    .filter(([name]) => name.endsWith('Rules'))
    .flatMap(([, group]) => Object.entries(group as Record<string, Rule>))
    .filter(([name]) => name in standardRules)
    .map(([name, rule]) => ({ name, rule, reaches: reachable(`${file}#${rule.name}`) })),
);

/** The functions that only the machinery calls are out of a model's reach. */
export function isInRules(site: Instrument.Site): boolean {
  return rules.some(({ reaches }) => reaches.has(site.within));
}

/** The instrumented rules under this switch: all of them, or those that can reach one site. */
export function rulesUnder(decide: Switch, site?: Instrument.Site): Partial<Rules> {
  const switched =
    (rule: Rule): Rule =>
    (...args) => {
      const outer = current;
      [world] = args;
      current = decide;
      try {
        return rule(...args);
      } finally {
        current = outer;
      }
    };
  const wanted = rules.filter(({ reaches }) => site === undefined || reaches.has(site.within));
  // The watch also starts each rule's count of turns afresh.
  return Object.fromEntries(
    wanted.map(({ name, rule }) => [name, watched(`rule "${name}"`, switched(rule))]),
  );
}
