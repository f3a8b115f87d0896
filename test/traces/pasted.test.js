const assert = require('node:assert/strict');
const { check, oracle, parseTrace, NoVerdictError } = require('../../dist');
const { formatStory } = require('../../dist/counterexamples/story');
const { formatAction } = require('../../dist/traces/format');
const { traceToJson } = require('../../dist/traces/json');
const { actionsOf, lengthOf } = require('../../dist/traces/trace');
const { tracesIn } = require('../../dist/traces/trace-files');
const { cli } = require('../support/cli');

const read = (text, file = 't') => [...tracesIn(text, file)];
const summary = ({ trace, error }) => error?.message ?? actionsOf(trace).map(formatAction).join('; ');
const only = (text, file) => {
  const entries = read(text, file);
  assert.equal(entries.length, 1);
  return summary(entries[0]);
};

const plain = 'A fork B -> ok\nB _exit 3\nA wait -> B exited 4\n';
const steps = 'A fork B -> ok; B _exit 3; A wait -> B exited 4';
const json = JSON.stringify(traceToJson(parseTrace(plain)), null, 1);
const logOf = (name, text) =>
  `exitspec: begin ${name}\n${text.replace(/^(?=.)/gm, 'exitspec| ')}exitspec: end\n`;

const forms = {
  'a fence': `\`\`\`trace\n${plain}\`\`\`\n`,
  'a fence among prose and other code': `It fails:\n\n~~~\n${plain}~~~\nRun it with\n\`\`\`sh\nmake\n\`\`\``,
  'a fence that is not closed': `\`\`\`\n${plain}`,
  'JSON in a fence': `\`\`\`json\n${json}\n\`\`\``,
  'a title': `Shell exits leaving a stopped job\n${plain}`,
  'a title that starts with A': `A parent is told the wrong status\n=====\n\n${plain}`,
  numbers: '1. A fork B -> ok\n2) B _exit 3\n3. A wait      ->    B exited 4\n',
  semicolons: `${steps};`,
  'notes whose gaps have closed, in colour':
    '\x1b[1m1. A fork B -> ok B is born\x1b[0m\n2. B _exit 3 flush in B\n3. A wait -> B exited 4 B is gone',
  JSON: json,
  'a log that begins with JSON': `{"msg":"booting"}\n${logOf('one', plain)}`,
};

describe('a pasted trace', () => {
  for (const [form, text] of Object.entries(forms)) {
    it(`is read with ${form}, by the API too`, () => {
      assert.equal(only(text), steps);
      for (const input of [text, Buffer.from(`\ufeff${text}`, 'utf16le'), parseTrace(text)])
        assert.equal(oracle()(input).clause, 'status-generated');
    });
  }

  it('keeps the line numbers of its file', () => {
    assert.equal(oracle()(forms['a fence among prose and other code']).line, 6);
    assert.match(only('```json\n{"format": 1}\n```'), /^t:2:2: /);
  });

  it('may be one of several on a page', () => {
    const entries = read(`${forms['a fence']}and\n${forms['a fence']}`);
    assert.deepEqual(
      entries.map((entry) => `${entry.file} ${summary(entry)}`),
      [`t#2 ${steps}`, `t#8 ${steps}`],
    );
  });

  it('never loses a mistyped step as a title, a note or prose', () => {
    const firsts = [
      'A setsdi',
      'A frobnicate B',
      'A kill A hup now',
      'stat A running',
      'unsetled',
      'fork B',
      'a setsid',
      'Parent fork B',
      'stepwise:',
    ];
    for (const first of firsts) assert.match(only(`${first}\nA fork C`), /^t:1:/, first);
    for (const last of [
      'A wait    B exited 4',
      'A wait    B exitd 4',
      'state B    runing',
      'A waitpid B    WNOHAG x',
    ])
      assert.match(only(`1. A fork B   B is born\n2. ${last}`), /^t:2:/, last);
    assert.match(only('1. A fork B\n  init\n  └─ A running\nstate B -> runing'), /^t:4:/);
    assert.match(only('```\nA fork B\n```\nstate B -> gone'), /^t:4:1: .*outside the Markdown fence/);
    assert.match(only('1. A fork B\n1. A fork C'), /^t:2:1: .*one story at a time/);
  });
});

describe('a story', () => {
  it('is the run that it tells, under the fault that it was found with', () => {
    for (const [fault, scenario] of [
      ['parent-exit-orphans-nothing', 'stranded-jobs'],
      ['si-status-cut', 'status'],
      ['semadj-not-applied', 'semadj'],
    ]) {
      const { counterexamples } = check({ fault, scenarios: [scenario] });
      assert.notEqual(counterexamples.length, 0);
      for (const { story, length } of counterexamples) {
        const trace = parseTrace(formatStory(story).join('\n'));
        assert.equal(lengthOf(trace), length);
        assert.equal(oracle({ fault })(trace).verdict, 'allowed');
      }
    }
  });

  it('may come with all that check printed around it', async () => {
    const { out } = await cli('check', 'semadj', '--fault', 'semadj-not-applied', '--jobs', '1');
    assert.match(only(out), /^A .*_exit/);
  });

  it('gets a line for each call that a note says has returned', () => {
    const story = `1. A fork B -> ok   B is born
      2. A wait -> blocks
      3. B _exit 1            B begins to terminate
         * teardown B status  \tB becomes a zombie (exited 1)
         * teardown B waiters
         * resume A           the call returns B exited 1; B is gone
      4. A wait -> ECHILD`;
    assert.equal(oracle()(story).verdict, 'allowed');
    assert.equal(oracle()(story.replace('returns B exited 1', 'returns B exited 2')).line, 6);
    assert.match(read(story)[0].warnings[0], /stepwise/);
  });
});

describe('bad input', () => {
  for (const [text, cause, file] of [
    ['state A running', /arrow is missing. Did you mean "state A -> running"\?/],
    ['A setsid EPERM', /arrow is missing/],
    ['A waitpid A WNOHANG none', /"A waitpid A WNOHANG -> none"/],
    ['A waitpid A exited 0', /"A waitpid A -> A exited 0"/],
    ['A kill A SIGWINCH', /signal SIGWINCH is not modelled. Choose/],
    ['A sigaction ttou ignore', /signal SIGTTOU is not modelled. Choose/],
    ['A kill A SIGTTON', /not "SIGTTON". Choose/],
    ['A kill A SIGCOTN', /Did you mean "SIGCONT"/],
    ['A vfork B', /call "vfork" is not modelled/],
    ['A getpid', /call "getpid" is not modelled/],
    ['A mount', /unknown call "mount". It is not modelled/],
    ['A _exit(0)', /not in brackets/],
    ['[    0.000000] Linux version 6.1\n[    2.0] Kernel panic', /log holds no trace.*Did the agent run/],
    ['{"msg":"booting"}\n{"msg":"halted"}', /log holds no trace/],
    ['exitspec: system Linux', /agent started, but ran nothing/],
    ['booting', /log holds no trace/, 'serial.log'],
    ['one\ntwo\nthree\nfour\nfive', /it holds no trace/],
  ]) {
    it(`is named for its cause: ${text.split('\n')[0]}`, () => assert.match(only(text, file), cause));
  }
});

describe('a number with a leading zero', () => {
  it('is decimal, with a warning wherever octal would differ', () => {
    for (const text of ['A _exit 0377', json.replace('"3"', '"0377"'), logOf('t', 'A _exit 0377\n')]) {
      const [entry] = read(text);
      assert.match(summary(entry), /_exit 377/);
      assert.match(entry.warnings.join(), /:\d+: "0377" is read as decimal 377. If it is octal, write 255/);
    }
    for (const word of ['007', '089', '0x10', '0 # 0377'])
      assert.equal(read(`A _exit ${word}`)[0].warnings, undefined);
  });
});

describe('the API', () => {
  it('takes an edition as a number', () => {
    assert.equal(oracle({ edition: 2024 })('A at_quick_exit -> ok').verdict, 'allowed');
    assert.equal(oracle({ edition: 2017 })('A at_quick_exit -> ok').verdict, 'forbidden');
    const { plan } = check({ edition: 2024, scenarios: ['handlers'], calls: 1 });
    assert.ok(plan.flags.join(' ').includes('--edition 2024'));
    assert.throws(() => oracle({ edition: 2008 }), /unknown edition/);
  });

  it('judges all the traces of a log, and never allows one that did not finish', () => {
    const good = logOf('good', 'A fork B -> ok\n');
    assert.equal(oracle()(good + good).verdict, 'allowed');
    assert.equal(oracle()(good + logOf('bad', plain)).line, 7);
    assert.throws(
      () => oracle()(good + logOf('cut', 'A fork B -> ok\n# hung at line 2: no reply\n')),
      NoVerdictError,
    );
    assert.throws(() => parseTrace(good + good), /2 traces/);
  });

  it('takes the JSON form as an object, and an empty trace', () => {
    assert.equal(oracle()(JSON.parse(json.replace('"3"', '"0x4"'))).verdict, 'allowed');
    assert.deepEqual(parseTrace('stepwise\n'), { mode: 'stepwise', lines: [] });
  });
});
