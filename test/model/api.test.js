const assert = require('node:assert/strict');
const { check, defineModel, diff, formatTrace, InputError, oracle, parseTrace } = require('../../dist');

const cut = 'A fork B\nB _exit 0x1234\nA waitid B WEXITED -> B exited 52';
const traceOf = (action) => ({ mode: 'settled', lines: [{ actions: [action] }] });
const setsid = { kind: 'call', actor: 'A', name: 'setsid', args: [] };

describe('the arguments of the API', () => {
  for (const [call, message] of [
    [() => oracle('linux'), /must be an object, not 'linux'. Did you mean { profile: 'linux' }\?/],
    [() => oracle({ profle: 'linux' }), /unknown option "profle". Did you mean "profile"\?/],
    [() => oracle({ profile: null }), /"profile" must be a string, not null/],
    [() => oracle(['linux']), /must be an object/],
    [() => oracle(new Map([['profile', 'linux']])), /must be an object/],
    [() => oracle(defineModel({ name: 'm' })), /pass it as { model }/],
    [() => oracle({ without: 'XSI' }), /Did you mean \['XSI'\]\?/],
    [() => oracle({ readings: ['a=b'] }), /"readings" must be an object/],
    [() => oracle()(), /the trace must be a string/],
    [() => oracle()(['A fork B']), /the trace must be a string/],
    [() => oracle()({ mode: 'setled', lines: [] }), /trace.mode must be "settled" or/],
    [() => oracle()(traceOf({ ...setsid, reslt: 'ok' })), /field "reslt". Did you mean "result"\?/],
    [() => oracle()(cut, { profile: 'linux' }), /options go to oracle\(\)/],
    [() => check('kernel.ts'), /Did you mean { model: 'kernel.ts' }\?/],
    [() => check({ scenario: ['status'] }), /Did you mean "scenarios"\?/],
    [() => check({ timeout: '10s' }), /"timeout" must be a number/],
    [() => check({ runs: NaN }), /"runs" must be a whole number/],
    [() => check({ shard: { index: 3, count: 2 } }), /"shard" must be/],
    [() => diff('posix', 'linux'), /Did you mean { profile: 'posix' }\?/],
    [() => diff({}), /must be an object, not undefined/],
    [() => diff({}, {}, { colour: true }), /unknown option "colour". Choose from: profile, /],
    [() => parseTrace(parseTrace(cut)), /must be a string or the bytes of a file/],
    [() => parseTrace(cut, { profile: 'linux' }), /Options go to oracle\(\)/],
    [() => formatTrace(cut), /trace must be an object/],
  ]) {
    it(`are refused in ${String(call).slice(6)}`, () =>
      assert.throws(call, (error) => error instanceof InputError && message.test(error.message)));
  }

  it('may be one object that all the functions share', () => {
    const shared = { profile: 'linux', fault: undefined, scenarios: ['status'], calls: 1, runs: 0, jobs: 1 };
    assert.equal(oracle(shared)(cut).verdict, 'allowed');
    assert.equal(check(shared).plan.variant, 'linux');
    assert.equal(diff(shared, shared, shared).verdict, 'equivalent');
  });

  it('may come from map, and a trace may have fields of the caller', () => {
    const traces = [cut].map(parseTrace).map((trace) => ({ ...trace, origin: 'mine' }));
    assert.equal(traces.map(oracle())[0].verdict, 'forbidden');
  });
});
