const assert = require('node:assert/strict');
const { readdirSync } = require('node:fs');
const { join } = require('node:path');
const { oracle } = require('../../dist');

// These copies stand for the model files that users wrote against the release. They are never edited.
const folder = join(__dirname, 'examples-0.2.0');

describe('the examples of release 0.2.0', () => {
  for (const name of readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('.ts'))) {
    it(`${name} loads and runs`, () => {
      const judge = oracle({ model: join(folder, name) });
      assert.equal(judge('A fork B\nB _exit 3\nA wait -> B exited 3').verdict, 'allowed');
    });
  }
});
