const assert = require('node:assert/strict');
const fc = require('fast-check');
const { oracle } = require('../../../dist');
const { starterWith } = require('../../support/kernels');

/** A kernel whose `semval` gives what the function that `setval` has named returns. */
function kernelOf(source, count) {
  const cases = Array.from({ length: count }, (_, at) => `case ${at}: return main${at}();`).join('\n');
  return starterWith(
    ['global: {', 'global: { chosen: integer(0, 999),'],
    ['export default', () => `${source}\nexport default`],
    [
      'calls: {',
      `calls: { setval: (_caller, _semaphore, n) => ((k.chosen = n), 'ok'), semval() { switch (k.chosen) { ${cases} } },`,
    ],
  );
}

/** Each program must give, when it is put away and taken up again at every pause, what it gives when it just runs. */
function agree(helpers, bodies) {
  const source = helpers + bodies.map((body, at) => `\nfunction main${at}() { ${body} }`).join('');
  const judge = oracle({ model: kernelOf(source, bodies.length) });
  bodies.forEach((body, at) => {
    const wanted = new Function('preempt', `${source}; return main${at}();`)(() => {});
    const { verdict, reason } = judge(`A setval S ${at}\nA semval S -> ${wanted}`);
    assert.equal(verdict, 'allowed', `${body}\n${reason}`);
  });
}

const helpers = `
  function slow(x) { preempt(); return x; }
  const noted = (log, x) => (preempt(), (log.sum = (log.sum * 3 + x) % 1000), preempt(), x);`;

describe("a kernel's compiled code", () => {
  it('computes what JavaScript does, in random programs', () => {
    const variable = fc.constantFrom('a', 'b');
    const form = (parts, write) => fc.tuple(...parts).map((texts) => write(...texts));
    const { block } = fc.letrec((tie) => {
      const [e, s] = [tie('expression'), tie('block')];
      return {
        expression: fc.oneof(
          { maxDepth: 3 },
          fc.oneof(variable, fc.nat(3).map(String), fc.constant('log.sum')),
          form([e], (x) => `slow(${x})`),
          form([e], (x) => `noted(log, ${x})`),
          form([e, fc.constantFrom('+', '^', '&&', '||', '??'), e], (x, op, y) => `((${x} ${op} ${y}) % 7)`),
          form([e, e, e], (x, y, z) => `(${x} % 2 ? ${y} : ${z})`),
          form([variable, fc.constantFrom('=', '|=', '||='), e], (name, op, x) => `(${name} ${op} ${x})`),
          form([e, e], (x, y) => `Math.max(${x}, ...[${y}, a++])`),
          form([e, e], (x, y) => `({ a, x: ${x}, y: ${y} }).x`),
        ),
        block: fc
          .array(
            fc.oneof(
              { maxDepth: 2 },
              form([variable, e], (name, x) => `${name} = ${x};`),
              form([e], (x) => `log.sum = ${x};`),
              form([e, s, s], (x, then, other) => `if (${x} % 2) { ${then} } else { ${other} }`),
              form(
                [e, s],
                (x, body) =>
                  `for (let i = 0; slow(i) < 2; i++) { if (${x} === 1) continue; ${body} b += i; }`,
              ),
              form([e, s], (x, body) => `for (const n of [${x}, 2]) { ${body} if (n === 3) break; a += n; }`),
              form([e, s], (x, body) => `{ let n = 2; do { ${body} } while (--n && slow(${x})); }`),
              form(
                [e, s, s],
                (x, one, two) =>
                  `switch (${x} % 3) { case 0: { ${one} } default: preempt(); break; case 1: { ${two} } }`,
              ),
              form([e, s], (x, body) => `{ const { c, d = 5 } = { c: ${x} }; ${body} a += c + d; }`),
            ),
            { minLength: 1, maxLength: 2 },
          )
          .map((statements) => statements.join('\n')),
      };
    });
    const programs = fc.sample(block, { seed: 17, numRuns: 60 });
    agree(
      helpers,
      programs.map(
        (body) => `let a = 1, b = 2; const log = { sum: 1 };\n${body}\nreturn (a * 31 + b) * 1000 + log.sum;`,
      ),
    );
  });

  it('keeps labels, shared objects, growing arrays, parameters, methods and recursion', () => {
    const more = `${helpers}
      function fill(list, { times = 2 } = {}, ...rest) { while (times-- > 0) list.push(slow(rest.length)); }
      const tools = { base: 4, add(x) { preempt(); return this.base + x; } };
      const alias = tools.add.length ? slow : null, same = slow;
      function factorial(n) { return n === 0 ? slow(1) : n * factorial(n - 1); }`;
    agree(more, [
      'let n = 0; outer: for (const x of [1, 2, 3]) for (let y = 0; y < 3; y++) { preempt(); if (y === x) continue outer; n += x; } return n;',
      'const list = [], twin = list; fill(list); fill(twin, { times: 1 }, 7, 7); return list.length * 10 + list[2];',
      'const todo = [3]; let n = 0; for (const x of todo) { preempt(); n += x; if (x > 0) todo.push(x - 1); } return n;',
      'return tools.add(1) + same(2) + factorial(4);',
      'let n = 1; function bump() { n++; } bump(); preempt(); bump(); return `${slow(n)}${slow("ab")}`.length + n;',
      'found: { if (slow(1)) break found; return 1; } return 2;',
    ]);
  });

  const refused = {
    'try { preempt(); } finally { k.chosen = 0; }': /kernel\.ts:\d+: a thread cannot pause inside try/,
    'var x = 1; preempt(); return x;': /kernel\.ts:\d+: use let or const/,
    'for (let i = 0; i < 2; i += slow(1));': /kernel\.ts:\d+: a call that can pause cannot stand here/,
    'preempt(); [1].forEach(() => preempt());':
      /kernel\.ts:\d+: a function that can pause cannot be inside another/,
    '[1].forEach(slow); return 0;': /kernel\.ts:\d+: slow can pause, so it must be called by its name/,
    'const seen = new Map(); preempt(); return seen.size;':
      /kernel\.ts:\d+: "seen" holds \[object Map\] across a pause/,
    'const all = Array(99).fill(0); preempt(); return all.length;':
      /kernel\.ts:\d+: a paused thread can keep 64 values/,
    'for (;;);': /kernel\.ts:\d+: it loops for ever/,
  };
  for (const [body, pattern] of Object.entries(refused)) {
    it(`refuses ${body}`, () => {
      const model = kernelOf(`${helpers}\nfunction main0() { ${body} }`, 1);
      assert.throws(() => oracle({ model })('A semval S'), pattern);
    });
  }
});
