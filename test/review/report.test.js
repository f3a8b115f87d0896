const assert = require('node:assert/strict');
const { appendFileSync, existsSync, readFileSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { parseTrace } = require('../../dist/traces/parse');
const { isAllowed, judge } = require('../../dist/model/oracle/judge');
const { standardScenarios } = require('../../dist/model/semantics/scenarios/standard');
const { formatAddress, parseAddress } = require('../../dist/review/player/address');
const { framesOf } = require('../../dist/review/player/frames');
const { movesAfter } = require('../../dist/review/player/moves');
const { pictureOf } = require('../../dist/review/player/picture');
const { variantOf } = require('../../dist/review/player/playlist');
const { layoutOf } = require('../../dist/review/player/layout');
const views = require('../../dist/review/player/views');
const { cli, scratch } = require('../support/cli');
const { madeUpResult } = require('../support/results');

const posix = variantOf({});
const traceOf = (text) => parseTrace(text.replaceAll('; ', '\n'));
const scenario = (id) => standardScenarios.find((each) => each.id === id);
const hostile = '</script><img src=x onerror=alert(1)>';

describe('report', () => {
  let page, playlist, out;
  before(async () => {
    const folder = scratch({ 'toy.json': madeUpResult(), 'mine.trace': `A fork B # ${hostile}\n` });
    const [results, trace] = ['toy.json', 'mine.trace'].map((name) => join(folder, name));
    // As the first release left it, which is replaced.
    out = join(folder, 'page.html');
    writeFileSync(
      out,
      `<!doctype html>\n<html lang="en"><head>\n\n\n\n<title>Process termination in POSIX: a review</title></script></body></html>\n`,
    );
    await cli('report', trace, trace, '--results', results, '--out', out, '--calls', '3', '--jobs', '1');
    page = readFileSync(out, 'utf8');
    ({ playlist } = JSON.parse(/id="data">(.*?)<\/script>/.exec(page)[1]));
  });

  it('has a target for every link, and refers to nothing outside but the standard', () => {
    const body = page.slice(0, page.indexOf('<script'));
    const ids = [...body.match(/(?<= id=")[^"]+/g), ...playlist.map(({ id }) => `play/${id}`)];
    assert.equal(new Set(ids).size, ids.length);
    const links = [
      ...body.match(/(?<=(?:href|src)=")[^"]+/g),
      ...playlist.flatMap(({ home }) => (home ? `#${home}` : [])),
    ];
    assert.deepEqual(
      links.filter(
        (link) => !ids.includes(link.slice(1)) && !link.startsWith('https://pubs.opengroup.org/onlinepubs/9'),
      ),
      ['data:,'],
    );
  });

  it("keeps users' text as text", () => {
    assert.doesNotMatch(page, /<img|<b>kernel/);
    assert.ok(playlist[0].trace.includes(hostile));
  });

  it('can play every witness to its end', () => {
    for (const { id, trace: text, views } of playlist.filter(({ group }) =>
      /^(Witness|Counter)/.test(group),
    )) {
      const trace = parseTrace(text);
      const variant = variantOf(views[0].setting);
      const { frames } = framesOf(trace, variant);
      assert.ok(isAllowed(trace, variant), id);
      assert.equal(frames.at(-1).line, trace.lines.length - 1, id);
      assert.doesNotMatch(frames.map((frame) => pictureOf(frame).text).join(), /NaN|undefined|Infinity/, id);
    }
  });

  it('shows a failed check, and says so in its status', async () => {
    const { status } = await cli('report', '--out', out, '--reading', '2=at-reap', '--jobs', '1');
    assert.equal(status, 1);
    assert.match(readFileSync(out, 'utf8'), /fails<\/span><\/span> <a href="#property-children-inherited">/);
  });

  it('does not replace a page that has been edited', async () => {
    appendFileSync(out, '<p>My note</p>');
    assert.match((await cli('report', '--out', out)).err, /has been edited/);
  });

  it('goes to standard output for "-", with links to the edition that was chosen', async () => {
    const result = await cli('report', '--out', '-', '--edition', '2024', '--calls', '1', '--jobs', '1');
    assert.match(
      result.out,
      /^<!doctype[^]*9799919799\/functions\/V2_chap02.html#tag_16_12"[^>]*>XSH 2.12 Status/,
    );
    assert.match(result.err, /^Wrote the page/);
  });

  it('writes nothing if a trace is bad', async () => {
    const folder = scratch({ 'bad.trace': 'A frok B\n' });
    const { status, err } = await cli('report', folder, '--out', join(folder, 'page.html'));
    assert.equal(status, 2);
    assert.match(err, /bad\.trace:1/);
    assert.ok(!existsSync(join(folder, 'page.html')));
  });
});

describe('an address', () => {
  it('holds a trace, its settings and a step, whatever their text', () => {
    const setting = {
      profile: 'linux',
      fault: 'f',
      edition: '2024',
      without: ['ML'],
      readings: { a: 'b', c: 'd' },
    };
    const address = {
      place: 'play/a=b/c',
      trace: `A wait # ${hostile} ?&=+%\n`,
      setting,
      under: 'a=b',
      step: 3,
    };
    assert.deepEqual(parseAddress(formatAddress(address)), address);
    assert.equal(formatAddress({ place: 'explorer', step: 0 }), '#explorer');
    assert.equal(parseAddress('#play?step=-x').step, 0);
    assert.throws(() => variantOf(parseAddress('#explorer?edition=1').setting), /unknown edition/);
  });
});

describe('the player', () => {
  const stepsOf = (text) => framesOf(traceOf(text), posix).frames.flatMap(({ step }) => step ?? []);

  it('shows the steps that a settled trace leaves out', () => {
    const steps = stepsOf('A fork B; B setpgid B B; A kill B SIGSTOP; A _exit 0');
    assert.deepEqual(
      steps.filter((step) => / B/.test(step)),
      [
        '* deliver B SIGSTOP',
        '* hangup B',
        '* continue B',
        '* deliver B SIGHUP',
        '* teardown B status',
        '* reap B',
      ],
    );
  });

  it('follows the run that later lines demand', () => {
    const race = 'A fork B; B _exit 1 || A kill B SIGKILL; A wait -> B ';
    assert.ok(stepsOf(`${race}killed SIGKILL`).includes('* deliver B SIGKILL'));
    assert.ok(stepsOf(`${race}exited 1`).includes('B _exit 1'));
    const { frames } = framesOf(
      traceOf('unsettled; A fork B; B _exit 0; A waitpid B WNOHANG -> none; state B -> zombie'),
      posix,
    );
    assert.equal(frames.find(({ line }) => line === 2).snapshot.processes.B.life, 'dying');
    assert.equal(frames.at(-1).snapshot.processes.B.life, 'zombie');
  });

  it('stops at a forbidden line', () => {
    const trace = traceOf(`A fork B # ${hostile}; state B -> gone; B _exit 0`);
    const { frames } = framesOf(trace, posix);
    const judgement = judge(trace, posix);
    const { text } = views.stepsView(trace, frames, judgement);
    assert.match(text, /gone\s+<span class="badge bad">.*class="unreached">B _exit 0/s);
    assert.doesNotMatch(text, /<img/);
    assert.match(text, /data-number="2">state B.*data-number="3"/s);
    assert.equal(views.linesView('a\n<b', 2).text, '<li class="">a</li><li class="marked">&#60;b</li>');
    assert.match(views.verdictView(judgement).text, /forbidden.* at line 2/);
    assert.match(views.captionView(trace, frames[1]).text, /B is born/);
    assert.match(views.captionView(trace, frames[2]).text, /only looks/);
  });

  it('draws each process inside its group and session, and none over another', () => {
    const text =
      'stepwise; A ctty T; A fork B; A fork C; A fork D; B setpgid B B; B fork E; A tcsetpgrp T B; C fork F; C setsid; ' +
      'B shmat M; B kill E SIGSTOP; * deliver E SIGSTOP; A _exit 0; * teardown A hangup; * teardown A children';
    const frame = framesOf(traceOf(text), posix).frames.at(-1);
    const { processes, groups, sessions } = layoutOf(frame);
    const meets = (a, b) =>
      a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
    for (const process of processes) {
      const { group, session } = frame.snapshot.processes[process.name];
      const met = (boxes) => boxes.filter((box) => meets(box, process)).map(({ name }) => name);
      assert.deepEqual([met(processes), met(groups), met(sessions)], [[process.name], [group], [session]]);
    }
    for (const words of [
      'terminal T',
      '>foreground<',
      '>stopped<',
      'SIGHUP pending',
      'SIGCONT owed',
      'held by B',
    ])
      assert.ok(pictureOf(frame).text.includes(words), words);
  });
});

describe('the explorer', () => {
  const linesAfter = (text, id, variant = posix) =>
    movesAfter(traceOf(text), variant, scenario(id)).map(({ line }) => line);

  it('offers only lines that are allowed', () => {
    for (const [text, id] of [
      ['stepwise; A fork C; A wait; C _exit 0', 'job-control'],
      ['A thread u; A fork B; A.u wait; A sigaction SIGCHLD catch; B _exit 1', 'threads'],
      ['unsettled; A pipe X; A fork B; A close X.w; B _exit 0', 'descriptors'],
    ]) {
      const lines = linesAfter(text, id);
      assert.ok(lines.length > 2);
      for (const line of lines) assert.ok(isAllowed(traceOf(`${text}; ${line}`), posix), line);
    }
  });

  it('offers each enabled step, and each result, of the variant', () => {
    const dying = 'stepwise; A fork B; B setlk F; B _exit 0';
    const internal = (variant) => linesAfter(dying, 'locks', variant).filter((line) => line.startsWith('*'));
    assert.deepEqual(internal(posix), ['* teardown B status', '* teardown B record-locks']);
    assert.deepEqual(internal(variantOf({ profile: 'linux' })), ['* teardown B record-locks']);
    const states = linesAfter('A fork B; B _exit 0; A sigaction SIGCHLD ignore', 'status');
    assert.deepEqual(states.filter((line) => line.startsWith('state B')).sort(), [
      'state B -> gone',
      'state B -> zombie',
    ]);
  });

  it('folds failing calls away, and has nothing to offer after a forbidden line', () => {
    const view = (text) => views.movesView(movesAfter(traceOf(text), posix, scenario('job-control'))).text;
    assert.match(view(''), /3 that fail/);
    assert.match(view('state A -> gone'), /No step is possible/);
  });
});
