// Well-formed traces over the whole vocabulary, built from the signature tables and not from the reader.
const fc = require('fast-check');
const { calls, effects, internalSteps, observations, signals } = require('../../dist/spec/vocabulary');

const entries = (kind, table) =>
  Object.entries(table).map(([name, signature]) => ({ kind, name, signature }));
const callEntries = entries('call', calls);
const vocabulary = [
  ...callEntries,
  ...entries('observation', observations),
  ...entries('internal', internalSteps),
  { kind: 'settle', name: 'settle', signature: { parameters: [] } },
];

/** Builds one trace, taking each decision from `choose(count)`. */
function buildTrace(choose) {
  const pick = (list) => list[choose(list.length)];
  const some = (list) => list.filter(() => choose(2));
  const set = (list) => some(list).sort().join(' ') || 'none';
  const processes = ['A', '__proto__', 'wait'];
  const threads = [...processes, 'A.constructor'];
  const pipes = ['X'];
  let fresh = 0;
  let introductions = [];
  const introduce = (name, ...lists) => {
    introductions.push(() => lists.forEach((list) => list.push(name)));
    return name;
  };
  const integer = (bits) => String(pick([0, 1, -1, 255, 2 ** (bits - 1) - 1, -(2 ** (bits - 1))]));

  const argument = {
    process: () => pick(processes),
    group: () => pick(processes),
    thread: () => pick(threads),
    pipes: () => pick(pipes),
    'new-process': () => introduce(`P${fresh++}`, processes, threads),
    'new-thread': (actor) => introduce(`${actor.split('.')[0]}.t${fresh++}`, threads).split('.')[1],
    'new-pipe': () => introduce(`X${fresh++}`, pipes),
    'pipe-end': () => pick(pipes) + pick(['.r', '.w']),
    'write-end': () => `${pick(pipes)}.w`,
    master: () => 'T.master',
    who: () => pick(['any', 'own', pick(processes), `group:${pick(processes)}`]),
    signal: () => pick(signals),
    'sent-signal': () => pick(['0', ...signals.filter((signal) => signal !== 'SIGCHLD')]),
    disposition: () => pick(['default', 'ignore', 'catch']),
    int: () => integer(32),
    short: () => integer(16),
    word: () => pick(['reparent', 'memory-locks', 'closeQueues']),
  };
  const report = () => {
    const signal = pick([...signals, 'SIGSEGV', 'SIG34']);
    const change = pick([`exited ${integer(32)}`, `killed ${signal}`, `stopped ${signal}`, 'continued']);
    return pick(['none', `${pick([...processes, 'unknown'])} ${change}`]);
  };
  const result = {
    eof: () => pick(['eof', 'data']),
    report,
    name: () => pick([...processes, 'init', 'none', 'unknown']),
    names: () => set(processes),
    signals: () => set([...signals, 'SIGUSR2']),
    effects: () => set(effects),
    number: () => integer(32),
    state: () => pick(['running', 'stopped', 'zombie', 'gone']),
    'yes-no': () => pick(['yes', 'no']),
    'blocked-call': () => pick(['eof', report()]),
  };

  function action({ kind, name, signature }, thread) {
    const built = { kind, name };
    if (kind === 'call' || name === 'returns') built.actor = thread;
    const parameters = [...signature.parameters, ...some(signature.optional ? [signature.optional] : [])];
    built.args = parameters.map((parameter) => argument[parameter]?.(thread) ?? pick(['R', 'toString', 'A']));
    built.args.push(...some(signature.flags ?? []));
    const results = built.actor ? [pick(['ok', 'blocks', 'unfinished', 'EPERM', 'ENOSYS'])] : [];
    if (result[signature.result]) results.push(result[signature.result]());
    if (results.length > 0 && choose(4) > 0) built.result = pick(results);
    return built;
  }

  const mode = pick(['settled', 'unsettled', 'stepwise']);
  const usable = vocabulary.filter(({ kind }) => kind !== 'internal' || mode === 'stepwise');
  const start = (name, argument) => ({ actions: [{ kind: 'call', actor: 'A', name, args: [argument] }] });
  const lines = [
    start('fork', '__proto__'),
    start('fork', 'wait'),
    start('thread', 'constructor'),
    start('pipe', 'X'),
  ];
  for (let count = choose(30); count > 0; count--) {
    const racing = choose(5) === 4;
    const actions = (racing ? some(threads).slice(0, 8) : [pick(threads)]).map((thread) => {
      const entry = pick(racing ? callEntries : usable);
      return entry.name === 'return' && thread.includes('.') ? [] : action(entry, thread);
    });
    const line = { actions: actions.flat() };
    if (line.actions.length === 0 || choose(5) === 4) {
      line.comment = pick(['', 'why', '  indented', '# -> || *', 'naïve “→”', 'exitspec| A fork B']);
    }
    lines.push(line);
    introductions.forEach((apply) => apply());
    introductions = [];
  }
  const first = mode === 'settled' ? 1 : 2;
  return { mode, lines: lines.map((line, index) => ({ ...line, number: first + index })) };
}

const arbitraryTrace = fc
  .array(fc.noBias(fc.nat(9999)), { minLength: 400, maxLength: 400 })
  .map((choices) => {
    let next = 0;
    return buildTrace((count) => choices[next++ % choices.length] % count);
  });

module.exports = { arbitraryTrace, vocabulary };
