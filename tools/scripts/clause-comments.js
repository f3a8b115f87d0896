// Copies each clause of spec/clauses.ts into the comment that stands above the code which performs it.
// To place a clause, write `// Clause ID` on a line of its own, and run `make docs`.
const { readdirSync } = require('node:fs');
const { join } = require('node:path');
const { clauses } = require('../../dist/spec/clauses');

const lineWidth = 110;

/** The heading, and the indented lines that belong to it. */
const clauseComment = /^( *)\/\/ Clause ([\w-]+).*\n(?: *\/\/ {3}.*\n)*/gm;

const ruleFiles = ['calls', 'consequences'].flatMap((folder) => {
  const path = join(__dirname, '../../spec', folder);
  return readdirSync(path).map((name) => join(path, name));
});

function wrap(text, prefix) {
  const lines = [];
  for (const word of text.split(' ')) {
    if (lines.length > 0 && lines.at(-1).length + word.length < lineWidth)
      lines[lines.length - 1] += ` ${word}`;
    else lines.push(prefix + word);
  }
  return lines;
}

/** The source, with each of these comments written afresh. */
function withClauseTexts(source) {
  return source.replace(clauseComment, (_, indent, id) => {
    if (!Object.hasOwn(clauses, id))
      throw new Error(`a comment names the clause "${id}", which does not exist`);
    const { section, text } = clauses[id];
    return [`${indent}// Clause ${id} (${section}):`, ...wrap(text, `${indent}//   `), ''].join('\n');
  });
}

module.exports = { clauseComment, ruleFiles, withClauseTexts };
