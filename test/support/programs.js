/** A fast-check arbitrary of programs that pause in all sorts of places. Each logs what it does, and returns the log. */
const fc = require('fast-check');

const declarations = `
  const FIRST = { n: 1 }, SECOND = { n: 2 }, LIST = [3, 4];
  const ops = [{ n: 5, go(x) { p(0); return this.n + x; } }, { n: 6, go: (x) => p(x) }];
  function note(log, x) { log.text += typeof x === 'object' ? '@' : Object.is(x, -0) ? '-0' : x; return x; }
  function slowNote(log, x) { p(0); note(log, x); return p(x); }
  function grow(list, x) { if (list.length < 4) list.push(x); return p(list.length); }
  function runThenPause(work) { const result = work(); p(0); return result; }
  function withDefaults({ x = 7, ...others }, [y, z = x] = [1], ...rest) { p(0); return x + y + z + rest.length + Object.keys(others).length; }
  function down(n) { return n <= 0 ? p(1) : n + down(n - 1); }`;

const form = (parts, write) => fc.tuple(...parts).map((texts) => write(...texts));
const one = (...texts) => fc.constantFrom(...texts);

const variable = one('a', 'b');
const place = one('a', 'b', 'o.x', 'twin.x', 'list[0]', 'list[a & 1]');
const constant = one('0', '1', '2', '3', '-0', '0.5', 'NaN', '2 ** 31', '"s"', 'null', 'undefined', 'true');

/** Expressions give primitive values, so that a program's state stays small enough to be saved. */
const expressionsOver = (e) => [
  form([e], (x) => `p(${x})`),
  form([e], (x) => `slowNote(log, ${x})`),
  form([e], (x) => `note(log, ${x})`),
  form(
    [e, one('+', '-', '*', '/', '^', '<', '===', '&&', '||', '??', ','), e],
    (x, op, y) => `((${x}) ${op} (${y}))`,
  ),
  form([one('-', '!', 'typeof', 'void'), e], (op, x) => `(${op} (${x}))`),
  form([e, e, e], (x, y, z) => `(${x} ? ${y} : ${z})`),
  form([place, one('=', '+=', '|=', '||=', '&&=', '??='), e], (name, op, x) => `(${name} ${op} ${x})`),
  form([place, one('++', '--')], (name, op) => `(${name}${op})`),
  form([e, e], (x, y) => `(list[(${x}) & 1] += ${y})`),
  form([e], (x) => `(list[(${x}) & 1]++)`),
  form([e], (x) => `(delete list[(${x}) & 1])`),
  form([e, e], (x, y) => `([a, b] = [${x}, ${y}]).length`),
  form([e, e], (x, y) => `Math.max(${x}, ...list, ${y})`),
  form([e], (x) => `[...list, grow(list, ${x}), , a].join()`),
  form([e, e], (x, y) => `JSON.stringify({ a, ...o, [${x}]: b, z: ${y} })`),
  form([e, e], (x, y) => `\`\${list}\${${x}}:\${${y}}\`.length`),
  form([e], (x) => `ops[b++ & 1].go(${x})`),
  form([e, e], (x, y) => `(${x} ? o : null)?.[(${y}, 'x')]`),
  form([e, e], (x, y) => `(${x} ? ops[0] : undefined)?.go(${y})`),
  form([e], (x) => `((${x} ? FIRST : SECOND) === p(mode))`),
  form([e], (x) => `(p(twin) === (${x} ? o : FIRST))`),
  form([e], (x) => `LIST.reduce((sum, item) => sum + item * a, ${x})`),
  form([variable], (name) => `runThenPause(() => ${name}++)`),
  form([e, e], (x, y) => `withDefaults({ x: ${x}, w: 1 }, undefined, ${y})`),
  form([e], (x) => `down((${x}) & 1)`),
  form([e], (x) => `new Array(2, ${x}).join()`),
  one('bump()', 'peek()', 'slowBump()'),
];

const statementsOver = (e, s) => [
  form([e, s, s], (x, then, other) => `if (${x}) { ${then} } else { ${other} }`),
  form([e], (x) => `if ((${x}) === 1) return [log.text, a];`),
  form([e, s], (x, body) => `for (let i = 0; p(i) < 2; i++) { if (${x}) continue; ${body} b += i; }`),
  form(
    [e, s],
    (x, body) => `for (let i = 0; i < 2; i += p(1)) { ${body} if (${x}) continue; note(log, i); }`,
  ),
  form([e, s], (x, body) => `{ let n = 2; while (n--) { ${body} if (${x}) break; } note(log, n); }`),
  form([e, s], (x, body) => `{ let n = 2; do { if (${x}) continue; ${body} } while (p(--n)); }`),
  form(
    [one('list', 'LIST', '"xy"', 'list.keys()', 'list.entries()', 'new Set(list)', 'Object.keys(o)'), s],
    (items, body) => `for (const item of ${items}) { ${body} note(log, String(item)); }`,
  ),
  form(
    [e, s],
    (x, body) =>
      `(() => { outer: for (const i of [0, 1]) for (let j = 0; j < 2; j++) { if (${x}) continue outer; ${body} if (i) break outer; } })();`,
  ),
  form(
    [e, s, s],
    (x, first, second) =>
      `switch ((${x}) & 3) { case 0: { ${first} } default: p(0); break; case a: case 1: { ${second} } }`,
  ),
  form([e, s], (x, body) => `{ const { c, d = b } = { c: ${x} }; ${body} note(log, c); note(log, d); }`),
  form(
    [e, s],
    (x, body) =>
      `{ const kept = a; { let a = ${x.replace(/\ba\b/g, 'b')}; ${body} note(log, a); } note(log, kept); }`,
  ),
  form([e, s], (x, body) => `{ let late; if (${x}) late = b; ${body} note(log, late); }`),
  form(
    [s],
    (body) =>
      `{ const frozen = Object.freeze([a]); ${body} try { frozen[0] = 9; } catch { note(log, frozen[0]); } finally { b++; } }`,
  ),
  one(
    '{ const made = []; for (let i = 0; i < 2; i++) { if (i > 2) p(0); made.push(() => i); } note(log, made.map((f) => f()).join()); }',
  ),
];

const { block } = fc.letrec((tie) => {
  const [e, s] = [tie('expression'), tie('block')];
  const simple = fc.oneof(
    form([e], (x) => `note(log, ${x});`),
    form([place, e], (name, x) => `${name} = ${x};`),
    one('mode = mode === FIRST ? SECOND : FIRST;', 'twin = { ...twin };', 'delete o.x, (o.x = a);'),
  );
  return {
    expression: fc.oneof(
      { maxDepth: 3 },
      { arbitrary: fc.oneof(place, constant), weight: 8 },
      ...expressionsOver(e),
    ),
    block: fc
      .array(fc.oneof({ maxDepth: 2 }, { arbitrary: simple, weight: 6 }, ...statementsOver(e, s)), {
        minLength: 1,
        maxLength: 3,
      })
      .map((statements) => statements.join('\n')),
  };
});

/** Some variables are left out of the result, so that they die at different points. */
const result = fc.subarray(['a', 'b', 'o', 'twin === o', 'list', 'mode === FIRST']);

const programs = form(
  [block, result],
  (body, shown) => `${declarations}
  function main() {
    let a = 1, b = 2, mode = FIRST;
    const log = { text: '' }, o = { x: 1, y: 2 }, list = [1, 2];
    let twin = o;
    const peek = () => b;
    function bump() { return ++a; }
    function slowBump() { const old = b; p(0); return (b = old + a); }
    ${body}
    return [log.text, ${shown}];
  }`,
);

module.exports = { programs };
