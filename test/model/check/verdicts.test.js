const assert = require('node:assert/strict');
const { check, diff, oracle } = require('../../../dist');
const { unjudgedText } = require('../../../dist/cli/output/searches-text');
const { conclude } = require('../../../dist/model/check/verdict');
const { buildVariant } = require('../../../dist/model/loading/recipe');
const { judge } = require('../../../dist/model/oracle/judge');
const { compare } = require('../../../dist/model/refinement/differences');
const { Variant } = require('../../../dist/spec/variant');
const { example, outcomeOf, starterWith } = require('../../support/kernels');
const { traceOf } = require('../../support/traces');

describe('diff tells apart what check does:', () => {
  it('two kernels that differ only at the last call of a scenario', () => {
    const bounds = { depth: 'quick', scenarios: ['racing-exits'] };
    const model = starterWith(["if (child.state === 'dead') wakeup(k.init);", '']);
    assert.equal(outcomeOf(check({ model, ...bounds })), 'no-lost-wakeup in 4');
    const { verdict, differences, checks } = diff(
      { model: example('sequential-starter') },
      { model },
      bounds,
    );
    assert.deepEqual([verdict, differences[0].length, checks], ['different', 4, undefined]);
  });

  it('a model whose shortest counterexample is longer than the traces that are compared', () => {
    const scenario = { id: 'reaping', description: '', processes: 2, maxCalls: 3 };
    const model = {
      name: 'seven-bits',
      scenarios: [{ ...scenario, calls: ['P fork Q', 'P _exit 255', 'P wait'] }],
      rules: (posix) => ({
        wait(world, caller, request) {
          const result = posix.wait(world, caller, request);
          return result?.kind === 'exited' ? { ...result, value: result.value & 0x7f } : result;
        },
      }),
    };
    const { verdict, differences, coverage } = diff({}, { model }, { scenarios: ['reaping'] });
    assert.ok(coverage.every(({ calls }) => calls < 3));
    assert.deepEqual([verdict, differences[0].length], ['different', 3]);
    assert.equal(oracle()(differences[0].trace).verdict, 'forbidden');
  });

  it('and says so where check fails a kernel for what no trace shows', () => {
    const model = starterWith([
      /acquire\(k.tableLock\);\s+(const \{ parent \} = process;)\s+release\(k.tableLock\);/,
      '$1',
    ]);
    const { verdict, checks } = diff({ model }, { model }, { calls: 1 });
    assert.deepEqual([verdict, checks[0].failing], ['equivalent', ['fields-guarded']]);
    assert.equal(
      diff({ model }, { model: example('sequential-starter') }, { calls: 1 }).verdict,
      'no-verdict',
    );
  });
});

describe("a user's model with no rules of its own", () => {
  it('is still compared with the specification', () => {
    const model = { name: 'literal', fix: { 'zombie-link': 'literal' } };
    assert.equal(buildVariant({ model }).hasUserModel, true);
    assert.equal(buildVariant({ fault: 'semadj-not-applied' }).hasUserModel, false);
    const { plan } = check({ model, scenarios: ['status'], calls: 1 });
    assert.equal(plan.properties.at(-1).id, 'refinement');
  });
});

describe('what could not be judged', () => {
  const plan = { properties: [{ id: 'refinement', expected: 'holds' }] };
  const search = { task: 0, reached: [], counterexamples: [] };

  it('is counted and shown, if it was too large', () => {
    const searches = [2, 3].map((tooLarge) => ({ ...search, tooLarge }));
    assert.equal(conclude(plan, searches, 0).verdict, 'passes');
    assert.match(unjudgedText(searches).join(' '), /^Not judged.*: 5 lines or traces\.$/);
  });

  it('leaves no verdict, if a search met a difference that the oracle does not confirm', () => {
    // The comparison names two pipes, and a trace of it only one; this rule answers by the room that it has.
    const rules = (posix) => ({
      getppid: (world, caller) => (world.pipes.length > 1 ? 'ESRCH' : posix.getppid(world, caller)),
    });
    const posix = buildVariant();
    const scenarios = [{ id: 's', processes: 1, maxCalls: 2, calls: ['P getppid', 'P pipe X', 'P pipe Y'] }];
    const { differences, coverage } = compare(
      [posix, new Variant([...posix.layers, { name: 'odd', rules }])],
      {
        scenarios,
        modes: ['settled'],
        allowedBy: [0],
      },
    );
    assert.deepEqual([differences, coverage[0].unconfirmed], [[], 1]);
    const { verdict, properties } = conclude(plan, [{ ...search, ...coverage[0] }], 0);
    assert.deepEqual([verdict, properties[0].verdict], ['no-verdict', 'undecided']);
    assert.match(unjudgedText(coverage).join(' '), /^Not confirmed: a search met 1 difference/);
  });
});

describe('a forbidden trace with many zombies', () => {
  it('is judged without keeping the outcomes that its arrows rule out', () => {
    const children = Array.from({ length: 60 }, (_, at) => at);
    const lines = [
      ...children.map((at) => `A fork C${at}`),
      ...children.map((at) => `C${at} _exit ${at}`),
      ...children.map((at) => `A wait -> C${at} exited ${at}`),
      'A getppid -> A',
    ];
    let steps = 0;
    const { line, clause } = judge(traceOf(lines.join(';')), buildVariant(), { onStep: () => steps++ });
    assert.deepEqual([line, clause], [181, 'fork-inheritance']);
    // The waits alone have 1,830 outcomes.
    assert.ok(steps < 1000, `${steps} steps`);
  });
});
