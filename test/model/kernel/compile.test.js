const assert = require('node:assert/strict');
const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const fc = require('fast-check');
const { check, oracle } = require('../../../dist');
const { root } = require('../../support/cli');
const { outcomeOf, starterWith } = require('../../support/kernels');
const { programs } = require('../../support/programs');
const { compare, snippetsIn } = require('../../support/snippets');

function assertRight(snippets) {
  for (const { snippet, outcome, wanted, got } of compare(snippets))
    assert.equal(outcome, 'right', `${snippet}\nJavaScript: ${wanted}\nkernel: ${got}`);
}

/** `BODY`, or `[DECLARATIONS, BODY]`. */
function snippetOf(parts) {
  const [body, declarations = ''] = [parts].flat().reverse();
  return `${declarations} function main() { ${body} }`;
}

describe("a kernel's compiled code", () => {
  // For a longer run: PROGRAMS=5000 npx mocha --no-config test/model/kernel/compile.test.js --grep generated
  const batches = Number(process.env.PROGRAMS ?? 200) / 50;
  for (let seed = 1; seed <= batches; seed++) {
    it(`computes what JavaScript does in 50 generated programs, from seed ${seed}`, () =>
      assertRight(fc.sample(programs, { seed, numRuns: 50 })));
  }

  // prettier-ignore
  const right = {
    'the identity of constants': [
      ['const BLOCK = {};', 'const mode = BLOCK; p(0); return mode === BLOCK;'],
      ['const T = new Map([[1, { a: [] }]]);', 'const { a } = T.get(1), t = T; p(0); return a === t.get(1).a;'],
      ['const S = Symbol(); class C { m() { return p(this); } } const c = new C();', 'return [p(S) === S, c.m() === c];'],
    ],
    'values of every primitive type': [
      'const all = [-0, NaN, 0.5, 2 ** 53, -Infinity, 7n, "a\\0b", Symbol.for("x")]; p(0); return all;',
    ],
    'the shape of arrays and objects': [
      'const a = [1, , 3]; a.length = 5; a.extra = 1; p(0); return a;',
      'const o = { b: 1, 2: 0, a: 2, "x\\0y": 3, ["__proto__"]: 4 }; p(0); return Object.entries(o);',
      'const o = Object.freeze({ a: 1 }); p(0); try { o.a = 2; } catch { return Object.isFrozen(o); }',
      'const ring = { all: [] }; ring.all.push(ring, ring); p(0); return ring.all[1] === ring;',
    ],
    'the order of evaluation': [
      'const w = 10; return [1, 2].reduce((s, v) => s + v * w, p(0));',
      ['const ops = [{ go: () => p(1) }, { go: () => p(2) }];', 'let i = 0; return [ops[i++].go(), i];'],
      ['function add(l) { l.push(2); return p(9); }', 'const l = [1]; return [...l, add(l)];'],
      ['const f = () => 1, g = () => 2;', 'const o = { f }; return o.f(p(0), (o.f = g));'],
      'const reaper = 5; const { parent = reaper } = p({}); return parent;',
      'const o = p(null); return [o?.a.b(p(1)), p({ a: 2 })?.a];',
    ],
    closures: [
      'const all = []; for (let i = 0; i < 2; i++) { if (i > 5) p(0); all.push(() => i); } return all.map((f) => f());',
      'let n = 1; function bump() { n++; } bump(); p(0); bump(); return n;',
      'let n = 0; const twice = () => (once(), once()), once = () => (n += p(1)); twice(); return n;',
      ['function each(list, work) { for (const x of list) work(x); return list; }', 'each([1], p); return 1;'],
    ],
    loops: [
      'let n = 0; outer: for (const x of [1, 2, 3]) for (let y = 0; y < 3; y++) { p(0); if (y === x) continue outer; n += x; } return n;',
      'const todo = [3]; let n = 0; for (const x of todo) { p(0); n += x; if (x > 0) todo.push(x - 1); } return n;',
      'const l = [5], seen = []; for (const [at, x] of l.entries()) { seen.push(p(x)); if (!at) l.push(6); } return seen;',
      ['const M = new Map([[1, 2], [3, 4]]);', 'let n = 0; for (const x of M.values()) n += p(x); return n;'],
      'let x, n = 0; for (x of [1, 2]) n += p(x); found: { if (p(1)) break found; n = 0; } return [x, n];',
    ],
    exceptions: [
      'if (p(1)) throw new Error(p("thrown"));',
      ['function fail(x) { if (x) p(0); throw 1; } const quiet = [fail].at(0);', 'try { quiet(0); } catch {} return p(2);'],
    ],
  };
  for (const [what, snippets] of Object.entries(right))
    it(`keeps ${what}`, () => assertRight(snippets.map(snippetOf)));

  // prettier-ignore
  const refused = [
    [/cannot pause inside try/, 'try { p(0); } finally { }'],
    [/cannot pause inside for…in/, 'for (const key in { a: 1 }) p(key);'],
    [/use let or const/, 'var x = 1; p(0); return x;'],
    [/not `arguments`/, 'p(0); return arguments.length;'],
    [/leave out async/, 'function* all() { yield p(1); } return [...all()];'],
    [/"x" is used before its declaration/, 'const x = p(x);'],
    [/"x" belongs to another case/, 'switch (p(1)) { case 0: let x = 1; case 1: return x; }'],
    [/cannot be assigned or declared again/, 'function f() {} f = p(1);'],
    [/cannot stand here/, 'const { a = p(1) } = {}; return a;'],
    [/cannot stand here/, 'return String.raw`${p(1)}`;'],
    [/p can pause, so it must be called by its name/, '[1].forEach(p);'],
    [/p can pause, so it must be called by its name/, 'try { [1].forEach(p); } catch { return 1; }'],
    [/preempt can pause, so it must be called by its name/, '[1].forEach(preempt);'],
    [/cannot go through a generator/, 'function* all() { yield 1; } for (const x of all()) p(x);'],
    [/"seen" holds \[object Map\] across a pause/, 'const seen = new Map(); p(0); return seen.size;'],
    [/"o" holds an object with a getter/, 'const o = { get a() { return 1; } }; p(0); return o.a;'],
    [/"o" holds an object with .* special attributes/, 'const o = Object.seal({ a: 1 }); p(0); return o;'],
    [/"c" holds an object that is not a plain one/, 'class C {} const c = new C(); p(0); return c;'],
    [/"all" holds a function/, 'const all = [() => 1]; p(0); return all[0]();'],
    [/"s" holds a symbol/, 'const s = Symbol(); p(0); return typeof s;'],
    [/"f" cannot keep properties/, 'const f = () => 1; f.n = 1; p(0); return f.n;'],
    [/"F" cannot keep properties/, 'function F() {} F.prototype.n = 1; p(0); return new F().n;'],
    [/can keep 64 values/, 'const all = Array(99).fill(0); p(0); return all.length;'],
  ];
  for (const [pattern, body] of refused) {
    it(`refuses ${body}`, () => {
      const [{ outcome, got }] = compare([snippetOf(body)]);
      assert.equal(outcome, 'refused');
      assert.match(got, /snippet0\.ts:2: /);
      assert.match(got, pattern);
    });
  }

  it('gets no snippet wrong, of 100 that a model wrote without sight of the compiler @slow', () => {
    const snippets = snippetsIn(readFileSync(join(root, 'test/cases/kernels/snippets.txt'), 'utf8'));
    const results = Object.values(snippets).flatMap((snippet) => compare([snippet]));
    const withOutcome = (wanted) => results.filter(({ outcome }) => outcome === wanted);
    assert.deepEqual(withOutcome('wrong'), []);
    assert.deepEqual([withOutcome('right').length, withOutcome('refused').length], [34, 66]);
    for (const { got } of withOutcome('refused')) assert.match(got, /snippet0\.ts:\d+: /);
  });

  it('finds a bug that rests on the identity of a constant', () => {
    const model = join(root, 'test/cases/kernels/identity-false-pass.ts');
    assert.equal(outcomeOf(check({ model, scenarios: ['racing-exits'] })), 'refinement in 1');
  });

  const inGetppid = (code, ...changes) =>
    starterWith(['getppid({ process }) {', `getppid({ process }) { ${code}`], ...changes);
  const outcomeWith = (model) => outcomeOf(check({ model, calls: 3, runs: 0 }));

  it('does not repeat a write when a merged step ends after it', () => {
    const model = inGetppid(
      `acquire(k.tableLock); k.count = 0; acquire(process.own); release(process.own);
       k.count++; process.unguarded = true;
       if (k.count !== 1) panic('counted twice');
       release(k.tableLock);`,
      ['global: {', 'global: { count: integer(0, 9),'],
      ['process: {', 'process: { own: lock(), unguarded: flag(),'],
      ["['state',", "['count', 'state',"],
    );
    assert.equal(outcomeWith(model), 'passes');
  });

  it('keeps catch and finally from seeing the end of a step', () => {
    const model = inGetppid(
      `acquire(process.own); release(process.own);
       for (let tries = 0; tries < 1; ) try { process.unguarded = true; tries++; } catch {} finally { continue; }`,
      ['process: {', 'process: { own: lock(), unguarded: flag(),'],
    );
    assert.equal(outcomeWith(model), 'passes');
  });

  it('keeps what the condition of until assigns, and makes that condition again', () => {
    const model = inGetppid(`let seen = null; until(() => (seen = process)); until(isLive(seen));`, [
      'export default',
      "const isLive = (p) => () => p.state === 'live'; export default",
    ]);
    assert.equal(oracle({ model })('A getppid -> init').verdict, 'allowed');
  });
});
