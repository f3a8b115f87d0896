const assert = require('node:assert/strict');
const fc = require('fast-check');
const { formatTrace } = require('../../../dist/traces/format');
const { actionsOf, signatureOf } = require('../../../dist/traces/trace');
const { judge } = require('../../../dist/model/oracle/judge');
const { Texts } = require('../../../dist/model/oracle/logs');
const { Run } = require('../../../dist/model/oracle/run');
const { portableScripts } = require('../../../dist/model/random/portable');
const { record } = require('../../../dist/model/random/guided/recording');
const { isCall } = require('../../../dist/traces/edits');
const { buildVariant } = require('../../../dist/model/loading/recipe');
const { NoVerdictError } = require('../../../dist/spec/errors');
const { traceOf, tracesIn } = require('../../support/traces');

const posix = buildVariant();
const linux = buildVariant({ profile: 'linux' });

/** Other well-formed results for a line, made from the trace's text alone. */
function otherResults(trace, at) {
  const [action] = trace.lines[at].actions;
  const forks = actionsOf({ lines: trace.lines.slice(0, at) }).filter(({ name }) => name === 'fork');
  const names = ['A', ...forks.map(({ args }) => args[0])];
  const reports = names.flatMap((name) =>
    ['exited 0', 'exited 1', 'killed SIGKILL', 'killed SIGHUP', 'stopped SIGSTOP', 'continued'].map(
      (how) => `${name} ${how}`,
    ),
  );
  const byKind = {
    ok: ['ok', 'blocks', 'EPERM', 'ESRCH', 'EAGAIN', 'EBUSY'],
    eof: ['eof', 'blocks', 'EBADF'],
    report: [...reports, 'none', ...(action.kind === 'call' ? ['ECHILD', 'blocks'] : [])],
    name: [...names, 'init', 'none', 'ESRCH'],
    signals: ['none', 'SIGHUP', 'SIGCONT', 'SIGCHLD', 'SIGCONT SIGHUP', 'SIGCHLD SIGHUP'],
    number: ['0', '1', '2', '3'],
    state: ['running', 'stopped', 'zombie', 'gone'],
    'blocked-call': ['ok', 'eof', 'blocks', 'ECHILD', ...reports.slice(0, 12)],
  };
  return byKind[signatureOf(action).result].filter((result) => result !== action.result);
}

/** Why Linux could have given the other result, judged from the text alone. */
function explanation(trace, at, result) {
  const [action] = trace.lines[at].actions;
  const earlier = actionsOf({ lines: trace.lines.slice(0, at) });
  const childOf = (text) => (text.includes(' ') ? text.split(' ')[0] : undefined);
  const bothReport = childOf(result) && childOf(action.result);
  if (/^wait/.test(action.name) && bothReport && childOf(result) !== childOf(action.result))
    return 'the order among ready children is free';
  const blocked = earlier.filter((other) => other.kind === 'call' && other.result === 'blocks');
  if (action.name === 'returns' && blocked.some(({ actor }) => actor !== action.actor))
    return 'blocked calls race';
  const leaderLeft = earlier.some(({ name, actor }) => name === 'pthread_exit' && actor === childOf(result));
  return action.name === 'siginfo' && bothReport && leaderLeft ? 'siginfo-from-first-thread' : undefined;
}

describe('the oracle, on generated traces', () => {
  it('is tight: a recorded trace with one result changed is forbidden at that line', () => {
    const lines = tracesIn('test/cases/linux').flatMap(({ trace }) =>
      trace.lines.flatMap(({ actions }, at) => (actions[0]?.result === undefined ? [] : [{ trace, at }])),
    );
    let excused = 0;
    const runs = 2500;
    const property = fc.property(fc.nat(lines.length - 1), fc.nat(), (which, pick) => {
      const { trace, at } = lines[which];
      const others = otherResults(trace, at);
      const result = others[pick % others.length];
      const line = { ...trace.lines[at], actions: [{ ...trace.lines[at].actions[0], result }] };
      const changed = { ...trace, lines: trace.lines.with(at, line) };
      if (judge(changed, linux).line === line.number) return;
      assert.ok(explanation(trace, at, result), `line ${line.number} is allowed:\n${formatTrace(changed)}`);
      excused++;
    });
    fc.assert(property, { seed: 7, numRuns: runs, unbiased: true });
    assert.ok(excused < runs / 100, `${excused} changes were excused`);
  });

  it('allows every single run of a random script, which takes one order of steps', () => {
    for (const variant of [posix, linux]) {
      const scripts = portableScripts(variant, { admits: () => true });
      for (let number = 0; number < 40; number++) {
        const lines = scripts.nth(3, number).lines.filter(isCall);
        const trace = record(
          lines.map((line) => ({ ...line, seed: number })),
          variant,
        );
        assert.equal(judge(trace, variant).verdict, 'allowed', formatTrace(trace));
      }
    }
  });

  it('loses no settled state by taking commuting steps in one order', () => {
    const name = fc.constantFrom('A', 'B', 'C', 'D');
    const call = fc
      .tuple(
        name,
        name,
        fc.constantFrom(
          'setpgid P P',
          'setpgid P P',
          'setpgid P Q',
          'setsid',
          'ctty T',
          'tcsetpgrp T Q',
          'kill Q SIGSTOP',
          'kill Q SIGSTOP',
          'wait',
          'subreaper',
          'sigaction SIGHUP catch',
          'sigaction SIGCONT catch',
          'sigaction SIGTERM catch',
          'sigaction SIGCHLD catch',
          'sigaction SIGCHLD ignore',
          'block SIGCHLD',
          'setlkw F',
          'semop S 1 SEM_UNDO',
          'semop S -1',
          'semop S -1 SEM_UNDO',
          'read X',
          'close X.w',
          'kill Q SIGTERM',
          'block SIGHUP',
          'waitpid any WUNTRACED WCONTINUED',
          'shmat M',
          'killpg Q SIGHUP',
          'killpg Q SIGTERM',
          'killpg Q SIGKILL',
          'killpg Q SIGTSTP',
          'killpg Q SIGCONT',
          'sigaction SIGHUP catch NO_RESTART',
          'sigaction SIGCHLD catch NO_RESTART',
          'killpg Q SIGUSR1',
          'waitpid own',
          'waitid any WEXITED WNOWAIT',
          'write X.w',
          'close X.r',
          'close T.master',
          'close T.master',
          'mutex_lock M',
          'burn',
          'spin',
          'exec',
          'abort',
          '_exit 1',
          '_exit 1',
        ),
      )
      .map(([actor, other, text]) => `${actor} ${text.replace(/\bP\b/g, actor).replace(/\bQ\b/g, other)}`);
    const family = fc.tuple(fc.constantFrom('A', 'B'), fc.constantFrom('A', 'B', 'C'));
    const property = fc.property(
      fc.boolean(),
      family,
      fc.array(call, { minLength: 8, maxLength: 14 }),
      fc.boolean(),
      (isLinux, [c, d], calls, readsLogs) => {
        const reads = ['A', 'B', 'C', 'D'].flatMap((process) => [`signals ${process}`, `siginfo ${process}`]);
        const trace = traceOf(
          [
            'A pipe X',
            'A openpt T',
            'A fork B',
            `${c} fork C`,
            `${d} fork D`,
            ...calls,
            ...(readsLogs ? reads : []),
          ].join(';'),
        );
        const start = (partialOrder) =>
          Run.forTrace(trace, isLinux ? linux : posix, { mostStates: 3000, partialOrder, texts });
        const texts = new Texts();
        const runs = new Map([true, false].map((reduces) => [reduces, start(reduces)]));
        let { states } = runs.get(true);
        for (const { actions } of trace.lines.slice(0, 5 + calls.length)) {
          const settled = (reduces) => {
            const before = runs.get(reduces).withStates(states);
            const outcomes = before.outcomes(actions);
            // A line that cannot happen is passed over as an empty one.
            runs.set(reduces, outcomes[0] ?? before.outcomes([])[0]);
            return new Set(outcomes.flatMap((outcome) => outcome.states));
          };
          let whole;
          try {
            whole = settled(false);
          } catch (error) {
            // A few lines have so many orders that they would take most of the time.
            if (error instanceof NoVerdictError) return;
            throw error;
          }
          const reduced = settled(true);
          assert.deepEqual(reduced, whole);
          if (whole.size > 0) states = [...whole].slice(0, 4);
        }
      },
    );
    fc.assert(property, { seed: 11, numRuns: Number(process.env.CONFLUENCE_RUNS ?? 300) });
  });
});
