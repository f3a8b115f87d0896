const assert = require('node:assert/strict');
const { conform } = require('../../dist/conformance/conform');
const { Worklist } = require('../../dist/conformance/campaign/worklist');
const { formatTrace } = require('../../dist/traces/format');
const { parseTrace } = require('../../dist/traces/parse');
const { actionsOf } = require('../../dist/traces/trace');
const { stops } = require('../../dist/traces/traits');
const { scratch } = require('../support/cli');
const { casesIn } = require('../support/targets');

describe("Debian's proot", () => {
  it('has no finding that its host lacks, but for stops and for exec by a second thread', async () => {
    const cases = [...casesIn('agent'), ...casesIn('linux').filter((_, at) => at % 20 === 0)];
    const files = [scratch(Object.fromEntries(cases.map(({ file, trace }) => [file, formatTrace(trace)])))];
    const findingsOn = async (target) => {
      const worklist = new Worklist({ profile: 'linux', edition: '2024', files, repeats: 1 });
      const { findings, stopped } = await conform(worklist, { target, jobs: 2, timeout: 30000 });
      assert.equal(stopped, undefined);
      return findings.filter(({ recurs }) => recurs !== 'once');
    };
    const hosts = (await findingsOn('host')).map(({ id }) => id);
    const own = (await findingsOn('proot')).filter(({ id }) => !hosts.includes(id));
    assert.ok(own.some(({ trace }) => /state \w +-> running\n$/.test(trace)));
    const explains = (action) => stops(action) || (action.name === 'exec' && action.actor.includes('.'));
    assert.deepEqual(
      own.filter(({ trace }) => !actionsOf(parseTrace(trace)).some(explains)),
      [],
    );
  });
});
