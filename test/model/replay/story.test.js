const assert = require('node:assert/strict');
const {
  check,
  flag,
  integer,
  oneOf,
  oracle,
  parseTrace,
  processState,
  setOf,
  worldState,
} = require('../../../dist');
const { watchChanges } = require('../../../dist/counterexamples/changes');
const { formatStory } = require('../../../dist/counterexamples/story');
const { buildVariant } = require('../../../dist/model/loading/recipe');
const { ObservedWorld } = require('../../../dist/model/oracle/observed-world');
const { roomForAny } = require('../../../dist/model/oracle/room');
const { storyOfTrace } = require('../../../dist/model/replay/narrate');
const { formatAction } = require('../../../dist/traces/format');
const { actionsOf } = require('../../../dist/traces/trace');
const { root } = require('../../support/cli');

const traceOf = (text) => parseTrace(text.replaceAll('; ', '\n'));
const storyOf = (text, recipe = {}) => storyOfTrace(traceOf(text), buildVariant(recipe));
const linesOf = ({ steps }) => steps.map(({ line }) => line);
const notesOf = ({ steps }) => steps.flatMap(({ changes }) => changes);

/** A path of fields, a name in camel case or a value that was not put into words. */
const internal =
  /\w\.(?!(parent|group|session|semval|shm_nattch):)\w|[a-z][A-Z]|undefined|null|object|true|false/;

describe('the story of a trace', () => {
  it('has the internal steps that the trace leaves out', () => {
    const story = storyOf('A fork B; A wait -> blocks; B _exit 1; A returns -> B exited 1');
    assert.deepEqual(story.steps.slice(-2), [
      { line: '* resume A', changes: ['the call returns B exited 1', 'B is gone'] },
      { line: 'A returns -> B exited 1', changes: [], observes: true },
    ]);
    assert.deepEqual(story.tree, ['init', '└─ A running (group A, session A)']);
  });

  it('has the one order that the results need, however rare it is, and is itself an allowed trace', () => {
    const names = [...'BCDEF'];
    const lines = [
      'unsettled',
      ...names.map((name) => `A fork ${name}`),
      ...names.map((name) => `A kill ${name} SIGKILL`),
      ...['F', 'E', 'D'].map((name) => `A waitpid any WNOHANG -> ${name} killed SIGKILL`),
    ];
    const story = storyOf([...lines, 'state B -> running', 'state C -> zombie'].join('; '));
    const zombies = notesOf(story).filter((note) => note.includes('zombie'));
    assert.deepEqual(zombies.map(([name]) => name).join(''), 'FEDC');
    assert.equal(oracle()(formatStory(story).join('\n')).verdict, 'allowed');
  });

  it('orders racing calls by their results, though both orders end in one state', () => {
    const race = (group) => linesOf(storyOf(`A fork B; A setpgid B B || B getpgid B -> ${group}`)).slice(1);
    assert.deepEqual(race('A'), ['B getpgid B -> A', 'A setpgid B B']);
    assert.deepEqual(race('B'), ['A setpgid B B', 'B getpgid B -> B']);
    assert.equal(storyOf('A fork B; A getppid || B getppid').steps.length, 3);
  });

  it('is its lines alone where no run shows it', () => {
    assert.deepEqual(storyOf('A fork B; state B -> gone'), {
      steps: [
        { line: 'A fork B', changes: [] },
        { line: 'state B -> gone', changes: [], observes: true },
      ],
      tree: [],
    });
  });

  it("is told in a kernel's own source, if the model is one", () => {
    const model = `${root}/examples/sequential-starter.ts`;
    const text = formatStory(storyOf('A fork B -> ok; B _exit 1; state B -> zombie', { model })).join('\n');
    assert.match(text, /1\. +A fork B\n[^]*starter.ts:\d+ +B.state: free → live\n[^]* returns ok\n/);
    assert.match(text, /│ +ends\n +state B -> zombie\n[^]*B zombie$/);
  });

  it("follows a kernel's call to its result in an unsettled trace, though `settle` comes next", () => {
    const [model, text] = [`${root}/examples/sequential-starter.ts`, 'unsettled; A fork B -> ok; settle'];
    assert.equal(oracle({ model })(traceOf(text)).verdict, 'allowed');
    assert.ok(linesOf(storyOf(text, { model })).includes('returns ok'));
  });
});

describe('the notes of a story', () => {
  /** For each field of the state, the notes for setting it and for clearing it again. */
  function notesByField(recipe) {
    const room = roomForAny({ processes: 2, threads: 2, childSignals: 1 }, 1);
    const observed = new ObservedWorld(buildVariant(recipe), room);
    const { store } = observed.world;
    const { start, stride } = store.extentOf('processes');
    const notes = new Map();
    observed.returnTo(observed.initial);
    observed.world.events = [];
    store.columnOf.forEach((column, cell) => {
      if (cell >= start && Math.floor((cell - start) / stride) !== 1) return;
      const { path, field } = store.columns[column];
      const was = store.cells[cell];
      const other = field.kind === 'integer' || was === 1 ? 2 : 1;
      const told = [other, was].flatMap((value) => {
        const changes = watchChanges(observed.world);
        store.write(cell, value);
        return changes();
      });
      notes.set(path, told);
    });
    return notes;
  }

  it('show no internal name, whichever field changes', () => {
    for (const recipe of [{ profile: 'linux' }, { fault: 'dying-child-on-no-list' }]) {
      const notes = notesByField(recipe);
      for (const [path, told] of notes) for (const note of told) assert.doesNotMatch(note, internal, path);
      const untold = [...notes.keys()].filter((path) => /^system\.|\.own\./.test(path));
      assert.ok(untold.includes('system.semadjAbove.refused') && untold.length > 12);
      assert.deepEqual(
        untold.flatMap((path) => notes.get(path)),
        [],
      );
      assert.deepEqual(notes.get('files.lockedBy'), ['F is locked by init', 'F is unlocked']);
      assert.deepEqual(notes.get('processes.pipes.write'), [
        'X is opened for writing by A',
        'X is closed for writing by A',
      ]);
    }
  });

  it('are known for notes when a story is pasted with its gaps closed', () => {
    for (const note of [...notesByField({}).values()].flat())
      assert.deepEqual(
        actionsOf(parseTrace(`1. A fork B -> ok ${note}`)).map(formatAction),
        ['A fork B -> ok'],
        note,
      );
  });

  it("show the fields of a user's model by their names, even those that the specification has too", () => {
    const own = processState({ status: oneOf('idle', 'busy'), pending: setOf('x', 'y'), life: flag() });
    const global = worldState({ forkCount: integer(0, 9) });
    const rules = (posix) => ({
      fork(world, caller, ...rest) {
        Object.assign(own(caller.owner), { status: 'busy', life: true }).pending.add('y');
        global(world).forkCount++;
        return posix.fork(world, caller, ...rest);
      },
    });
    const story = storyOf('A fork B', { model: { name: 'k', state: [own, global], rules } });
    assert.deepEqual(notesOf(story), [
      'A.status: idle → busy',
      'A.pending: none → y',
      'A.life: false → true',
      'B is born',
      'forkCount: 0 → 1',
    ]);
    assert.equal(story.tree[1], '└─ A running (group A, session A)');
  });

  it('tell what an exit does to semaphores, in a counterexample', () => {
    const [{ story }] = check({ fault: 'semadj-not-applied', scenarios: ['semadj'] }).counterexamples;
    assert.match(notesOf(story).join('; '), /A is left with a semadj of -?1 for S; S.semval: 0 → 1/);
    for (const note of notesOf(story)) assert.doesNotMatch(note, internal);
  });
});
