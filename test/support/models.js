const assert = require('node:assert/strict');
const { readdirSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const { oracle, parseTrace } = require('../../dist');
const { lengthOf } = require('../../dist/traces/trace');
const { root, scratch } = require('./cli');

const folder = join(root, 'test/cases/models');

/** The paths of the `wrong` or the `legal` models. */
const modelsOf = (kind) =>
  readdirSync(join(folder, kind))
    .filter((name) => name.endsWith('.ts'))
    .map((name) => join(folder, kind, name));

const caseModel = (name) => join(folder, `${name}.ts`);

const proofLength = (model) => lengthOf(parseTrace(readFileSync(model.replace(/ts$/, 'trace'), 'utf8')));

/** A model file with these fields, which start on line 3. */
function modelFile(fields, prelude = '') {
  const text = `import { defineModel, integer, processState } from 'exitspec';\n${prelude}\nexport default defineModel({ name: 'k', ${fields} });`;
  return join(scratch({ 'kernel.ts': text }), 'kernel.ts');
}

/** Gives the first counterexample, having made sure that the model can show each one and that POSIX cannot. */
function provenCounterexample(report, model) {
  assert.equal(report.verdict, 'fails');
  const found = report.counterexamples.filter(({ expected }) => !expected);
  for (const { trace } of found) {
    assert.equal(oracle({ model })(trace).verdict, 'allowed', trace);
    assert.equal(oracle()(trace).verdict, 'forbidden', trace);
    assert.notEqual(parseTrace(trace).mode, 'stepwise');
  }
  return found[0];
}

module.exports = { modelsOf, caseModel, proofLength, modelFile, provenCounterexample };
