const assert = require('node:assert/strict');
const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const { root, scratch } = require('./cli');

const example = (name) => join(root, 'examples', `${name}.ts`);
const sourceOf = (name) => readFileSync(example(name), 'utf8');
const kernelFile = (text) => join(scratch({ 'kernel.ts': text }), 'kernel.ts');

const primitives =
  'anyOf, endThread, flag, panic, preempt, runHandler, setOf, startThread, until, wakeThread';

/** The sequential starter with each text replaced, and every primitive at hand. It keeps its line numbers. */
function starterWith(...changes) {
  let text = sourceOf('sequential-starter').replace('import {', `import { ${primitives},`);
  for (const [old, fresh] of changes) {
    assert.notEqual(text.replace(old, fresh), text, `the starter has no ${old}`);
    text = text.replace(old, fresh);
  }
  return kernelFile(text);
}

/** Each acquire of xv6 with its releases: the function, and the lock. */
const xv6Pairs = [...sourceOf('xv6/kernel').matchAll(/function (\w+)\([^]*?\n}/g)].flatMap(([body, name]) =>
  [...body.matchAll(/acquire\((.+)\);/g)].map(([, lock]) => ({ name, lock, body })),
);

function xv6Without({ lock, body }, { guards }) {
  const dropped = body
    .replaceAll(`acquire(${lock});`, '')
    .replaceAll(`release(${lock});`, '')
    .replace(`, ${lock})`, ')');
  const text = sourceOf('xv6/kernel').replace(body, dropped);
  return kernelFile(guards ? text : text.replace(/guards: {[^}]*},/, ''));
}

/** The verdict, with the property that fails and the number of calls. */
const outcomeOf = ({ verdict, counterexamples: [found] }) =>
  found ? `${found.property} in ${found.length}` : verdict;

module.exports = { example, sourceOf, kernelFile, starterWith, xv6Pairs, xv6Without, outcomeOf };
