// Writes the reference of the rules from their declarations and comments in spec/.
const { readdirSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const ts = require('typescript');

const spec = join(__dirname, '../../spec');
const oneLine = (text) => text.replace(/\s+/g, ' ').trim();
const cell = (text) => oneLine(text).replaceAll('|', '\\|');
const textOfComment = (comment) => oneLine(comment.slice(3, -2).replace(/^\s*\* ?/gm, ''));

function rowOf(rule, text) {
  const comment = ts.getLeadingCommentRanges(text, rule.pos)?.at(-1);
  if (comment === undefined)
    throw new Error(`the rule "${rule.name.text}" has no comment that says what it does`);
  const parameters = rule.parameters.slice(1).map((each) => each.getText().replace(/^_/, ''));
  const signature = `${rule.name.text}(${['world', ...parameters].join(', ')}): ${rule.type.getText()}`;
  return `| \`${cell(signature)}\` | ${cell(textOfComment(text.slice(comment.pos, comment.end)))} |`;
}

/** The rules of a file are the members of the object that it exports as `…Rules`. */
function sectionOf(file) {
  const text = readFileSync(join(spec, file), 'utf8');
  const { statements } = ts.createSourceFile(file, text, ts.ScriptTarget.Latest, true);
  const names = statements
    .filter(ts.isVariableStatement)
    .flatMap(({ declarationList }) => declarationList.declarations)
    .filter(({ name }) => /Rules$/.test(name.getText()))
    .flatMap(({ initializer }) => initializer.properties.map(({ name }) => name.text));
  if (names.length === 0) return [];
  const rules = names.map((name) => statements.find((each) => each.name?.text === name));
  const title = file.replace(/.*\/|\.ts$/g, '').replaceAll('-', ' ');
  return [
    `### ${title[0].toUpperCase()}${title.slice(1)}`,
    textOfComment(/^\/\*\*[^]*?\*\//.exec(text)[0]),
    ['| Rule | Meaning |', '|---|---|', ...rules.map((rule) => rowOf(rule, text))].join('\n'),
  ];
}

const marker = '<!-- The rest of this page is written by `make docs`. -->\n';

const preface = `Replacing a rule changes only what its row describes. Some calls do more around their rules, and keep doing it: a wait
counts the child's times, \`sigaction\` records SA_RESTART, and \`unblock\` and \`sigpending\` handle a SIGPIPE for one thread. In
\`spec/calls/\`, a function such as \`waitCall\` shows the whole of such a call, just above its rules.`;

/** The page, with all that follows its marker written afresh. */
function withRuleReference(page) {
  const files = ['calls', 'consequences'].flatMap((folder) =>
    readdirSync(join(spec, folder))
      .sort()
      .map((name) => `${folder}/${name}`),
  );
  return `${page.split(marker)[0]}${marker}\n${[preface, ...files.flatMap(sectionOf)].join('\n\n')}\n`;
}

module.exports = { withRuleReference };
