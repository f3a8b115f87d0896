// Turns a list of lines without results into a trace, and lists what each line may show.
const { allowedResults } = require('../../dist/model/oracle/judge');
const { traceOf } = require('./traces');

/** For each line up to the first that is forbidden, the results that it may show. */
const resultsOf = (lines, variant) =>
  allowedResults(traceOf(lines.join(';')), variant).map(({ allowed }) => allowed.map(String).sort());

/**
 * Leaves out the lines that cannot happen, such as a call by a process that has ended, and gives each other line one
 * of the results that it may show. `picks` says which.
 */
function withResults(script, picks, variant) {
  const lines = [];
  script.forEach((line, at) => {
    const results = resultsOf([...lines, line], variant)[lines.length];
    if (results.length === 0) return;
    const result = results[picks[at % picks.length] % results.length];
    lines.push(result === 'unfinished' ? line : `${line} -> ${result}`);
  });
  return lines;
}

module.exports = { resultsOf, withResults };
