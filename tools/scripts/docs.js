// Rewrites the generated parts of docs/clauses.md and docs/api.md, and the clauses in the comments of the rules.
// Run it with `make docs`.
const { execFileSync } = require('node:child_process');
const { readFileSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { ruleFiles, withClauseTexts } = require('./clause-comments');
const { withRuleReference } = require('./rule-reference');

for (const file of ruleFiles) {
  const source = readFileSync(file, 'utf8');
  const renewed = withClauseTexts(source);
  if (renewed !== source) writeFileSync(file, renewed);
}

const api = join(__dirname, '../../docs/api.md');
writeFileSync(api, withRuleReference(readFileSync(api, 'utf8')));

const page = join(__dirname, '../../docs/clauses.md');
const table = execFileSync(
  process.execPath,
  [join(__dirname, '../../dist/cli/main.js'), 'clauses', '--markdown'],
  { encoding: 'utf8' },
);
writeFileSync(
  page,
  readFileSync(page, 'utf8').replace(/^\| Clause \| Says \|.*\n(\|.*\n)*/m, () => table),
);
