// A target that plays a stored exchange, and ends at the first request that differs from the stored one.
const { readFileSync } = require('node:fs');
const { createInterface } = require('node:readline');

const exchange = readFileSync(process.argv[2], 'utf8').trimEnd().split('\n');

function reply() {
  while (exchange[0]?.startsWith('< ')) console.log(exchange.shift().slice(2));
}

reply();
createInterface({ input: process.stdin }).on('line', (line) => {
  const expected = exchange.shift();
  if (expected === `> ${line}`) return reply();
  console.error(`got "> ${line}" in place of "${expected}"`);
  process.exit(1);
});
