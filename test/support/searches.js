const { propertiesOf } = require('../../dist/model/semantics/model');
const { buildVariant } = require('../../dist/model/loading/recipe');
const { standardScenarios } = require('../../dist/model/semantics/scenarios/standard');
const { Search } = require('../../dist/model/engine/search');
const { Machine } = require('../../dist/model/transition-system/machine');

/** What a short search of the scenario finds if every step is cached, and if none is. */
function withAndWithoutCache(wanted, recipe, symmetry) {
  const variant = buildVariant(recipe);
  const scenario = standardScenarios.find(({ id }) => id === wanted);
  const machine = new Machine(variant, scenario, propertiesOf(variant));
  return [0, Infinity].map((cacheFrom) => {
    machine.store.load(machine.initial);
    const search = new Search(machine, { symmetry, cacheFrom });
    while (search.states < 500 && !search.exhausted) search.advance();
    return [search.states, search.transitions, [...search.found].sort()];
  });
}

module.exports = { withAndWithoutCache };
