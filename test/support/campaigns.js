// What the tests of conform and merge share.
const { join } = require('node:path');
const { cli, scratch } = require('./cli');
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

const linesOf = ({ trace }) => trace.trimEnd().replace(/ +/g, ' ').split('\n');

module.exports = { conform, folderOf, linesOf, modelTarget };
