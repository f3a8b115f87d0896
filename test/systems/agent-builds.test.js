const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const { join } = require('node:path');
const fc = require('fast-check');
const { compileAgent } = require('../../dist/conformance/targets');
const { agentSource } = require('../../dist/conformance/targets/agent-source');
const { requestsFor } = require('../../dist/conformance/targets/protocol');
const { arbitraryRequest } = require('../support/agent-input');
const { build } = require('../support/c-tests');
const { scratch } = require('../support/cli');
const { casesIn, departures, quoted, traceOf, withTarget } = require('../support/targets');

const formatRequest = (trace) => [`begin ${trace.mode}`, ...requestsFor(trace), 'end', ''].join('\n');
const flags = ['-std=c11', '-Wpedantic', '-O1', '-static'];

describe('builds of the agent', () => {
  for (const [compiler, library] of [
    ['cc', /glibc/],
    ['musl-gcc', /musl/],
  ]) {
    it(`has no warnings under ${compiler}, and runs what the library must`, async () => {
      // compileAgent would leave out whatever has a warning.
      const agent = await build(scratch(), 'agent', agentSource({}), { compiler, flags });
      await withTarget({ command: quoted(agent) }, async (target) => {
        assert.match(target.description, library);
        const { trace } = casesIn('agent').find(({ file }) => file === 'library.trace');
        assert.deepEqual(departures(trace, await target.run(trace)), []);
      });
    });
  }

  it('is clean under AddressSanitizer and UndefinedBehaviorSanitizer', async () => {
    const agent = await compileAgent({ compiler: 'cc -g -fsanitize=address,undefined' });
    const own = casesIn('agent').map(({ trace }) => formatRequest(trace));
    const recorded = casesIn('linux')
      .filter((_, index) => index % 5 === 0)
      .map(({ trace }) => formatRequest(trace));
    const fuzzed = fc.sample(arbitraryRequest, { seed: 1, numRuns: 150 });
    // The leak checker stops threads with a helper process, which a trace would see.
    const env = { ASAN_OPTIONS: 'detect_leaks=0' };
    for (const [args, requests] of [
      [[], [...own, ...recorded, ...fuzzed]],
      [['--no-proc'], own],
      [['--batch'], fuzzed.map((text) => text.replace('begin', 'exitspec: begin'))],
    ]) {
      const { stdout, stderr } = spawnSync(agent, args, { input: requests.join(''), env, encoding: 'utf8' });
      assert.equal(stderr, '');
      assert.equal(stdout.match(/^(exitspec: )?end( #.*)?$/gm).length, requests.length);
    }
  });
});

describe('the example model in Python', () => {
  it('speaks the protocol', async () => {
    const command = `python3 ${quoted(join(__dirname, '../../examples/protocol/model.py'))}`;
    await withTarget({ command }, async (target) => {
      const trace = traceOf(`A fork B -> ok; B fork C; B _exit 259; state B -> zombie; C getppid -> init
        A wait -> B exited 3; A wait -> ECHILD`);
      assert.deepEqual(departures(trace, await target.run(trace)), []);
      assert.equal((await target.run(traceOf('A setsid; A wait'))).ending.kind, 'unsupported');
      assert.equal((await target.run(traceOf('A _exit 0; A wait'))).ending.kind, 'cannot-act');
    });
  });
});
