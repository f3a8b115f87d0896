// Campaigns on a simulated kernel with many faults of the catalogue at once, and their score.
const { positionsWrong } = require('../../dist/conformance/triage/hypotheses');
const { requestsFor } = require('../../dist/conformance/targets/protocol');
const { parseTrace } = require('../../dist/traces/parse');
const { faults } = require('../../dist/spec/faults');
const { choicesFrom } = require('../../dist/model/random/choices');
const { buildVariant } = require('../../dist/model/loading/recipe');
const { Variant } = require('../../dist/spec/variant');
const { selectSuite } = require('../../dist/conformance/suite/selection');
const { simulate } = require('./campaigns');
const { simulatedKernel } = require('./simulated-kernel');

const posix = buildVariant();
const rulesOf = ({ rules }) => Object.keys(typeof rules === 'function' ? rules(posix.rules) : rules);
const areRelated = (one, other) =>
  one.clause === other.clause || rulesOf(one).some((rule) => rulesOf(other).includes(rule));

/** Whether the kernel gives other results without this fault, in some test that was chosen against it. */
function isVisible(fault, all, tests) {
  const [whole, without] = [all, all.filter((other) => other !== fault)].map((some) =>
    simulatedKernel({ faults: some }),
  );
  return tests
    .filter((test) => test.faults.includes(fault.id) && test.modelOnly === undefined)
    .map(({ trace }) => [`begin ${trace.mode}`, ...requestsFor(trace)])
    .some((request) => [...whole(request)].join() !== [...without(request)].join());
}

/** A seeded choice of faults, of which no two share a clause or a rule, and none hides another. */
function unrelatedFaults(seed, count) {
  const tests = selectSuite({}, { size: 'small' });
  const choose = choicesFrom(seed);
  const chosen = [];
  for (const left = [...faults]; chosen.length < count;) {
    const [fault] = left.splice(choose(left.length), 1);
    const all = [fault, ...chosen];
    if (!chosen.some((other) => areRelated(fault, other)) && all.every((each) => isVisible(each, all, tests)))
      chosen.push(fault);
  }
  return chosen;
}

/** The faults without which the kernel could not have given the finding's last line. */
function faultsBehind(finding, seeded) {
  const trace = parseTrace(finding.trace);
  const gives = (some) =>
    positionsWrong(trace, new Variant([...posix.layers, ...some]))?.includes(trace.lines.length - 1) ===
    false;
  if (finding.kind !== 'forbidden')
    return seeded.filter((fault) => !gives([fault]) && finding.clause === fault.clause);
  const alone = seeded.filter((fault) => gives([fault]));
  return alone.length > 0
    ? alone
    : seeded.filter((fault) => !gives(seeded.filter((other) => other !== fault)));
}

/** Each fault needs a finding of its own. Those that are left over are duplicates. */
function score(findings, seeded) {
  const behind = new Map(findings.map((finding) => [finding, faultsBehind(finding, seeded)]));
  const owners = new Map();
  const claim = (fault, tried) =>
    findings.some((finding) => {
      if (tried.has(finding) || !behind.get(finding).includes(fault)) return false;
      tried.add(finding);
      return (!owners.has(finding) || claim(owners.get(finding), tried)) && owners.set(finding, fault);
    });
  return {
    missed: seeded.filter((fault) => !claim(fault, new Set())).map(({ id }) => id),
    duplicates: findings.filter((finding) => !owners.has(finding)).map(({ id }) => id),
    behind,
  };
}

/** The seed chooses the faults and the random traces. `plan` is as for a worklist. */
async function campaignOnFaults(seed, plan = {}, count = 10) {
  const seeded = unrelatedFaults(seed, count);
  const { report } = await simulate({ faults: seeded }, [], { seed, repeats: 1, ...plan });
  return { seeded, report, ...score(report.findings, seeded) };
}

module.exports = { areRelated, campaignOnFaults };
