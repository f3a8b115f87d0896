// Writes review/findings.json: what the searches find about the open points of `posix`. Run it with `make findings`.
const { writeFileSync } = require('node:fs');
const { buildVariant } = require('../../dist/model/loading/recipe');
const { findingsFile } = require('../../dist/review/findings');
const { searchEverything } = require('../../dist/review/search/everything');

const findings = searchEverything(buildVariant(), { onProgress: console.error });
writeFileSync(findingsFile, `${JSON.stringify(findings, null, 1)}\n`);
