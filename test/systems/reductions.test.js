// CI takes every eighth model and mutant. With ALL=1 this takes all the models, and more mutants.
const assert = require('node:assert/strict');
const { basename } = require('node:path');
const { check } = require('../../dist');
const { ModelError } = require('../../dist/model/semantics/model-error');
const { lot, mutants } = require('../../dist/tools/mutants');
const { modelsOf } = require('../support/models');
const { withAndWithoutCache } = require('../support/searches');

const sampled = (items) => items.filter((_, at) => process.env.ALL || at % 8 === 0);
const drawn = mutants.toSorted((one, other) => lot('reductions', one.id) - lot('reductions', other.id));
const models = [
  ...sampled([...modelsOf('wrong'), ...modelsOf('legal')]).map((path) => [basename(path), path]),
  ...sampled(drawn.slice(0, 24)).map((mutant) => [mutant.id, mutant.model()]),
];

function unlessBroken(work) {
  try {
    return work();
  } catch (error) {
    if (error instanceof ModelError || error.cause instanceof ModelError) return undefined;
    throw error;
  }
}

function outcomeOf(model, reductions) {
  const { verdict, counterexamples } = check({ model, reductions, depth: 'quick', runs: 0 });
  return [verdict, counterexamples.map(({ property, way, length }) => [property, way, length])];
}

describe('the reductions and the cache of steps', () => {
  for (const [name, model] of models) {
    it(`change nothing for ${name}`, () => {
      const [on, off] = [true, false].map((reductions) => unlessBroken(() => outcomeOf(model, reductions)));
      assert.deepEqual(on, off);
      for (const id of ['job-control', 'threads', 'locks']) {
        const [cached, plain] = unlessBroken(() => withAndWithoutCache(id, { model }, false)) ?? [];
        assert.deepEqual(cached, plain, id);
      }
    });
  }
});
