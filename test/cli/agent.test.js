const assert = require('node:assert/strict');
const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const { cli, execute, scratch } = require('../support/cli');

describe('exitspec agent', () => {
  it('writes one file, whose built-in traces give a log that can be judged', async () => {
    const cwd = scratch({
      'a"%s.trace': 'A fork B\nB _exit 3\nA wait -> ECHILD\n',
      'b.trace': 'A kill A 0\n',
    });
    const [source, program] = [join(cwd, 'agent.c'), join(cwd, 'agent')];
    assert.match((await cli('agent', cwd, '--out', source, '--use', 'status=no')).out, /2 traces built in/);
    assert.equal((await execute('cc', ['-DFLOOR', '-Wall', '-Werror', '-o', program, source])).err, '');
    const { status, out } = await execute(program, []);
    assert.match(out, /a"%s\.trace[^]*A wait -> B exited #[^]*unsupported at line 1: this build has no kill/);
    assert.equal(status, 3);
    const judged = await cli('judge', scratch({ 'log.trace': out }));
    assert.deepEqual([judged.status, /^allowed .*a"%s/m.test(judged.out)], [3, true]);
    assert.doesNotMatch((await execute(program, ['--after', join(cwd, 'a"%s.trace')])).out, /A wait/);
  });

  it('replaces its own file, and no other', async () => {
    const cwd = scratch({ 'mine.c': 'int main;\n' });
    const statusFor = async (name) => (await cli('agent', '--out', join(cwd, name))).status;
    assert.deepEqual(
      [await statusFor('agent.c'), await statusFor('agent.c'), await statusFor('mine.c')],
      [0, 0, 2],
    );
    assert.equal((await cli('agent')).out, readFileSync(join(cwd, 'agent.c'), 'utf8'));
  });
});
