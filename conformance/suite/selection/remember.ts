/** A selection takes seconds and depends only on our code and the recipe, so it is kept on disk. */
import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { cacheFolder } from '../../../traces/files/cache-folder';
import { writeWhole } from '../../../traces/files/write-whole';
import type { Recipe } from '../../../model/loading/recipe';
import { standardFile } from './standard';
import type { Suite } from './test';

const folders = ['spec', 'traces', 'counterexamples', 'model', 'conformance/suite'];

function keyOf({ profile = 'posix', fault, edition, without, readings }: Recipe, options: unknown): string {
  const hash = createHash('sha256').update(
    JSON.stringify([profile, fault, edition, without, readings, options]),
  );
  hash.update(readFileSync(standardFile));
  for (const folder of folders.map((each) => join(__dirname, '../../..', each))) {
    const names = readdirSync(folder, { recursive: true, encoding: 'utf8' });
    for (const name of names.filter((each) => each.endsWith('.js')).sort())
      hash.update(readFileSync(join(folder, name)));
  }
  return hash.digest('hex').slice(0, 32);
}

export function remembered(recipe: Recipe, options: unknown, compute: () => Suite): Suite {
  // A model file may import other files, so no key could tell when it has changed.
  if (recipe.model !== undefined) return compute();
  const path = join(cacheFolder(), `selection-${keyOf(recipe, options)}.json`);
  try {
    const { tests, gaps } = JSON.parse(readFileSync(path, 'utf8')) as Suite;
    return { tests: [...tests], gaps: [...gaps] };
  } catch {
    // It is missing or damaged, and is made again.
  }
  const text = JSON.stringify(compute());
  try {
    mkdirSync(cacheFolder(), { recursive: true, mode: 0o700 });
    writeWhole(path, text);
  } catch {
    // Without a cache, the next run is only slower.
  }
  return JSON.parse(text) as Suite;
}
