// A simulated kernel behind the agent's protocol.
// Usage: node model-target.js '{"faults": [...], "readings": {...}, "hangs": "REGEX", ...}'
const { createInterface } = require('node:readline');
const { simulatedKernel } = require('./simulated-kernel');

const settings = JSON.parse(process.argv[2] ?? '{}');
const answer = simulatedKernel(settings);

let request = [];
console.log(`exitspec-protocol 1 ${settings.name ?? 'a model'}`);
createInterface({ input: process.stdin }).on('line', (line) => {
  if (line !== 'end') return request.push(line);
  for (const reply of answer(request)) {
    if (reply === 'crashes') process.exit(1);
    if (reply !== 'sleeps') console.log(reply);
  }
  request = [];
});
