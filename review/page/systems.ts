/** The clause-by-system table, and what each system got wrong. */
import { match } from 'ts-pattern';
import type { ClauseResult, Finding } from '../../conformance/campaign/report';
import type { Recipe } from '../../model/recipe';
import { clauseIds } from '../../spec/clauses';
import { profiles } from '../../spec/profiles';
import { counted } from '../phrases';
import { badge, markup, type Markup } from '../player/markup';
import type { MeasuredSystem } from '../systems';
import { linkTo, table, type Playlist, type Review } from './review';

function cell(result: ClauseResult | undefined, anchorOf: (finding: string) => string): Markup {
  const { verdict = 'not-run', findings = [], reason } = result ?? {};
  const tone = match(verdict)
    .with('conforms', () => 'good' as const)
    .with('deviates', 'hung', () => 'bad' as const)
    .with('unstable', () => 'unsure' as const)
    .with('unsupported', 'model-only', 'not-run', () => 'neutral' as const)
    .exhaustive();
  const shown = badge(tone, verdict.replace('-', ' '));
  return markup`<td title="${reason}">${findings.length > 0 ? markup`<a href="#${anchorOf(findings[0])}">${shown}</a>` : shown}</td>`;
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
    ${recurs !== 'always' && markup`<span class="tag">seen ${recurs}</span>`} ${play}</li>`;
}

function systemView(system: MeasuredSystem, at: number, playlist: Playlist): Markup {
  const { name, report } = system;
  const anchorOf = anchorFor(system, at);
  const share = report.shard && `, in shard ${report.shard.index} of ${report.shard.count}`;
  return markup`<h3 id="system-${at + 1}"><a href="#system-${at + 1}">${name}</a></h3>
    <p class="small">${report.system.description}. ${counted(report.totals.traces, 'trace')} judged against
    ${report.plan.variant}${share}: ${counted(report.findings.length, 'finding')}. ${report.stopped && `Stopped early: ${report.stopped}.`}</p>
    <ul class="findings">${report.findings.map((finding) => findingItem(system, finding, anchorOf(finding.id), playlist))}</ul>`;
}

export function systemsSection({ systems }: Review, playlist: Playlist): Markup {
  const rows = clauseIds.map(
    (id) =>
      markup`<tr><th scope="row">${linkTo('clause', id)}</th>${systems.map((system, at) =>
        cell(
          system.report.clauses.find((clause) => clause.id === id),
          anchorFor(system, at),
        ),
      )}</tr>`,
  );
  const headings = systems.map(({ name }, at) => markup`<a href="#system-${at + 1}">${name}</a>`);
  return markup`<section id="systems"><h2>Real systems</h2>
    <p>${systems.length === 0 ? 'No system has been measured.' : 'Traces were run on each system, and what it did was judged.'}
    To add yours, save <code>exitspec conform --json</code> and give the file to <code>exitspec report --results</code>.</p>
    ${systems.length > 0 && table('Clauses by system', ['Clause', ...headings], rows, 'compact')}
    ${systems.map((system, at) => systemView(system, at, playlist))}
  </section>`;
}
