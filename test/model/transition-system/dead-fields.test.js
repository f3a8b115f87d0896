const assert = require('node:assert/strict');
const { stops } = require('../../../dist/traces/traits');
const { propertiesOf } = require('../../../dist/model/semantics/model');
const { buildVariant } = require('../../../dist/model/loading/recipe');
const { standardScenarios } = require('../../../dist/model/semantics/scenarios/standard');
const { Search } = require('../../../dist/model/engine/search');
const { deadFields, widened } = require('../../../dist/model/transition-system/dead-fields');
const { Machine } = require('../../../dist/model/transition-system/machine');

const posix = buildVariant();

/**
 * Gives a step, of a reachable state or of the same with fields forgotten, that the other cannot match. A step that
 * changes only what is forgotten needs no match. `oneWay` asks only that nothing is lost.
 */
function unmatchedStep(scenario, forgetting, oneWay, variant = posix) {
  const machine = new Machine(
    variant,
    scenario,
    propertiesOf(variant).filter(({ ways }) => !ways),
  );
  const { store, world } = machine;
  const forget = forgetting(machine.patterns, variant);
  const forgotten = () => (world.processes.slice(1).forEach(forget), store.saveSinceLoad());
  const movesFrom = (state, self) => {
    const [moves, internal, calls] = [new Set(), [], []];
    store.load(state);
    machine.enter();
    machine.internalSteps(internal);
    machine.calls(calls);
    for (const step of [...internal, ...calls]) {
      do {
        machine.take(step);
        const { name, actor = '', args } = step.action;
        const result = machine.result?.kind ?? String(machine.result);
        const next = forgotten();
        if (next !== self || calls.includes(step)) moves.add(`${actor} ${name} ${args} ${result} ${next}`);
        store.undo();
      } while (store.choices.next());
    }
    return moves;
  };
  const search = new Search(machine, { symmetry: true });
  while (search.states < 4000 && !search.exhausted) search.advance();
  for (let at = 0; at < search.states; at += Math.ceil(search.states / 2500)) {
    search.expander.load(at);
    const state = store.save();
    store.load(state);
    const less = forgotten();
    if (less === state) continue;
    const [real, abstract] = [movesFrom(state, less), movesFrom(less, less)];
    const odd =
      [...real].find((move) => !abstract.has(move)) ??
      (oneWay ? undefined : [...abstract].find((move) => !real.has(move)));
    if (odd !== undefined) return odd.split(' ').slice(0, 4).join(' ');
  }
  return undefined;
}

const small = (scenario) => ({ ...scenario, processes: Math.min(scenario.processes, 3) });
const named = (wanted) => small(standardScenarios.find(({ id }) => id === wanted));

describe('forgetting dead fields', () => {
  for (const scenario of standardScenarios.map(small)) {
    if (!new Machine(posix, scenario, []).patterns.some(stops)) continue;
    it(`changes no step of ${scenario.id}`, () =>
      assert.equal(unmatchedStep(scenario, deadFields, false), undefined));
  }

  it('loses no step when it widens, in either reading of a pending stop', () => {
    const wider = (patterns, variant) => widened(deadFields(patterns, variant), patterns);
    for (const variant of [posix, buildVariant({ readings: { 'pending-stop': 'counts-as-stopped' } })])
      assert.equal(unmatchedStep(named('job-control'), wider, true, variant), undefined);
  });

  it('would be caught if it forgot a report that a wait asks for', () =>
    assert.match(
      unmatchedStep(named('stop-reports'), () => deadFields([], posix), false),
      /wait|resume/,
    ));
});
