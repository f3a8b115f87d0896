// Version 2 of the protocol, with the real agent behind a console that does it harm.
const assert = require('node:assert/strict');
const { compileAgent } = require('../../../dist/conformance/targets');
const { SealedExchange } = require('../../../dist/conformance/targets/sealed-exchange');
const { sealed } = require('../../../dist/traces/seals');
const { conformText } = require('../../../dist/cli/output/conform-text');
const { cli, scratch } = require('../../support/cli');
const { badConsole, quoted, traceOf, withTarget } = require('../../support/targets');

const trace = traceOf(
  `A fork B; A fork C; ${'A kill B 0; C getppid; '.repeat(10)}B _exit 3; A wait; state C`,
);

describe('a console', () => {
  let agent, clean;
  before(async () => {
    agent = quoted(await compileAgent());
    clean = await withTarget({ command: agent }, (target) => target.run(trace));
  });

  for (const [name, harm] of Object.entries({
    'echoes and babbles': { every: 60, loses: 1e9 },
    'loses bytes both ways': { every: 1e9, loses: 200 },
  })) {
    it(`that ${name} changes no result`, () =>
      withTarget({ command: `${badConsole(harm)} ${agent}`, timeout: 20000 }, async (target) => {
        for (let count = 0; count < 2; count++) assert.deepEqual(await target.run(trace), clean);
      }));
  }

  it('that is slow, and so answers an ask twice, is sent no line twice', async () => {
    const [sent, shown] = [[], []];
    const write = (text) => {
      for (const [, tag, request, number] of text.matchAll(/exitspec> (\d+) (.*) #(\d+):/g)) {
        const need = sealed(`exitspec< ${tag} need`, new Set(sent).size);
        if (request === 'ask') shown.push(need, need);
        else sent.push(Number(number));
        if (request === 'end') shown.push(sealed(`exitspec< ${tag} begun`, 0));
      }
    };
    const lines = { next: async () => shown.shift() };
    const exchange = new SealedExchange({ lines, write, noise: [], timeout: 20000 });
    assert.equal(await exchange.begin('settled', Array(300).fill('state A')), undefined);
    assert.deepEqual(sent, [...Array(302).keys()]);
  });

  it('that has lost the greeting can be attached to', async () => {
    const command = `${agent} | (for line in 1 2 3 4; do read -r _; done; cat)`;
    assert.deepEqual(await withTarget({ command, attach: true }, (target) => target.run(trace)), clean);
  });

  it('that damages every result gives no verdict', () =>
    withTarget({ command: `${agent} | sed -u 's/-> ok/-> 0k/'`, timeout: 20000 }, (target) =>
      assert.rejects(target.run(traceOf('A fork B')), {
        name: /NoVerdict|Garbled/,
        message: /damaged too much/,
      }),
    ));

  it('that shows a panic gives a finding with its last lines', async () => {
    const command = `${badConsole({ every: 1e9, loses: 1e9, panicsAt: 'setsid', exits: true })} ${agent}`;
    const folder = scratch({ 'one.trace': 'A setsid\n' });
    const { status, out } = await cli('conform', folder, '--command', command, '--json');
    const report = JSON.parse(out);
    assert.deepEqual([status, report.findings.map(({ kind }) => kind)], [1, ['crashed']]);
    const text = conformText({}, report, { savedAs: [] }).join('\n');
    assert.match(text, /panicked[^]*last lines:\n +PANIC: in do_exit\(\)\n +eip: 0xc010/);
  });

  it('that shows a panic and stays open is not waited for', async () => {
    const command = `${badConsole({ every: 1e9, loses: 1e9, panicsAt: 'setsid' })} ${agent}`;
    const { ending } = await withTarget({ command, timeout: 3600000 }, (target) =>
      target.run(traceOf('A setsid')),
    );
    assert.deepEqual([ending.kind, ending.index], ['crashed', 0]);
  });
});

describe('a campaign on a system that lacks things', () => {
  it('says which lack keeps the most traces from running', async () => {
    const folder = scratch({
      'a.trace': 'A thread t\nA.t getppid\nA thread u\n',
      'b.trace': 'A fork B\nB thread t\n',
      'c.trace': 'A subreaper\n',
      'd.trace': 'A fork B\nB _exit 0\nstate B\nA wait\n',
    });
    const command = `${quoted(await compileAgent())} --use threads=no,subreaper=no,zombies=none,proc=none`;
    const { out } = await cli('conform', folder, '--command', command);
    assert.match(out, /2 +the system has no threads\n *1 +the system has no subreapers/);
    assert.match(out, /4 traces in 6 runs/);
  });
});
