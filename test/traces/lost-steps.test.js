const assert = require('node:assert/strict');
const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const fc = require('fast-check');
const { parseTrace } = require('../../dist');
const { decode } = require('../../dist/traces/files/read-text');
const { traceToJson } = require('../../dist/traces/json');
const { readTraces, tracesIn } = require('../../dist/traces/trace-files');
const { cli, root, scratch } = require('../support/cli');

const read = (text) => [...tracesIn(text, 't')];
const judged = (text) => cli('judge', join(scratch({ page: text }), 'page'));
const fenced = (language, text) => `\`\`\`${language}\n${text}\n\`\`\`\n`;

const allowed = 'A fork B\nB _exit 1';
const forbidden = `${allowed}\nA wait -> B exited 2`;
const json = JSON.stringify(traceToJson(parseTrace(forbidden)), null, 1);
const log = readFileSync(join(root, 'test/release/stored/console-v1.log'), 'utf8');
const shortLog = 'exitspec: begin t\nexitspec| A fork B -> ok\nexitspec: end\n';

describe('text that could be a step', () => {
  it('is judged in a fence of any language, beside a trace or a log', async () => {
    for (const first of [fenced('trace', allowed), fenced('', shortLog)])
      for (const second of [fenced('console', forbidden), fenced('c', forbidden), fenced('js', json)])
        assert.equal((await judged(first + second)).status, 1, first + second);
  });

  it('is refused outside the fence, under any markup', () => {
    const wait = 'A wait -> B exited 2';
    const lines = [`- ${wait}`, `> ${wait}`, `3. ${wait}`, `\`${wait}\``, `| 3 | ${wait} |`, `**${wait}**`];
    const mistyped = ['A wiat -> B exited 2', 'A wait B exited 2', 'Bsetsid', 'stat B -> gone', 'unsettled'];
    for (const line of [
      ...lines,
      ...mistyped,
      `A setsid; ${wait}`,
      `\`\`\`trace ${wait}`,
      json.replaceAll('\n', ''),
    ])
      assert.match(read(fenced('trace', allowed) + line)[0].error?.message ?? '', /^t:5:1: .*outside/, line);
  });

  it('gets a warning inside a sentence, a command or a log', () => {
    for (const text of [
      `${fenced('', allowed)}After that the line A kill B SIGKILL is made by the test.`,
      fenced('', allowed) + fenced('sh', `printf 'A fork B\\nA kill B SIGKILL\\n' | exitspec judge -`),
      `A kill B SIGKILL\n${shortLog}`,
    ])
      assert.match(read(text)[0].warnings.join(), /"A kill B SIGKILL" is not judged/);
  });

  it('is not taken for a title after any one typing error', () => {
    const steps = ['A sigaction SIGCHLD ignore', 'A block SIGCHLD', 'A setsid', 'A subreaper', 'A pipe p'];
    const edits = [steps, ['', ' ', 'x', 'Q', '_', ':', '-', '1'], [0, 1]].map((each) =>
      fc.constantFrom(...each),
    );
    const property = fc.property(...edits, fc.nat(), (step, inserted, deleted, place) => {
      const at = place % step.length;
      const [entry] = read(`${step.slice(0, at)}${inserted}${step.slice(at + deleted)}\nA fork B`);
      return 'error' in entry || entry.trace.lines[0].actions.length > 0;
    });
    fc.assert(property, { seed: 1, numRuns: 600 });
  });

  it('is not taken for a title among other words', () => {
    for (const first of [
      'Asigaction SIGCHLD ignore',
      'AsigactionSIGCHLDignore',
      'Step one: A sigaction SIGCHLD ignore',
      'A sigacton SIGCHLD ignore so that none is left',
      'Parent sigation SIGCHLD ignore',
      'Mode: unsettled',
    ])
      assert.match(read(`${first}\n${allowed}`)[0].error?.message ?? '', /^t:1:/, first);
  });

  it('is not taken for a note, for the end of a story, or for part of a comment', () => {
    for (const text of [
      '1. A fork B -> ok\tB _exit 3',
      '1. A fork B\n  init\n  └─ A running\nB _exti 3',
      'A fork B # the child\vB _exit 3',
    ])
      assert.ok('error' in read(text)[0], text);
  });

  it('is not passed over in a folder as JSON of another kind', () => {
    const folder = scratch({ 'a.json': `[${json}]`, 'b.json': json.replace(/"(format|mode)"/g, '"x$1"') });
    assert.equal([...readTraces([folder])].filter((entry) => 'error' in entry).length, 2);
  });
});

describe('text that is no step', () => {
  it('is a title', () => {
    for (const title of [
      'Orphaned process group',
      'A zombie child',
      'Test 1',
      'Parent blocks SIGCHLD',
      'Child closes pipe',
      'Another zombie test',
      'A lost wakeup in the parent',
      'Bug 1234: wait returns the wrong status',
    ])
      assert.match(read(`${title}\n${allowed}`)[0].warnings?.join() ?? '', /is read as a title/, title);
  });

  it('is prose or other code, and gets no warning', () => {
    const prose =
      'A wait returns the wrong status.\n- `A fork B`\n- Kernel crash\nSee `A wait -> B exited 2` above.\n';
    const code = fenced('sh', 'if true\nthen exit 1\nfi\nwait') + fenced('js', 'await run();');
    const [entry, ...others] = read(prose + fenced('trace', forbidden) + code);
    assert.deepEqual([entry.trace?.lines.length, entry.warnings, others], [3, undefined, []]);
  });
});

describe('the cause that is named', () => {
  it('is the comment, in JSON that has one', () => {
    for (const text of [`// note\n${json}`, `/* note */ ${json}`, `# note\n${json}`, `${json} // note`])
      assert.match(read(text)[0].error.message, /it has a comment, which JSON does not allow/);
  });

  it('is noise, in bytes that only start like UTF-16', () => {
    const noise = Buffer.from([0xff, 0xfe, 0x01, 0x93, 0x07, 0xc3, 0x1c, 0x80, 0x02]);
    assert.match(read(decode(noise))[0].error.message, /binary data or line noise/);
    for (const start of [noise, Buffer.from([0xfe, 0xff]), Buffer.from('x\0y\0')])
      assert.deepEqual(read(decode(Buffer.concat([start, Buffer.from(log)]))), read(log));
  });
});
