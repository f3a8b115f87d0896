const assert = require('node:assert/strict');
const { readdirSync } = require('node:fs');
const { join } = require('node:path');
const { ordersText, pairsText } = require('../../dist/cli/output/ambiguities-text');
const { savedFindings } = require('../../dist/review/findings');
const { pointIds } = require('../../dist/spec/open-points');
const { cli, scratch, spawnCli } = require('../support/cli');
const { madeUpResult } = require('../support/results');

const reports = async (...args) => JSON.parse((await cli('ambiguities', ...args, '--json')).out);

describe('ambiguities', () => {
  it('lists every point, and marks what the variant allows', async () => {
    assert.deepEqual(
      (await reports()).map(({ id }) => id),
      pointIds,
    );
    assert.match((await cli('ambiguities')).out, /^3\. semadj-range \(unspecified\): clamp\* \| skip\*$/m);
    const { out } = await cli('ambiguities', '--profile', 'linux', '--reading', '1=literal');
    assert.match(out, /clamp\* \| skip$/m);
    assert.match(out, /unlinks \| literal\*$/m);
    assert.match(out, /exit-256 \(ambiguous, no witness\)/);
  });

  it('explains a point, by name or by number', async () => {
    const { out, status } = await cli('ambiguities', '1');
    assert.equal(status, 0);
    assert.equal(out, (await cli('ambiguities', 'zombie-link')).out);
    assert.match(out, /Reading literal[^]*state C +-> stopped[^]*Breaks orphaned-groups-resumed/);
    assert.match((await cli('ambiguities', '6')).out, /No witness\n.*raw status word/);
    assert.match((await cli('ambiguities', '7')).out, /only stricter: within the bounds, any-order allows/);
    assert.match((await cli('ambiguities', '14')).out, /See\s+regrouped-child/);
    assert.match((await cli('ambiguities', 'repeated-signal')).out, /a part of signal-order/);
  });

  it('finds afresh what it has saved', async () => {
    for (const id of ['semadj-range', 'unnamed-semaphore', 'ignored-sigchld'])
      assert.deepEqual(await reports(id, '--search'), await reports(id));
  });

  it('searches on top of the selected variant', async () => {
    const [{ noWitness, searchedWith }] = await reports(
      'ignored-sigchld',
      '--reading',
      'blocked-ignored=dropped',
    );
    assert.deepEqual(searchedWith, ['--reading', 'blocked-ignored=dropped']);
    assert.match(noWitness, /No trace within the bounds/);
  });

  it('saves witnesses that judge accepts with their flags only', async () => {
    const folder = scratch();
    await cli('ambiguities', '2', '--out', folder);
    assert.deepEqual(readdirSync(folder), [
      '.exitspec-written',
      'parent-id.at-reap.trace',
      'parent-id.at-termination.trace',
    ]);
    const file = join(folder, 'parent-id.at-reap.trace');
    assert.equal((await cli('judge', file)).status, 1);
    assert.equal((await cli('judge', file, '--reading', '2=at-reap')).status, 0);
  });

  it('tells what a measured system does, and no more', async () => {
    const results = ['--results', join(scratch({ 'toy.json': madeUpResult() }), 'toy.json')];
    const said = async (id) => (await cli('ambiguities', id, ...results, ...results)).out;
    assert.match(await said('3'), /toy +takes skip\n +toy \(2\) +takes skip/);
    assert.match(await said('15'), /toy +varies/);
    assert.match(await said('6'), /toy +undecided/);
    assert.match(await said('1'), /toy +not measured/);
    const { out } = await cli('ambiguities', '3', '--format', 'markdown', ...results);
    assert.ok(out.includes('- toy (Toy \\<b\\>kernel\\</b\\>): takes skip.'));
  });

  it('does not call the omission of a consequence a reading', async () => {
    const [finding] = JSON.parse(madeUpResult()).findings;
    const said = async (readings, option = 'skip') => {
      const findings = [{ ...finding, id: 'semadj-applied.omitted', clause: 'semadj-applied', readings }];
      const openPoints = [{ id: 'semadj-range', verdict: 'taken', option, ruledOut: [] }];
      const file = join(scratch({ 'toy.json': madeUpResult({ findings, openPoints }) }), 'toy.json');
      return /toy +(.*)/.exec((await cli('ambiguities', '3', '--results', file)).out)[1];
    };
    assert.equal(await said([]), 'shows no reading: it omits semadj-applied');
    assert.deepEqual(
      [await said(['semadj-range=skip']), await said([], 'clamp')],
      ['takes skip', 'takes clamp'],
    );
  });

  it('shows each broken property with the trace whose processes it names', async () => {
    const squeezed = (text) => text.replace(/\s+/g, ' ');
    const [{ options }] = await reports('1');
    const breaks = options.flatMap((option) => option.breaks);
    assert.notEqual(breaks.length, 0);
    for (const format of ['text', 'markdown']) {
      const out = squeezed((await cli('ambiguities', '1', '--format', format)).out);
      for (const { message, trace } of breaks)
        assert.ok(
          [' The run:', ' ```'].some((lead) => out.includes(squeezed(`${message}.${lead} ${trace}`))),
          message,
        );
    }
  });

  it('links every section to the standard', async () => {
    const urls = (await reports()).flatMap(({ links }) =>
      links.map(({ url }) => url.split('/onlinepubs/')[1]),
    );
    for (const url of urls)
      assert.match(
        url,
        /^9[67]99919799\/(functions\/\w+|basedefs\/V1_chap\d\d)\.html(#tag(_\d\d)+|#:~:text=\S+)?$/,
      );
    for (const url of [
      'functions/V2_chap02.html#tag_15_04_01',
      'basedefs/V1_chap11.html#tag_11_01_03',
      'functions/_exit.html',
    ])
      assert.ok(urls.includes(`9699919799/${url}`), url);
  });

  it('drafts a defect report for every point', async () => {
    const { out } = await cli('ambiguities', '--format', 'markdown');
    const shape = ['Section', 'Problem', 'Witness', 'Existing practice', 'Desired action'];
    assert.deepEqual(
      out.match(/(?<=^## ).*/gm),
      pointIds.flatMap(() => shape),
    );
    assert.doesNotMatch(out, /^undefined|: undefined/m);
  });

  it('prints what the searches for new points find', () => {
    const { orders, pairs } = savedFindings();
    assert.match(ordersText(orders).join('\n'), /descriptors +record-locks +E read X -> eof; A getlk F -> B/);
    const conflict = {
      readings: ['a=b', 'c=d'],
      safeAlone: true,
      property: 'p',
      message: 'm',
      trace: 'A wait',
    };
    const text = pairsText({ ...pairs, conflicts: [conflict] }).join(' ');
    assert.match(text, /a=b with c=d \(each is safe alone\) +Breaks p: m.*together: 1\./);
  });

  it('gives no verdict when time runs out', async () => {
    for (const args of [
      ['--find', 'orders'],
      ['--find', 'pairs'],
      ['1', '--search'],
    ]) {
      const { status, out } = await cli('ambiguities', ...args, '--timeout', '1ms');
      assert.deepEqual([status, out], [3, ''], args.join(' '));
    }
  });

  it('refuses bad input', async () => {
    const broken = join(scratch({ 'broken.json': '{"format": "other"}' }), 'broken.json');
    for (const [args, message] of [
      [['zombie-lnk'], /zombie-link/],
      [['1', '--reading', '1=litteral'], /literal/],
      [['1', '--find', 'orders'], /takes no ID/],
      [['--json', '--format', 'markdown'], /cannot be used with/],
      [['--results', broken], /broken\.json.*exitspec-conform/],
    ]) {
      const { status, err } = await cli('ambiguities', ...args);
      assert.equal(status, 2);
      assert.match(err, message);
    }
  });
});

describe('--reading', () => {
  it('is offered by every command that builds a variant', async () => {
    const commands = (await cli('--help')).out.split('Commands:')[1].match(/(?<=^ {2})[a-z]+/gm);
    const without = ['init', 'merge', 'help', 'exitspec'];
    for (const command of commands.filter((name) => !without.includes(name)))
      assert.match((await cli(command, '--help')).out, /--reading/, command);
  });

  it('makes check show a stopped job that is never resumed', async () => {
    const { status, out } = await spawnCli(['check', 'job-control', '--reading', '1=literal', '--jobs', '1']);
    assert.equal(status, 1);
    assert.match(out, /stays stopped for ever/);
  });
});
