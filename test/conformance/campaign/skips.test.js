const assert = require('node:assert/strict');
const { Recorder } = require('../../../dist/conformance/campaign/recorder');
const { formatAction } = require('../../../dist/traces/format');
const { actionsOf } = require('../../../dist/traces/trace');
const { buildVariant } = require('../../../dist/model/loading/recipe');
const { traceOf, withTarget } = require('../../support/targets');

const posix = buildVariant();

async function record(target, text) {
  let runs = 0;
  const { recorded, refusal } = await new Recorder(target, posix, () => runs++).record(traceOf(text));
  return { lines: actionsOf(recorded).map(formatAction), refusal, runs };
}

describe('a line whose actor cannot act', () => {
  const cases = {
    'has ended': 'A fork B; B _exit 0; B getppid; B setsid; A wait; A returns; A getppid',
    'was to fork': 'A fork B; B _exit 0; B fork C; A kill C 0; C getppid; state C; A wait',
    'is blocked, and later not': 'A fork B; A wait; A shmat M; B _exit 0; A returns; A shmdt M; state B',
  };
  for (const [name, text] of Object.entries(cases)) {
    it(`and ${name} is passed over by the agent, with the results of further runs without it`, () =>
      withTarget({}, async (target) => {
        const { runs: few, ...lenient } = await record(target, text);
        const { runs: more, ...strict } = await record({ run: (trace) => target.run(trace) }, text);
        assert.deepEqual(lenient, strict);
        assert.deepEqual([few, more > 1], [1, true]);
      }));
  }

  it('is not blamed for a race that it could have joined later', () =>
    withTarget({}, async (target) => {
      const text = 'A fork B; A fork C; A wait; A getppid; B _exit 0; A returns; A getppid || C getppid';
      const strict = await record({ run: (trace) => target.run(trace) }, text);
      assert.deepEqual((await record(target, text)).lines, strict.lines);
    }));

  it('still ends a plain run', () =>
    withTarget({}, async (target) => {
      const { ending } = await target.run(traceOf(cases['has ended']));
      assert.deepEqual([ending.kind, ending.index], ['cannot-act', 2]);
    }));

  const answering = (text, skipped, strict) => ({
    runLeniently: async () => ({ recorded: traceOf(text), ending: { kind: 'completed' }, skipped }),
    run: async () => ({ recorded: traceOf(strict), ending: { kind: 'completed' } }),
  });

  it('is unfinished if it must be possible', async () => {
    const skipped = [{ index: 1, reason: 'B is stopped', state: 'stopped' }];
    const target = answering('A fork B -> ok; B setsid; A getppid -> init', skipped);
    const { lines } = await record(target, 'A fork B; B setsid; A getppid');
    assert.deepEqual(lines, ['A fork B -> ok', 'B setsid -> unfinished']);
  });

  it('does not lose a death with the lenient run that is thrown away', async () => {
    const text = 'A fork B -> ok; B _exit 0; B fork C; A waitpid C -> blocks';
    const runLeniently = async () => ({
      recorded: traceOf(text),
      skipped: [{ index: 2, reason: 'B has ended', state: 'zombie' }],
      ending: { kind: 'crashed', reason: 'it ended' },
    });
    const recorder = new Recorder(
      { ...answering(text, [], 'A fork B -> ok'), runLeniently },
      posix,
      () => {},
    );
    await recorder.record(traceOf(text));
    assert.deepEqual(
      (await recorder.lateDeaths()).map(({ recording }) => recording.failure.reason),
      ['it ended'],
    );
  });

  it('costs a plain run if a call that names its child did something', async () => {
    const skipped = [{ index: 2, reason: 'B has ended', state: 'zombie' }];
    const text = 'A fork B -> ok; B _exit 0; B fork C; A waitpid C -> blocks';
    const { lines, runs } = await record(answering(text, skipped, 'A fork B -> ok'), text);
    assert.deepEqual([lines, runs], [['A fork B -> ok'], 2]);
  });
});
