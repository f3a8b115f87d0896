// Real processes with the bugs of seeded-bugs.c.
const assert = require('node:assert/strict');
const { join } = require('node:path');
const { execute, scratch, spawnCli } = require('./cli');
const { quoted } = require('./targets');

/** For each bug, the clause of its finding and how that one's trace ends. */
const signs = {
  'adopter-not-woken': ['children-inherited', /state . -> zombie$/],
  'kill-zombie-hangs': ['zombie-is-a-process', /kill . SIG\w+ -> blocks$/],
  'killpg-zombies-eperm': ['zombie-is-a-process', /killpg .* -> EPERM$/],
  'never-echild': ['wait-selects-children', /wait.* -> blocks$/],
  'second-thread-echild': ['wait-selects-children', /\.t wait.* -> ECHILD$/],
  'sigkill-spares-stopped': ['signal-actions', /SIGKILL.*; state . -> stopped$/],
  'smp-lost-wakeup': ['blocked-waiter-served', /^(?=.*\|\|).*wait.* -> blocks/],
  'spurious-eintr': ['handler-interrupts', /wait.* -> EINTR$/],
  'waitid-loses-signal': ['status-generated', /killed SIG0$/],
  'wnohang-no-echild': ['wait-selects-children', /WNOHANG -> none$/],
  'wnohang-other-zombie': ['wait-selects-children', /WNOHANG -> blocks$/],
  'wnohang-refused': ['wait-selects-children', /WNOHANG -> EINVAL$/],
  'nocldstop-ignored': [
    'signal-actions',
    /SA_NOCLDSTOP.*; (sig\w+ .|. sigpending) -> (SIGCHLD|. stopped \w+)$/,
  ],
  'setpgid-no-group': ['groups-and-sessions', /setpgid . . -> ok$/],
  'killpg-misses-joiner': ['signal-actions', /killpg .*; state . -> running$/],
  'raw-siginfo': ['status-generated', /siginfo . -> unknown exited \d+$/],
  'sigkill-after-first-thread': ['signal-actions', /pthread_exit.*SIGKILL.*; state . -> running$/],
  'restart-code-leaks': ['wait-selects-children', /-> errno 512$/],
};

function shows({ clause, trace }, bug) {
  return (
    clause === signs[bug][0] && signs[bug][1].test(trace.trim().replace(/ +/g, ' ').replaceAll('\n', '; '))
  );
}

/** Gives a function from some bugs to the command that runs the agent with them. */
async function buildSeededAgent() {
  const agent = join(scratch(), 'agent');
  await spawnCli(['agent', '--out', `${agent}.c`]);
  const wrapped = 'fork setsid _exit kill killpg setpgid wait waitpid waitid sigaction'.split(' ');
  const sources = [`${agent}.c`, join(__dirname, 'seeded-bugs.c')];
  const wraps = wrapped.map((name) => `-Wl,--wrap=${name}`);
  const { status, err } = await execute('cc', ['-pthread', '-o', agent, ...sources, ...wraps, '-lrt']);
  assert.equal(status, 0, err);
  return (bugs) => `BUGS=${bugs.join()} exec ${quoted(agent)}`;
}

module.exports = { buildSeededAgent, shows, signs };
