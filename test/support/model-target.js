// A target that is a variant of the specification, with any number of seeded faults.
// Usage: node model-target.js '{"faults": [...], "readings": {...}, "hangs": "REGEX", ...}'
// A REGEX is matched against the trace so far, with "; " between its lines.
const { createInterface } = require('node:readline');
const { parseTrace } = require('../../dist/language/parse');
const { findFault } = require('../../dist/model/faults');
const { Reading } = require('../../dist/model/oracle/reading');
const { findProfile } = require('../../dist/spec/profiles');
const { Variant } = require('../../dist/spec/variant');

const { profile = 'posix', faults = [], readings, ...quirks } = JSON.parse(process.argv[2] ?? '{}');
const variant = new Variant([findProfile(profile), ...faults.map(findFault)], { readings });
let lies = 0;

/** `lies` is [REGEX, result, period, phase]: the result is given on one match in each period. */
function answer([begin, ...texts]) {
  const mode = begin.split(' ')[1];
  const reading = new Reading(
    parseTrace([...(mode === 'settled' ? [] : [mode]), ...texts].join('\n')),
    variant,
  );
  let states = reading.oracle.initial;
  for (const position of texts.keys()) {
    const matches = (pattern) => pattern && new RegExp(pattern).test(texts.slice(0, position + 1).join('; '));
    if (matches(quirks.crashes)) process.exit(1);
    if (matches(quirks.hangs)) return console.log('hung it is stuck');
    if (matches(quirks.sleeps)) return;
    if (matches(quirks.lacks)) return console.log('unsupported it is not built yet\nend');
    const [outcome] = matches(quirks.refuses) ? [] : reading.outcomesAt(position, states);
    if (outcome === undefined) return console.log('cannot its actor cannot act\nend');
    states = outcome.states.slice(0, 1);
    const lying = matches(quirks.lies?.[0]) && lies++ % quirks.lies[2] === (quirks.lies[3] ?? 0);
    console.log(`-> ${lying ? quirks.lies[1] : outcome.results.join(' || ')}`);
  }
  console.log('end');
}

let request = [];
console.log(`exitspec-protocol 1 ${quirks.name ?? 'a model'}`);
createInterface({ input: process.stdin }).on('line', (line) => {
  if (line !== 'end') return request.push(line);
  answer(request);
  request = [];
});
