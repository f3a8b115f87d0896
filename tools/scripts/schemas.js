// Generates schemas/*.json from the types of the stored documents. Run it with `make schemas`.
const { writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { buildGenerator, getProgramFromFiles } = require('typescript-json-schema');

// One line a document: the name of its schema, its type, and the file that declares the type.
const documents = [
  // Read one with readDocument(name, text, file) from traces/files/documents.ts.
  ['trace', 'TraceDocument', 'traces/trace-document.ts'],
  ['suite', 'Manifest', 'conformance/suite/selection/manifest-document.ts'],
  ['check', 'CheckReport', 'model/check/report.ts'],
  ['judge', 'JudgeReport', 'model/oracle/judge-report.ts'],
  ['run', 'RunReport', 'model/oracle/judge-report.ts'],
  ['diff', 'DiffReport', 'model/refinement/diff-report.ts'],
  ['conform', 'ConformReport', 'conformance/campaign/report.ts'],
  ['baseline', 'Baseline', 'conformance/campaign/report.ts'],
];

const root = join(__dirname, '../..');

/** The text of each schema, by the path of its file. */
function generateSchemas() {
  const files = [...new Set(documents.map(([, , file]) => join(root, file)))];
  const options = { strict: true, target: 'es2022', lib: ['es2023'], types: [], skipLibCheck: true };
  // The build checks the types; doing so again here would only be slow.
  const settings = { required: true, noExtraProps: true, ignoreErrors: true };
  const generator = buildGenerator(getProgramFromFiles(files, options, root), settings, files);
  return new Map(
    documents.map(([name, type]) => [
      join(root, 'schemas', `${name}.json`),
      `${JSON.stringify(generator.getSchemaForSymbol(type), null, 2)}\n`,
    ]),
  );
}

if (require.main === module) for (const [path, text] of generateSchemas()) writeFileSync(path, text);

module.exports = { generateSchemas };
