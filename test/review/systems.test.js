const assert = require('node:assert/strict');
const { readFileSync } = require('node:fs');
const { oracle } = require('../../dist');
const { generatePage, page, readSystems } = require('../../tools/scripts/systems');

describe('the results that come with the package', () => {
  it('are what the docs show', () => {
    assert.equal(readFileSync(page, 'utf8'), generatePage(), 'run "node tools/scripts/systems.js"');
  });

  it('have only findings that are still forbidden', () => {
    const judge = oracle();
    const findings = readSystems().flatMap((system) => system.findings);
    assert.notEqual(findings.length, 0);
    for (const { id, trace } of findings) assert.equal(judge(trace).verdict, 'forbidden', id);
  });
});
