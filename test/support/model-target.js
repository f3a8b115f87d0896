// A simulated kernel behind the agent's protocol.
// Usage: node model-target.js '{"faults": [...], "readings": {...}, "hangs": "REGEX", ...}'
const { existsSync, writeFileSync } = require('node:fs');
const { createInterface } = require('node:readline');
const { simulatedKernel } = require('./simulated-kernel');

const settings = JSON.parse(process.argv[2] ?? '{}');
const answer = simulatedKernel(settings);

let request = [];
let hasDied = false;

/** Each of these settings is a pattern for the whole trace. With `once`, a file's name, only the first match counts. */
function dies(setting) {
  if (!settings[setting] || !new RegExp(settings[setting]).test(request.slice(1).join('; '))) return false;
  if (settings.once === undefined) return true;
  return !existsSync(settings.once) && (writeFileSync(settings.once, ''), true);
}

function die() {
  console.log('Kernel panic: it could not go on');
  if (!settings.staysOpen) process.exit(1);
}

console.log(`exitspec-protocol 1 ${settings.name ?? 'a model'}`);
createInterface({ input: process.stdin }).on('line', (line) => {
  if (hasDied) return;
  if (line !== 'end') return request.push(line);
  for (const reply of answer(request)) {
    if (reply === 'crashes') process.exit(1);
    if (reply === 'end' && dies('diesBeforeEnd')) process.exit(1);
    if (reply !== 'sleeps') console.log(reply);
  }
  if (dies('diesAfterEnd')) {
    hasDied = true;
    setTimeout(die, settings.delay ?? 0);
  }
  request = [];
});
