const { join } = require('node:path');
const { readTraces } = require('../../dist/traces/trace-files');
const { parseTrace } = require('../../dist/traces/parse');
const { root } = require('./cli');

/** The traces in a folder of the project, each with its file's name. */
function tracesIn(folder) {
  return [...readTraces([join(root, folder)])].map(({ file, trace, error }) => {
    if (error) throw error;
    return {
      name: file
        .split('/')
        .at(-1)
        .replace(/\.trace$/, ''),
      trace,
    };
  });
}

/** A trace on one line, with semicolons between its lines. */
const traceOf = (text) => parseTrace(text.replaceAll(';', '\n'));

module.exports = { tracesIn, traceOf };
