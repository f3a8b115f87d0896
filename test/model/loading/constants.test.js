const assert = require('node:assert/strict');
const { join } = require('node:path');
const { oracle } = require('../../../dist');
const { scratch } = require('../../support/cli');
const { starterWith } = require('../../support/kernels');
const { modelFile } = require('../../support/models');

const run = (model) => oracle({ model })('A getppid -> init').verdict;

/** Each gives a model with these declarations, whose `getppid` first runs the statement. */
const kinds = {
  'a model of rules': (declarations, statement) =>
    modelFile(
      `rules: (posix) => ({ getppid(w, c) { ${statement}; return posix.getppid(w, c); } })`,
      declarations,
    ),
  'a kernel': (declarations, statement) =>
    starterWith(
      ['export default', () => `${declarations}\nexport default`],
      ['getppid({ process }) {', () => `getppid({ process }) { ${statement};`],
    ),
};

// prettier-ignore
const changes = [
  ['let n = 0;', 'n++'],
  ['let a, b;', '[a, { b = 1 }] = [1, {}]'],
  ['let x;', 'for (x of [1]);'],
  ['let n = 0;', 'try { n = 1; } catch {}'],
  ['const o = { inner: { n: 0 } };', 'const { inner } = o; inner.n = 1'],
  ['const o = { n: 0 };', 'delete o.n'],
  ['const o = {};', 'Object.assign(o, { n: 1 })'],
  ['const list = [];', 'list.push(1)'],
  ['const map = new Map([[1, []]]);', 'map.get(1).push(1)'],
  ['const set = Object.freeze(new Set());', 'set.add(1)'],
  ['const key = {}, weak = new WeakMap([[key, {}]]);', 'weak.get(key).n = 1'],
  ['const bytes = new Uint8Array(1);', 'bytes[0] = 1'],
  ['function* count() { yield 1; } const ids = count();', 'ids.next()'],
  ['class C { static n = 0; }', 'C.n++'],
  ['class C { static #all = []; static add() { C.#all.push(1); } }', 'C.add()'],
  ['const box = new (class { #n = 0; bump() { this.#n++; } })();', 'box.bump()'],
  ['function f() {}', 'f.calls = 1'],
  ['const next = (() => { let n = 0; return () => ++n; })();', 'next()'],
  ['const next = ((n) => () => ++n)(0);', 'next()'],
  ['const add = (() => { const all = []; return () => all.push(1); })();', 'add()'],
  ['const all = []; for (let i = 0; i < 1; i++) all.push(() => i++);', 'all[0]()'],
  ['', 'globalThis.leak = 1'],
  ['', 'Math.leak = 1'],
];

// prettier-ignore
const harmless = [
  ['let n = 0; const table = {}; for (const key of "ab") table[key] = ++n;', 'const copy = { ...table }; copy.a = n'],
  ['const counter = () => { let n = 0; return () => ++n; }; counter()();', 'counter()()'],
  ['function* count() { yield 1; } const order = [2, 1].sort();', 'count().next(); [...order].sort()'],
  ['class C extends Map { #n = 0; bump() { this.set(1, ++this.#n); } }', 'new C().bump()'],
  ['const vowels = /[aeiou]/g, tools = { add: (x) => x, set level(x) {} };', '"a".replace(vowels, ""); tools.add(1); tools.level = 1'],
  ['const out = globalThis.process.stdout; const absent = undefined;', 'out.isTTY; absent?.list.push(1)'],
];

for (const [kind, modelWith] of Object.entries(kinds)) {
  describe(`what ${kind} makes as it loads`, () => {
    for (const [declarations, statement] of changes) {
      it(`cannot be changed by ${statement}, after ${declarations}`, () =>
        assert.throws(
          () => run(modelWith(declarations, statement)),
          /kernel\.ts:\d+: .* must stay constant/,
        ));
    }

    it('cannot be changed by way of a built-in function', () => {
      for (const statement of ['[].push.call(list, 1)', 'try { [].push.call(list, 1); } catch {}'])
        assert.throws(() => run(modelWith('const list = [];', statement)), /not extensible/);
      assert.throws(() => run(modelWith('const set = new Set();', 'set?.add(1)')), /must stay constant/);
      assert.throws(
        () => run(modelWith('let n;', 'eval("n = 1")')),
        /kernel\.ts:\d+: a model cannot use eval/,
      );
    });

    it('may be built freely, and read later', () => {
      for (const [declarations, statement] of harmless)
        assert.equal(run(modelWith(declarations, statement)), 'allowed');
    });
  });
}

describe('a model of rules', () => {
  it('cannot keep state in the function that makes its rules', () => {
    for (const [declaration, change] of [
      ['let n = 0', 'n++'],
      ['const all = new Set()', 'all.add(1)'],
    ]) {
      const rules = `(posix) => { ${declaration}; return { getppid: (w, c) => (${change}, posix.getppid(w, c)) }; }`;
      for (const fields of [`rules: ${rules}`, `extends: { name: 'base', rules: ${rules} }`])
        assert.throws(() => run(modelFile(fields)), /kernel\.ts:3: .* must stay constant/);
    }
  });

  it('cannot keep state in a file that it imports', () => {
    const folder = scratch({
      'state.ts': 'let seen = false;\nexport function see() {\n  seen = true;\n}',
      'kernel.ts': `import { see } from './state'; export default { name: 'k', rules: { getppid: (w) => (see(), w.init) } }`,
    });
    assert.throws(() => run(join(folder, 'kernel.ts')), /state\.ts:3: the variable "seen" is assigned/);
  });
});
