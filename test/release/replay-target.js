// A target that plays a stored exchange, and ends at the first request that differs from the stored one.
const { readFileSync } = require('node:fs');
const { createInterface } = require('node:readline');

const { sealed, SealReader } = require('../../dist/traces/seals');

const exchange = readFileSync(process.argv[2], 'utf8').trimEnd().split('\n');

// In version 2 the host picks its tags at random, so the stored ones are shifted to match.
let shift = 0;
const tagOf = (line) => Number(/exitspec[<>] (\d+) /.exec(line)?.[1] ?? 0);

/** A stored line with today's tag. Its stored seal must still be valid. */
function retagged(line) {
  if (tagOf(line) === 0) return line;
  const [{ text, number }] = new SealReader().read(line);
  return sealed(text.replace(/\d+/, tagOf(line) + shift), number);
}

function reply() {
  while (exchange[0]?.startsWith('< ')) console.log(retagged(exchange.shift().slice(2)));
}

reply();
createInterface({ input: process.stdin }).on('line', (line) => {
  // A busy machine makes the host ask again.
  if (line === '' || /^exitspec> \d+ ask /.test(line)) return;
  const stored = exchange.shift().slice(2);
  if (/ describe /.test(line)) shift = tagOf(line) - tagOf(stored);
  if (retagged(stored) === line) return reply();
  console.error(`got "${line}" in place of "${stored}"`);
  process.exit(1);
});
