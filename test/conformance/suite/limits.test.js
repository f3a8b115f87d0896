const assert = require('node:assert/strict');
const { NoVerdictError, parseTrace } = require('../../../dist');
const { exportTrace } = require('../../../dist/conformance/suite/formats');
const { buildVariant } = require('../../../dist/model/loading/recipe');
const { standardEffort } = require('../../../dist/model/oracle/limits');

const posix = buildVariant();
const exported = (text, format, mostWork = standardEffort.mostWork) =>
  exportTrace(parseTrace(text), format, posix, { name: 'case' }, { ...standardEffort, mostWork });

/** Children that end in a race, and are then reaped. */
function raceOf(count) {
  const each = (line) => Array.from({ length: count }, (_, at) => line(at));
  const race = each((at) => `C${at} _exit ${at}`).join(' || ');
  return [...each((at) => `A fork C${at}`), race, ...each((at) => `A wait -> C${at} exited ${at}`)].join(
    '\n',
  );
}

const isLimit = (pattern) => (error) =>
  error instanceof NoVerdictError && pattern.test(error.message) && error.line > 0;

describe('the work of an export', () => {
  it('is enough for a race of seven exits @slow', () => {
    assert.match(exported(raceOf(7), 'c'), /EXPECT\("C0 exited 0 \| C1 exited 1 \|.* C6 exited 6"/);
  });

  it('is limited over all the branches of a C test', () => {
    const ends = Array.from({ length: 6 }, (_, at) => `A fork C${at}\nC${at} _exit ${at}`);
    const text = [...ends, ...Array(3).fill('A wait'), ...Array(10).fill('A getppid')].join('\n');
    assert.throws(() => exported(text, 'c', 50_000), isLimit(/follows every outcome/));
  });

  it('may cut blame short, but never changes what a C test accepts', () => {
    const [full, short] = [undefined, 200_000].map((mostWork) => exported(raceOf(3), 'c', mostWork));
    const accepted = (source) => source.match(/^ +(ON_PATH.*?)?EXPECT\(".*?"/gm);
    assert.ok(accepted(full).length > 6);
    assert.deepEqual(accepted(short), accepted(full));
  });

  it('is limited by the size of the ITF', () => {
    assert.throws(() => exported(raceOf(3), 'itf', 15_000), isLimit(/more than 10 entries/));
  });
});
