const assert = require('node:assert/strict');
const { readFileSync } = require('node:fs');
const { oracle } = require('../../dist');
const { clauses } = require('../../dist/spec/clauses');
const { openPoints } = require('../../dist/spec/open-points');
const { generatePage, page, readSystems } = require('../../tools/scripts/systems');

const renew = 'run "make systems"';

describe('the results that come with the package', () => {
  it('are what the docs show', () => {
    assert.equal(readFileSync(page, 'utf8'), generatePage(), 'run "node tools/scripts/systems.js"');
  });

  it("have only findings that today's rules forbid in the same way", () => {
    const judge = oracle();
    const findings = readSystems().flatMap((system) => system.findings);
    assert.notEqual(findings.length, 0);
    for (const { id, kind, clause, message, trace } of findings) {
      const judgement = judge(trace);
      assert.equal(judgement.verdict, 'forbidden', `${id}: ${renew}`);
      if (kind === 'forbidden')
        assert.deepEqual([judgement.clause, judgement.reason], [clause, message], `${id}: ${renew}`);
    }
  });

  it('name only clauses, open points and readings that exist', () => {
    for (const system of readSystems()) {
      for (const { id } of system.clauses) assert.ok(id in clauses, `${id}: ${renew}`);
      for (const { id, option, ruledOut = [] } of system.openPoints) {
        const { options = {} } = openPoints[id] ?? {};
        for (const reading of [option ?? [], ruledOut].flat())
          assert.ok(reading in options, `${id}=${reading}: ${renew}`);
      }
    }
  });
});
