const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const fc = require('fast-check');
const { readDocument } = require('../../dist/traces/files/documents');
const { parseJsonTrace, traceFromJson, traceToJson } = require('../../dist/traces/json');
const { limits } = require('../../dist/traces/files/limits');
const { parseTrace } = require('../../dist/traces/parse');
const { generateSchemas } = require('../../tools/scripts/schemas');
const { arbitraryTrace } = require('../support/arbitrary-trace');

const stored = (name) => readFileSync(join(__dirname, '../release/stored', name), 'utf8');

const document = `{
  "format": "exitspec-trace",
  "version": 1,
  "mode": "settled",
  "lines": [
    { "actions": [], "comment": "a \\" b\u00a0c" },
    { "actions": [
      { "kind": "call", "actor": "A", "name": "kill",
        "args": ["A", "SIGHUP"],
        "result": "ok" }] }
  ]
}`;

describe('the JSON form of a trace', () => {
  it('comes back unchanged from being written and read', () => {
    const property = fc.property(arbitraryTrace, (trace) => {
      assert.deepEqual(traceFromJson(traceToJson(trace)), trace);
      assert.deepEqual(parseJsonTrace(JSON.stringify(traceToJson(trace)), 'a.json'), trace);
    });
    fc.assert(property, { seed: 2, numRuns: 200 });
  });

  it('still opens a file of version 1', () => {
    assert.deepEqual(parseJsonTrace(stored('trace-v1.json'), 'a.json'), parseTrace(stored('trace-v1.trace')));
  });

  it('numbers lines by their place in the file if they bring no number', () => {
    const numbers = parseJsonTrace(document, 'a.json').lines.map((line) => line.number);
    assert.deepEqual(numbers, [6, 7]);
  });

  it('takes the spellings that the text form takes', () => {
    const typed = `\ufeff${document}`
      .replace(/^ +/gm, '\u00a0')
      .replace(/settled|call|kill|ok/g, (word) => word.toUpperCase())
      .replace('SIGHUP', 'hup');
    assert.deepEqual(parseJsonTrace(typed, 'a.json'), parseJsonTrace(document, 'a.json'));
    assert.equal(parseJsonTrace(typed, 'a.json').lines[0].comment, 'a " b\u00a0c');
  });

  for (const [from, to, expected] of [
    ['1,', '2, "novelty": 1,', /^a.json:3:3: this is version 2 .* Upgrade/],
    ['1,', '"1",', /^a.json:3:3: "version" must be/],
    ['1,', '0,', /^a.json:3:3: "version" must be 1\./],
    ['1,', '1', /^a.json:4:3: not valid JSON: comma expected/],
    ['1,', '1, "version": 1,', /^a.json:3:17: the field "version" is given twice/],
    ['1,', '['.repeat(100000), /^a.json:3:113: .* limit of 100/],
    ['-trace', '-suite', /^a.json:2:3: expected .* "exitspec-trace"/],
    ['"settled"', '"setled"', /^a.json:4:3: .* Did you mean "settled"\?/],
    ['"result"', '"reslt"', /^a.json:10:9: unknown field "reslt". Did you mean "result"\?/],
    ['"args"', '"arg"', /^a.json:9:9: unknown field "arg"/],
    ['"kind": "call", ', '', /^a.json:8:7: the field "kind" is missing/],
    ['"call"', '"observation"', /^a.json:8:46: "kill" is no name of the kind "observation"/],
    ['"actor": "A", ', '', /^a.json:8:7: "kill" needs an "actor"/],
    ['"actor": "A"', '"actor": "state"', /^a.json:8:25: .* reserved/],
    ['"SIGHUP"', '"SIGHOP"', /^a.json:9:23: .* Did you mean "SIGHUP"\?/],
    ['"SIGHUP"', '1', /^a.json:9:23: .* must be string/],
    ['"SIGHUP"', '"SIGHUP", "->", "ok"', /^a.json:9:33: "->" is not one word/],
    ['["A",', '["B",', /^a.json:9:18: unknown process "B"/],
    ['"ok"', '"ok || A wait"', /^a.json:10:9: .* is not a result/],
    ['"ok"', `"${'k'.repeat(limits.lineCharacters + 1)}"`, /^a.json:10:9: .* too long/],
  ]) {
    it(`names the place and the cause when ${from} becomes ${to.slice(0, 20)}`, () => {
      assert.throws(() => parseJsonTrace(document.replace(from, to), 'a.json'), {
        name: 'InputError',
        message: expected,
      });
    });
  }

  it('names the path to a fault in a value that has no text', () => {
    const value = JSON.parse(document.replace('SIGHUP', 'x'));
    assert.throws(() => traceFromJson(value, 'v'), { message: /^v: at \/lines\/1\/actions\/0\/args\/1: / });
    value.lines = Array(limits.lines + 1).fill({ actions: [] });
    assert.throws(() => traceFromJson(value), /limit of 200000 lines/);
  });
});

describe('stored documents', () => {
  it('are read against their schema', () => {
    assert.deepEqual(readDocument('trace', document, 'a.json'), JSON.parse(document));
    assert.throws(() => readDocument('trace', '\n []', 'a.json'), { file: 'a.json', line: 2, column: 2 });
  });

  it('have schemas that match their types (if not, run `make schemas`)', () => {
    for (const [path, text] of generateSchemas()) assert.equal(readFileSync(path, 'utf8'), text, path);
  });

  it('cost no start-up time until one is read', () => {
    const script = `require('../../dist/traces/trace-files'); Object.keys(require.cache).join()`;
    const loaded = execFileSync(process.execPath, ['-p', script], { cwd: __dirname, encoding: 'utf8' });
    assert.match(loaded, /documents\.js/);
    assert.doesNotMatch(loaded, /node_modules\/(ajv|jsonc-parser)\//);
  });
});
