// A target that replies to the line `A semop NAME ...` as the script says for NAME, and with `ok` otherwise.
// Usage: node mock-target.js '{"greeting": "...", "NAME": "reply" | {"exit": 1} | {"silent": true}}'
const { createInterface } = require('node:readline');

const script = JSON.parse(process.argv[2]);
let silent = false;

console.log(script.greeting ?? 'exitspec-protocol 1 a mock');
createInterface({ input: process.stdin }).on('line', (line) => {
  if (silent || line.startsWith('begin ')) return;
  const reply = line === 'end' ? 'end' : (script[line.split(' ')[2]] ?? '-> ok');
  if (reply.exit) {
    console.error('the mock gives up');
    process.exit(reply.exit);
  }
  silent = reply.silent;
  if (!silent) console.log(reply);
});
