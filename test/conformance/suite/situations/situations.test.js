const assert = require('node:assert/strict');

const { formatAction } = require('../../../../dist/traces/format');
const { buildVariant } = require('../../../../dist/model/loading/recipe');
const { selectScripts } = require('../../../../dist/conformance/suite/scripts');

const { merged } = require('../../../../dist/model/random/merge');
const { Trials } = require('../../../../dist/conformance/suite/situations/trials');
const { parseEntries, standardTests } = require('../../../../dist/conformance/suite/selection/standard');

const scriptOf = (text) =>
  parseEntries(`end\t\t\t${text.replaceAll('; ', '\t')}`)[0].script.map((actions) => ({ actions }));
const textOf = (script) => script.map(({ actions }) => actions.map(formatAction).join(' || ')).join('; ');

describe('situations', () => {
  const trials = new Trials();
  const eventsOf = (text) => trials.of(scriptOf(text)).eventsAs(true);
  const factsOf = (text, wanted) =>
    eventsOf(text)
      .find((event) => event.text === wanted)
      .facts.map((fact) => fact.text);

  it('pair a consequence with the cause, the process, its past and its parent', () => {
    const script =
      'A sigaction SIGCHLD ignore; A fork B; B setlk F; A kill B SIGSTOP; A kill B SIGCONT; A kill B SIGKILL';
    const facts = factsOf(script, 'getlk now gives none');
    for (const fact of [
      'dies by SIGKILL',
      'no longer is stopped',
      'ignores SIGCHLD from birth',
      'its parent ignores SIGCHLD',
    ])
      assert.ok(facts.includes(fact), fact);
  });

  it('count only what a program can see', () => {
    const texts = (script) => eventsOf(script).map(({ text }) => text);
    assert.ok(texts('A pipe X; A fork B; A close X.w; B _exit 7').includes('read now gives eof'));
    assert.ok(!texts('A fork B; B pipe X; B _exit 7').some((text) => text.includes('read')));
    assert.ok(
      texts('A fork B; B fork C; B fork D; B _exit 7').includes(
        'its child is adopted running by init, twice',
      ),
    );
    assert.ok(texts('A fork B; A wait || B _exit 7').includes('wait elsewhere gives exited'));
  });

  it("tell the orphaning of a process's own group from that of a child's", () => {
    const orphanings = (script) => eventsOf(script).flatMap(({ text }) => (/orphans/.test(text) ? text : []));
    const job = 'A fork B; B setpgid B B; B fork C; C kill C SIGSTOP';
    assert.deepEqual(orphanings(`${job}; B _exit 7`), ['it orphans its own group']);
    assert.deepEqual(orphanings(`${job}; A _exit 7`), ["it orphans a child's group"]);
    assert.deepEqual(orphanings(`${job}; A kill C SIGKILL`), []);
  });

  it('leave someone to ask, and pass over a line that cannot be', () => {
    const { moment } = trials.of(scriptOf('A _exit 7; A getppid'));
    assert.equal(textOf(moment.lines), 'A fork B; B _exit 7');
  });

  it('are brought together by merging scripts', () => {
    const locked = { lines: scriptOf('A fork B; B setlk F; B _exit 7'), subject: 'B' };
    const awaited = { lines: scriptOf('A fork B; B fork C; B wait; C _exit 7'), subject: 'C' };
    assert.equal(
      textOf(merged(locked, awaited, () => 1)),
      'A fork B; B fork C; C setlk F; B wait; C _exit 7',
    );
  });

  it('give tests that every system can run', () => {
    const { lines, situations } = selectScripts(() => {}, {
      seed: 3,
      steps: 60,
      tours: 2,
      tests: 8,
      attempts: 5,
    });
    const entries = parseEntries(lines.join('\n'));
    const names = ['2017', '2024'].flatMap((edition) =>
      standardTests(buildVariant({ edition }), [], () => {}, entries).map(({ name }) => name),
    );
    assert.equal(new Set(names).size, 10);
    assert.ok(situations.filter(({ isMet }) => isMet).length > 100);
  });

  it('count what an exec must keep, and the facts of a named group and of a mask', () => {
    const has = (script, event, wanted) =>
      eventsOf(script).some(
        ({ text, facts }) => event.test(text) && facts.some((each) => wanted.test(each.text)),
      );
    assert.ok(has('A fork B; B setlk F; B thread t; B.t exec', /getlk still gives/, /later thread/));
    assert.ok(
      has('A fork B; B setpgid B B; B fork C; B _exit 7; A wait; A killpg B 0', /^killpg/, /lost its leader/),
    );
    assert.ok(has('A thread t; A.t block SIGTERM; A.t fork B', /^fork/, /blocks what another/));
    assert.ok(has('A fork B; B sigaction SIGABRT catch; B abort', /zombie/, /all the same/));
  });
});
