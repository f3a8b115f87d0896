/** The clause-by-system table, and what each system got wrong. */
import { match } from 'ts-pattern';
import type { ClauseResult, Finding } from '../../conformance/campaign/report';
import type { Recipe } from '../../model/loading/recipe';
import { clauseIds } from '../../spec/clauses';
import { profiles } from '../../spec/profiles';
import { counted } from '../phrases';
import { badge, markup, type Markup } from '../player/markup';
import type { MeasuredSystem } from '../systems';
import { folded, linkTo, listing, table, type Playlist, type Review } from './review';

function cell(result: ClauseResult | undefined, anchorOf: (finding: string) => string): Markup {
  const { verdict = 'not-run', findings = [], reason } = result ?? {};
  const tone = match(verdict)
    .with('conforms', () => 'good' as const)
    .with('deviates', 'hung', () => 'bad' as const)
    .with('unstable', () => 'unsure' as const)
    .with('unsupported', 'model-only', 'undecided', 'not-run', () => 'neutral' as const)
    .exhaustive();
  const shown = badge(tone, verdict.replace('-', ' '));
  return markup`<td title="${[verdict.replace('-', ' '), reason].filter(Boolean).join(': ')}">${findings.length > 0 ? markup`<a href="#${anchorOf(findings[0])}">${shown}</a>` : shown}</td>`;
}

function anchorFor(system: MeasuredSystem, at: number): (finding: string) => string {
  return (finding) => `system-${at + 1}-${system.report.findings.findIndex(({ id }) => id === finding) + 1}`;
}

function findingItem(system: MeasuredSystem, finding: Finding, home: string, playlist: Playlist): Markup {
  const { id, clause, message, recurs, deviation, trace } = finding;
  const { flags } = system.report.plan;
  const edition = (flags.includes('2024') ? '2024' : '2017') satisfies Recipe['edition'];
  const views = profiles.map(({ name }) => ({ label: name, setting: { profile: name, edition } as const }));
  const title = `${system.name}: ${deviation?.id ?? clause}`;
  const play = playlist.link({
    id: `${system.name}/${id}`,
    group: 'Seen on real systems',
    title,
    trace,
    views,
    home,
  });
  return markup`<li id="${home}">${linkTo('clause', clause)}: ${deviation?.description ?? message}
    ${recurs !== 'always' && markup`<span class="tag">seen ${recurs}</span>`} ${play}${listing(trace, 'witness')}</li>`;
}

function systemView(system: MeasuredSystem, at: number, playlist: Playlist): Markup {
  const { name, report } = system;
  const anchorOf = anchorFor(system, at);
  const share = report.shard && `, in shard ${report.shard.index} of ${report.shard.count}`;
  return markup`<details id="system-${at + 1}"><summary>${name}: ${counted(report.findings.length, 'finding')}</summary>
    <p class="small">${report.system.description}. ${counted(report.totals.traces, 'trace')} judged against
    ${report.plan.variant}${share}. ${report.stopped && `Stopped early: ${report.stopped}.`}</p>
    <ul class="findings">${report.findings.map((finding) => findingItem(system, finding, anchorOf(finding.id), playlist))}</ul></details>`;
}

const resultOf = ({ report }: MeasuredSystem, clause: string): ClauseResult | undefined =>
  report.clauses.find(({ id }) => id === clause);

/** The clauses that some system breaks come first, and the others are folded away. */
function clauseTable(systems: readonly MeasuredSystem[]): Markup {
  const broken = (clause: string): number =>
    systems.filter((system) => resultOf(system, clause)?.findings.length).length;
  const row = (id: string): Markup =>
    markup`<tr><th scope="row">${linkTo('clause', id)}</th>${systems.map((system, at) => cell(resultOf(system, id), anchorFor(system, at)))}</tr>`;
  const total = (label: string, counts: (result: ClauseResult) => boolean): Markup =>
    markup`<tr class="total"><th scope="row">${label}</th>${systems.map(({ report }) => markup`<td>${report.clauses.filter(counts).length}</td>`)}</tr>`;
  const headings = [
    'Clause',
    ...systems.map(({ name }, at) => markup`<a href="#system-${at + 1}">${name}</a>`),
  ];
  const leading = clauseIds.filter(broken).sort((one, other) => broken(other) - broken(one));
  const others = clauseIds.filter((id) => !broken(id));
  const totals = [
    total('Clauses met', ({ verdict }) => verdict === 'conforms'),
    total('Clauses broken', ({ findings }) => findings.length > 0),
  ];
  return markup`<ul class="legend signs"><li>✓ conforms</li><li>✗ deviates</li><li>? unstable</li><li>– not tested</li></ul>
    ${table('Clauses by system', headings, [totals, leading.map(row)], 'field-table')}
    ${folded(`The ${others.length} clauses that no system was seen to break`, table('Further clauses by system', headings, others.map(row), 'field-table'))}`;
}

export function systemsSection({ systems }: Review, playlist: Playlist): Markup {
  return markup`<section id="systems"><h2>Real systems</h2>
    <p>${systems.length === 0 ? 'No system has been measured.' : 'Traces were run on each system, and what it did was judged.'}
    To add yours, save <code>exitspec conform --json</code> and give the file to <code>exitspec report --results</code>.</p>
    ${systems.length > 0 && clauseTable(systems)}
    ${systems.map((system, at) => systemView(system, at, playlist))}
  </section>`;
}
