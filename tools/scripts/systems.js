// Rewrites the generated parts of docs/results.md from review/systems/*.json. `make systems` measures them first.
const { readdirSync, readFileSync, writeFileSync } = require('node:fs');
const { basename, join } = require('node:path');
const { oracle } = require('../../dist');
const { markdownTable } = require('../../dist/cli/output/layout');
const { readDocument } = require('../../dist/traces/files/documents');
const { parseTrace } = require('../../dist/traces/parse');
const { gradeOf, gradeWords } = require('../../dist/model/oracle/grade');
const { buildVariant } = require('../../dist/model/loading/recipe');
const { practiceAt } = require('../../dist/review/systems');

const folder = join(__dirname, '../../review/systems');
const page = join(__dirname, '../../docs/results.md');

const titles = {
  'debian-linux': "Debian's Linux",
  'gvisor-2022': "gVisor (Debian's, from 2022)",
};

function readSystems() {
  const files = readdirSync(folder).filter((file) => file.endsWith('.json'));
  return files.sort().map((file) => {
    const name = basename(file, '.json');
    return {
      title: titles[name] ?? name,
      ...readDocument('conform', readFileSync(join(folder, file), 'utf8'), file),
    };
  });
}

function bySystem(heading, systems, resultsOf, cellOf) {
  const rows = resultsOf(systems[0]).map(({ id }) => [
    `\`${id}\``,
    ...systems.map((system) => {
      // A result may be older than a clause or an open point.
      const result = resultsOf(system).find((each) => each.id === id);
      return result === undefined ? '' : cellOf(result);
    }),
  ]);
  const filled = rows.filter(([, ...cells]) => cells.some(Boolean));
  return markdownTable([[heading, ...systems.map(({ title }) => title)], ...filled]);
}

/** The shortest trace of these can be argued with, so they are shown with the deviation's own, which Debian gives too. */
const shownOtherwise = ['exited-thread-mask-drops-sigcont'];

function published(finding) {
  if (!shownOtherwise.includes(finding.id)) return finding;
  const trace = readFileSync(join(__dirname, `../../counterexamples/linux/${finding.id}.trace`), 'utf8');
  return { ...finding, trace, message: oracle()(parseTrace(trace)).reason };
}

/** A finding that several systems share is shown once. */
function findingsOf(systems) {
  const shown = new Set();
  return systems.flatMap((system) => [
    `### ${system.title}`,
    '',
    ...system.findings.map(published).flatMap(({ id, clause, kind, message, trace, recurs }) => {
      const first = systems.find(({ findings }) => findings.some((other) => other.id === id));
      if (shown.has(id)) return [`**\`${id}\`**: as on ${first.title}.`, ''];
      shown.add(id);
      const breaks = id.startsWith(`${clause}.`) ? '' : ` (\`${clause}\`)`;
      const often = recurs === 'always' ? '' : ` It was seen ${recurs}.`;
      const { grade, readings = [] } = gradeOf(parseTrace(trace), buildVariant(), kind !== 'forbidden');
      const graded = `*${gradeWords[grade]}*${readings.map((reading) => `, \`${reading}\``).join('')}`;
      return [
        `**\`${id}\`**${breaks}, ${graded}: ${message}.${often}`,
        '',
        '```',
        trace.trimEnd(),
        '```',
        '',
      ];
    }),
  ]);
}

function generatePage() {
  const systems = readSystems();
  const parts = {
    systems: markdownTable([
      ['System', 'Versions', 'Traces', 'Findings'],
      ...systems.map(({ title, system, totals, findings }) => [
        title,
        system.description,
        `${totals.traces}`,
        `${findings.length}`,
      ]),
    ]),
    clauses: bySystem(
      'Clause',
      systems,
      ({ clauses }) => clauses,
      ({ verdict, findings }) => (findings.length > 0 ? `**${verdict}**` : verdict),
    ),
    points: bySystem(
      'Open point',
      systems,
      (report) => report.openPoints.map(({ id }) => ({ id, ...practiceAt(id, [{ report }])[0] })),
      ({ verdict, option, omits }) =>
        omits ? '(omits)' : (option ?? (verdict === 'varies' ? '(varies)' : '')),
    ),
    findings: findingsOf(systems),
  };
  return readFileSync(page, 'utf8').replace(
    /(<!-- generated: (\w+) -->)[^]*?(<!-- end -->)/g,
    (_, start, part, end) => `${start}\n${parts[part].join('\n').trimEnd()}\n${end}`,
  );
}

/** Keeps a result for publication. qemu-user runs on the host's kernel, whose version says nothing about it. */
function keep(name, text) {
  const report = readDocument('conform', text, name);
  if (report.stopped !== undefined) throw new Error(`${name}: ${report.stopped}`);
  const { system } = report;
  if (system.target === 'qemu-user')
    system.description = system.description.replace(/: Linux \S+/, ": the host's Linux");
  writeFileSync(join(folder, `${name}.json`), `${JSON.stringify(report, null, 1)}\n`);
}

if (require.main === module) {
  const [name] = process.argv.slice(2);
  if (name === undefined) writeFileSync(page, generatePage());
  else keep(name, readFileSync(0, 'utf8'));
}

module.exports = { generatePage, page, readSystems };
