const assert = require('node:assert/strict');
const { readdirSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const { clauseIds, clauses } = require('../../dist/spec/clauses');
const { clauseComment, ruleFiles, withClauseTexts } = require('../../tools/scripts/clause-comments');

const sources = ruleFiles.map((file) => readFileSync(file, 'utf8'));

describe('the comments in the rules', () => {
  it('give each clause as spec/clauses.ts words it', () => {
    for (const source of sources) assert.equal(source, withClauseTexts(source), 'run "make docs"');
    assert.match(
      withClauseTexts('// Clause no-flush\n//   Stale.\nrun();\n'),
      /\n\/\/ {3}_exit flushes no stream\.\nrun/,
    );
    assert.throws(() => withClauseTexts('// Clause no-such\n'), /"no-such"/);
  });

  it('have every clause once, in its rule or in a function that cites it', () => {
    const functions = sources.flatMap((source) => [
      ...source.matchAll(/^(?:export )?function (\w+)[^]*?^}/gm),
    ]);
    const placed = functions.flatMap(([body, name]) =>
      [...body.matchAll(clauseComment)].map(([, , id]) => {
        assert.ok(name === clauses[id].rule || body.includes(`cite('${id}'`), `${id} is in ${name}`);
        return id;
      }),
    );
    assert.deepEqual(placed.sort(), clauseIds.toSorted());
  });

  it('give the reason for each choice of yes or no that is not an open point', () => {
    const spec = join(__dirname, '../../spec');
    for (const file of readdirSync(spec, { recursive: true }).filter((name) => name.endsWith('.ts'))) {
      const lines = readFileSync(join(spec, file), 'utf8').split('\n');
      lines.forEach((line, at) => {
        if (!/anyOf\(\[(true|false)/.test(line)) return;
        const above = lines.slice(at - 2, at).join('\n');
        assert.match(above, /^ *\/\/ \S|\*\/$/m, `spec/${file}:${at + 1} needs its reason`);
      });
    }
  });
});
