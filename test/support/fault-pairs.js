// Whether the baseline of a kernel with one fault of the catalogue notices a second, related fault.
// For all pairs: node test/support/fault-pairs.js [small|standard]
const { join } = require('node:path');
const { readBaseline, writeBaseline } = require('../../dist/conformance/campaign/baseline');
const { Campaign } = require('../../dist/conformance/campaign/campaign');
const { Worklist } = require('../../dist/conformance/campaign/worklist');
const { textOf } = require('../../dist/traces/edits');
const { formatTrace } = require('../../dist/traces/format');
const { judge } = require('../../dist/model/oracle/judge');
const { faults } = require('../../dist/spec/faults');
const { simulatedTarget } = require('./campaigns');
const { scratch } = require('./cli');
const { areRelated } = require('./many-faults');

/** No folding and no shrinking: the verdict needs neither. */
const noTriage = {
  findingCount: 0,
  examine() {},
  safePartOf: (trace) => trace,
  results: () => ({ findings: [], idsByTest: new Map() }),
};

/** In both orders. */
const relatedPairs = () =>
  faults.flatMap((first) =>
    faults.filter((second) => second !== first && areRelated(first, second)).map((second) => [first, second]),
  );

/** Gives a function that says, for a pair, what the second fault changes and what the campaign's verdict is. */
function pairTrials(size) {
  const worklist = new Worklist({ size, runs: 0, repeats: 1 });
  const items = [...worklist.items()];
  const campaignOf = (some, target, baseline) => {
    const own = Object.assign(Object.create(worklist), { baseline, items: () => some.values() });
    return new Campaign(own, target, noTriage).run();
  };

  /** The simulated kernel is deterministic, so each script is run once. */
  function kernelWith(...seeded) {
    const [target, runs] = [simulatedTarget({ faults: seeded }), new Map()];
    const run = (trace) =>
      runs.get(textOf(trace)) ?? runs.set(textOf(trace), target.run(trace)).get(textOf(trace));
    return { ...target, run };
  }

  /** What `judge` says, which shares no code with the baseline: the first forbidden line, and any death. */
  function failureIn({ recorded, ending }) {
    const { index } = judge(recorded, worklist.variant);
    const wrong =
      index === undefined ? '' : `${index} ${formatTrace({ ...recorded, lines: [recorded.lines[index]] })}`;
    return wrong + (ending.kind === 'crashed' ? `crashed at ${ending.index}` : '');
  }

  let known = {};
  return async function trial(first, second) {
    if (known.fault !== first) known = { fault: first, kernel: kernelWith(first) };
    const kernel = kernelWith(first, second);
    // A test whose run is the same on both kernels has the same result, so only the others go into the campaigns.
    const differing = [];
    const changes = new Set();
    for (const item of items) {
      const script = { ...item.trace, lines: item.trace.lines.filter(({ actions }) => actions.length > 0) };
      const runs = [await known.kernel.run(script), await kernel.run(script)];
      const [one, other] = runs.map(({ recorded, ending }) => formatTrace(recorded) + ending.kind);
      if (one === other) continue;
      differing.push(item);
      const [before, after] = runs.map(failureIn);
      if (before !== after) changes.add(after === '' ? 'mended' : 'worse');
    }
    const change = ['worse', 'mended'].find((each) => changes.has(each)) ?? 'unchanged';
    if (differing.length === 0) return { change, fails: false };
    const path = join(scratch(), 'known.json');
    writeBaseline(path, await campaignOf(differing, kernelWith(first)));
    const { verdict } = await campaignOf(differing, kernelWith(first, second), readBaseline(path));
    return { change, fails: verdict === 'fails' };
  };
}

async function main(size = 'small') {
  const trial = pairTrials(size);
  const counts = {};
  for (const [first, second] of relatedPairs()) {
    const { change, fails } = await trial(first, second);
    const outcome = `${change}, and the campaign ${fails ? 'fails' : 'does not fail'}`;
    counts[outcome] = (counts[outcome] ?? 0) + 1;
    if (fails !== (change === 'worse') || change === 'mended')
      console.log(`${first.id} + ${second.id}: ${outcome}`);
  }
  console.log(counts);
}

if (require.main === module) main(process.argv[2]);

module.exports = { pairTrials, relatedPairs };
