const assert = require('node:assert/strict');
const { gradeOf } = require('../../../dist/model/oracle/grade');
const { buildVariant } = require('../../../dist/model/loading/recipe');
const { cli } = require('../../support/cli');
const { traceOf } = require('../../support/traces');

describe('the grade of a forbidden trace', () => {
  const linux = buildVariant({ profile: 'linux' });
  for (const [grade, text] of [
    ['breaks-the-text', 'A fork B;B _exit 1;A wait -> B exited 0'],
    ['breaks-the-text', 'A subreaper;A fork B;B _exit 1;A wait -> B exited 0'],
    ['breaks-the-text', 'A ctty T;A fork B;B tcgetpgrp T -> ENOTTY'],
    ['depends-on-a-reading', 'A fork B;B fork C;B _exit 0;C getppid -> B'],
    ['beyond-posix', 'A subreaper;A fork B;B fork C;B _exit 0;C getppid -> init'],
    ['beyond-posix', 'A fork B;B ctty T -> ok'],
    [undefined, 'A fork B;B ctty T -> EINVAL'],
  ]) {
    it(`is ${grade} for ${text}`, () => assert.equal(gradeOf(traceOf(text), linux).grade, grade));
  }

  it('is printed by judge, with the reading that would allow it', async () => {
    const { status, out } = await cli(
      'judge',
      `${__dirname}/../../cases/standard/zombie-link-letter.reading.trace`,
    );
    assert.equal(status, 1);
    assert.match(out, /depends on a reading.*--reading zombie-link=literal/);
  });
});
