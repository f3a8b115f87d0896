// What the tests of the agent and of the targets share.
const { readdirSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');
const { openTarget } = require('../../dist/conformance/targets');
const { formatAction } = require('../../dist/traces/format');
const { parseTrace } = require('../../dist/traces/parse');
const { actionsOf } = require('../../dist/traces/trace');

const quoted = (word) => `'${word.replaceAll("'", `'\\''`)}'`;

/** The words that put a command behind a console that does this harm. */
const badConsole = (harm) =>
  [process.execPath, join(__dirname, 'bad-console.js'), JSON.stringify(harm)].map(quoted).join(' ');

/** A trace from lines that are separated by semicolons. */
const traceOf = (text) => parseTrace(text.replace(/;\s*/g, '\n'));

function casesIn(name) {
  const folder = join(__dirname, '..', 'cases', name);
  return readdirSync(folder)
    .filter((file) => file.endsWith('.trace'))
    .map((file) => ({ file, trace: parseTrace(readFileSync(join(folder, file), 'utf8'), file) }));
}

const resultsOf = (trace) => actionsOf(trace).map((action) => action.result);

/** Where a run departs from the arrows of its trace. */
function departures(trace, { recorded, ending }) {
  const expected = resultsOf(trace);
  const differing = actionsOf(recorded)
    .filter((action, index) => expected[index] !== undefined && expected[index] !== action.result)
    .map(formatAction);
  return ending.kind === 'completed' ? differing : [...differing, `${ending.kind}: ${ending.reason}`];
}

async function withTarget(options, use) {
  const target = await openTarget(options);
  try {
    return await use(target);
  } finally {
    await target.close();
  }
}

async function eventually(condition) {
  for (let tries = 0; !condition(); tries++) {
    if (tries === 1500) throw new Error(`never came true: ${condition}`);
    await sleep(20);
  }
}

/** The live processes whose environment holds this text. Linux only. */
function processesMarked(mark) {
  return readdirSync('/proc').filter((entry) => {
    try {
      return /^\d+$/.test(entry) && readFileSync(`/proc/${entry}/environ`, 'latin1').includes(mark);
    } catch {
      return false;
    }
  });
}

module.exports = {
  badConsole,
  casesIn,
  departures,
  eventually,
  processesMarked,
  quoted,
  resultsOf,
  traceOf,
  withTarget,
};
