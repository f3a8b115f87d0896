const assert = require('node:assert/strict');
const fc = require('fast-check');
const { tracesIn } = require('../../dist/traces/trace-files');
const { formatTrace } = require('../../dist/traces/format');
const { traceFromJson, traceToJson } = require('../../dist/traces/json');
const { parseTrace } = require('../../dist/traces/parse');
const { decode } = require('../../dist/traces/files/read-text');
const { actionsOf } = require('../../dist/traces/trace');
const { InputError } = require('../../dist/spec/errors');
const { arbitraryTrace, vocabulary } = require('../support/arbitrary-trace');

const piece = fc.oneof(
  fc.constantFrom(...vocabulary.map(({ name }) => name)),
  fc.constantFrom(
    ...'-> || | * # . : - 0x A A.t init none __proto__ group: stepwise " \\ { } [ ] ,'.split(' '),
  ),
  fc.constantFrom('', ' ', '\n', '\r', '\0', '\u00a0', '\u2028', 'exitspec: end', '[ 1.000] ', '1e999'),
  fc.string({ unit: 'binary', maxLength: 4 }),
);
const edits = fc.array(fc.tuple(fc.noBias(fc.nat()), fc.nat(2), piece), { minLength: 1, maxLength: 3 });

function damage(text, changes) {
  const parts = text.split(/\b/);
  for (const [at, length, inserted] of changes) parts.splice(at % parts.length, length, inserted);
  return parts.join('');
}

/** Whatever is accepted must be a trace that can be written and read again. */
function assertSound(trace) {
  assert.deepEqual(actionsOf(parseTrace(formatTrace(trace))), actionsOf(trace));
}

function assertReadOrRefused(text) {
  const entries = [...tracesIn(text, 'input')];
  assert.ok(entries.length > 0);
  for (const { trace, error } of entries) {
    if (trace) assertSound(trace);
    else assert.ok(error instanceof InputError && error.line >= 1 && error.column >= 1, error);
  }
}

const forms = {
  text: formatTrace,
  JSON: (trace) => JSON.stringify(traceToJson(trace), null, 1),
  'console log': (trace) =>
    `exitspec: begin t\n${formatTrace(trace).replace(/^(?=.)/gm, 'exitspec| ')}exitspec: end\n`,
};

describe('the readers, fuzzed', () => {
  for (const [name, write] of Object.entries(forms)) {
    it(`read damaged ${name}, or refuse it with a place`, () => {
      const property = fc.property(arbitraryTrace, edits, (trace, changes) => {
        assertReadOrRefused(damage(write(trace), changes));
      });
      fc.assert(property, { seed: 3, numRuns: 700 });
    });
  }

  it('read or refuse any words and any bytes', () => {
    const words = fc.array(piece).map((pieces) => pieces.join(' '));
    const bytes = fc.uint8Array().map((array) => decode(Buffer.from(array)));
    fc.assert(fc.property(fc.oneof(words, bytes), assertReadOrRefused), { seed: 4, numRuns: 3000 });
  });

  it('read or refuse any value in any field of a document', () => {
    const fieldsOf = (value) =>
      typeof value === 'object'
        ? Object.keys(value).flatMap((key) => [[value, key], ...fieldsOf(value[key])])
        : [];
    const values = fc.oneof(piece, fc.anything());
    const property = fc.property(arbitraryTrace, fc.noBias(fc.nat()), values, (trace, at, value) => {
      const holder = { document: traceToJson(trace) };
      const fields = fieldsOf(holder);
      const [parent, key] = fields[at % fields.length];
      parent[key] = value;
      let read;
      try {
        read = traceFromJson(holder.document);
      } catch (error) {
        return assert.ok(error instanceof InputError, error);
      }
      assertSound(read);
    });
    fc.assert(property, { seed: 5, numRuns: 1000 });
  });
});
