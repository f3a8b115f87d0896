/** Runs pieces of TypeScript as plain JavaScript and as kernel code, and compares the two. */
const { writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { inspect } = require('node:util');
const { transformSync } = require('esbuild');
const exitspec = require('../../dist');
const { scratch } = require('./cli');

/** A snippet defines `main()`, and may call `p(x)`, which pauses and gives x. */
const prelude = 'function p(x) { preempt(); return x; }';

/** It tells apart what JSON does not, such as -0, NaN, holes and the order of keys. */
const show = (value) => inspect(value, { depth: null, breakLength: Infinity, maxArrayLength: null });

function runPlainly(snippet) {
  const { code } = transformSync(snippet, { loader: 'ts', format: 'cjs', target: 'node20' });
  const main = new Function('preempt', 'module', `'use strict'; ${prelude}\n${code}\nreturn main;`)(
    () => {},
    {},
  );
  try {
    return show(main());
  } catch (error) {
    return `throws ${error?.message ?? error}`;
  }
}

/** Its `semval` runs one snippet, which `setval` has chosen, and logs the result. */
const kernelSource = (count) => `
  import { defineKernel, integer, kernelTables } from 'exitspec';
  ${Array.from({ length: count }, (_, at) => `import { snippet as main${at} } from './snippet${at}';`).join('\n')}
  const k = kernelTables({ global: { chosen: integer(0, 999) } });
  export default defineKernel({
    name: 'snippets',
    tables: k,
    boot() {},
    stateOf: () => 'running',
    calls: {
      fork: () => 'ok',
      exit() {},
      wait: () => 'ECHILD',
      setval: (_caller, _semaphore, chosen) => ((k.chosen = chosen), 'ok'),
      semval() {
        switch (k.chosen) {
          ${Array.from({ length: count }, (_, at) => `case ${at}: process.emit('snippet', main${at}()); break;`).join('\n')}
        }
        return 0;
      },
    },
  });`;

/** The oracle merges no steps, so each pause saves the thread in the store and restores it from there. */
function runAsKernel(snippets, { oracle }) {
  const folder = scratch({ 'kernel.ts': kernelSource(snippets.length) });
  snippets.forEach((snippet, at) => {
    const text = `import { preempt } from 'exitspec'; ${prelude} export { main as snippet };\n${snippet}`;
    writeFileSync(join(folder, `snippet${at}.ts`), text);
  });
  let judge;
  try {
    judge = oracle({ model: join(folder, 'kernel.ts') });
  } catch (error) {
    if (snippets.length === 1) return [{ error }];
    const half = snippets.length >> 1;
    return [snippets.slice(0, half), snippets.slice(half)].flatMap((part) => runAsKernel(part, { oracle }));
  }
  return snippets.map((_, at) => {
    const results = new Set();
    const listener = (value) => results.add(show(value));
    process.on('snippet', listener);
    try {
      judge(`A setval S ${at}\nA semval S -> 0`);
      return { result: [...results].join(' or ') };
    } catch (error) {
      return { error };
    } finally {
      process.off('snippet', listener);
    }
  });
}

/** For each snippet: whether the kernel got it `right`, `refused` it with a place, or got it `wrong`. */
function compare(snippets, api = exitspec) {
  return runAsKernel(snippets, api).map(({ result, error }, at) => {
    const snippet = snippets[at];
    const wanted = runPlainly(snippet);
    if (error === undefined)
      return { snippet, outcome: result === wanted ? 'right' : 'wrong', wanted, got: result };
    if (!(error instanceof api.InputError)) throw error;
    const got = error.message.split('\n')[0];
    const throwsToo = wanted.startsWith('throws ') && got.endsWith(wanted.slice('throws '.length));
    return { snippet, outcome: throwsToo ? 'right' : 'refused', wanted, got };
  });
}

/** Reads a file of snippets, each under a line `// --- name`. */
function snippetsIn(text) {
  const [, ...parts] = text.split(/^\/\/ --- (.*)\n/m);
  return Object.fromEntries(parts.flatMap((name, at) => (at % 2 === 0 ? [[name, parts[at + 1]]] : [])));
}

module.exports = { compare, snippetsIn };
