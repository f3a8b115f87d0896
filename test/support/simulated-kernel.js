// A kernel that is a variant of the specification, with any number of seeded faults and quirks.
const { parseTrace } = require('../../dist/traces/parse');
const { findFault } = require('../../dist/spec/faults');
const { Run } = require('../../dist/model/oracle/run');
const { findProfile } = require('../../dist/spec/profiles');
const { Variant } = require('../../dist/spec/variant');

/**
 * Gives a function from the lines of a request to those of its reply, which may end in `crashes` or `sleeps`.
 * The quirks `crashes`, `hangs`, `sleeps`, `lacks` and `refuses` are patterns for the trace so far, with "; "
 * between its lines. `lies` is [such a pattern, result, period, phase]: the result is given on one match in each
 * period. Each of `rewrites` is [pattern, result], for one line with its true result.
 */
function simulatedKernel({ profile = 'posix', faults = [], readings, ...quirks }) {
  const layers = faults.map((fault) => (typeof fault === 'string' ? findFault(fault) : fault));
  const variant = new Variant([findProfile(profile), ...layers], { readings });
  let lies = 0;
  return function* answer([begin, ...texts]) {
    const mode = begin.split(' ')[1];
    const trace = parseTrace([...(mode === 'settled' ? [] : [mode]), ...texts].join('\n'));
    let run = Run.forTrace(trace, variant, { oneOrder: true });
    for (const position of texts.keys()) {
      const matches = (pattern) =>
        pattern && new RegExp(pattern).test(texts.slice(0, position + 1).join('; '));
      if (matches(quirks.crashes)) return yield 'crashes';
      if (matches(quirks.hangs)) return yield 'hung it is stuck';
      if (matches(quirks.sleeps)) return yield 'sleeps';
      if (matches(quirks.lacks)) return yield* ['unsupported it is not built yet', 'end'];
      let outcome;
      try {
        if (!matches(quirks.refuses)) [outcome] = run.outcomes(trace.lines[position].actions);
      } catch (error) {
        // A fault can leave a state that the other rules make no sense of, as it can in a real kernel.
        if (error.name === 'ModelError') return yield 'crashes';
        throw error;
      }
      if (outcome === undefined) return yield* ['cannot its actor cannot act', 'end'];
      [run] = outcome.split();
      const truth = outcome.allowed[0].join(' || ');
      const rewrite = quirks.rewrites?.find(([pattern]) =>
        new RegExp(pattern).test(`${texts[position]} -> ${truth}`),
      );
      const lying = matches(quirks.lies?.[0]) && lies++ % quirks.lies[2] === (quirks.lies[3] ?? 0);
      yield `-> ${lying ? quirks.lies[1] : (rewrite?.[1] ?? truth)}`;
    }
    yield 'end';
  };
}

module.exports = { simulatedKernel };
