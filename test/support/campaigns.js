// What the tests of conform and merge share.
const { join } = require('node:path');
const { conformOn } = require('../../dist/conformance/conform');
const { Worklist } = require('../../dist/conformance/campaign/worklist');
const { requestsFor, ReplyReader } = require('../../dist/conformance/targets/protocol');
const { cli, scratch } = require('./cli');
const { simulatedKernel } = require('./simulated-kernel');
const { quoted } = require('./targets');

/** The flags for a target that is a model with these faults and quirks. It runs without nyc's hooks. */
function modelTarget(settings = {}) {
  const words = [process.execPath, join(__dirname, 'model-target.js'), JSON.stringify(settings)];
  return ['--command', `exec env -u NODE_OPTIONS ${words.map(quoted).join(' ')}`];
}

/** A folder of traces, whose lines are separated by semicolons. They are run in this order. */
function folderOf(...texts) {
  return scratch(
    Object.fromEntries(texts.map((text, at) => [`${100 + at}.trace`, text.replace(/;\s*/g, '\n')])),
  );
}

async function conform(...args) {
  const result = await cli('conform', '--json', ...args);
  if (result.out === '') throw new Error(result.err);
  const report = JSON.parse(result.out);
  return { ...result, report, ids: report.findings.map(({ id }) => id) };
}

/** A simulated kernel in this process, which saves starting one. */
function simulatedTarget(settings) {
  const answer = simulatedKernel(settings);
  async function run(trace) {
    const replies = answer([`begin ${trace.mode}`, ...requestsFor(trace)]);
    const reader = new ReplyReader(trace);
    const recorded = { mode: trace.mode, lines: [] };
    for (const [index, line] of trace.lines.entries()) {
      const { value } = replies.next();
      const read = value === 'crashes' ? { kind: 'crashed', reason: 'it ended' } : reader.read(line, value);
      if (read.kind !== undefined) return { recorded, ending: { ...read, line, index } };
      recorded.lines.push(read);
    }
    return { recorded, ending: { kind: 'completed' } };
  }
  return { name: 'command', description: 'a model', run, close() {} };
}

/** A campaign on a simulated kernel. `plan` is as for a worklist, and the traces are run in this order. */
async function simulate(settings, traces, plan = {}) {
  const worklist = new Worklist({ files: traces.length > 0 ? [folderOf(...traces)] : [], ...plan });
  const report = await conformOn(simulatedTarget(settings), worklist, plan);
  const status = { passes: 0, fails: 1, 'no-verdict': 3 }[report.verdict];
  return { report, status, ids: report.findings.map(({ id }) => id) };
}

const linesOf = ({ trace }) => trace.trimEnd().replace(/ +/g, ' ').split('\n');

module.exports = { conform, folderOf, linesOf, modelTarget, simulate, simulatedTarget };
