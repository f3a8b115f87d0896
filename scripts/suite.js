// Selects the scripts of the standard suite again, and says how much they cover. Run by `make suite`.
// With a number, it adds so many to the scripts that there are, in place of those that add least.
const { readFileSync, writeFileSync } = require('node:fs');
const { effort, selectScripts } = require('../dist/suites/situations');
const { parseEntries, standardFile } = require('../dist/suites/standard');

const more = Number(process.argv[2] ?? 0);
const earlier = more > 0 ? readFileSync(standardFile, 'utf8') : '';
const kept = more > 0 ? parseEntries(earlier).map(({ script }) => script) : [];
const spent = more > 0 ? { ...effort, steps: 600 * more, tests: more } : effort;
const { lines, dropped, situations } = selectScripts(console.error, spent, kept);
const left = earlier.split('\n').filter((line, at) => line !== '' && !dropped.has(at));
writeFileSync(standardFile, `${[...left, ...lines].join('\n')}\n`);

const classes = {
  'events alone': ({ fact }) => fact === undefined,
  'a main consequence with a main fact': ({ fact, weight }) => fact && weight >= 1,
  'other pairs that are related, or near the main ones': ({ weight }) => weight < 1 && weight >= 0.45,
  'remote pairs': ({ weight }) => weight < 0.45,
};
for (const [name, belongs] of Object.entries(classes)) {
  const reached = situations.filter(({ target }) => belongs(target));
  console.log(`${name}: ${reached.filter(({ isMet }) => isMet).length} of ${reached.length}`);
}
