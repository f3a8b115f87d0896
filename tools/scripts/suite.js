// Selects the scripts of the standard suite again, and says how much they cover. Run by `make suite`.
const { writeFileSync } = require('node:fs');
const { selectScripts } = require('../../dist/conformance/suite/scripts');
const { standardFile } = require('../../dist/conformance/suite/selection/standard');

const { lines, situations } = selectScripts(console.error);
writeFileSync(standardFile, `${lines.join('\n')}\n`);

const classes = {
  'events alone': ({ fact }) => fact === undefined,
  'a main consequence with a main fact': ({ fact, weight }) => fact && weight >= 1,
  'other pairs that are related, or near the main ones': ({ weight }) => weight < 1 && weight >= 0.45,
  'remote pairs': ({ weight }) => weight < 0.45,
};
for (const [name, belongs] of Object.entries(classes)) {
  const reached = situations.filter(({ situation }) => belongs(situation));
  console.log(`${name}: ${reached.filter(({ isMet }) => isMet).length} of ${reached.length}`);
}
