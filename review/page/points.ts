/** The open points: a line for each, which unfolds to its readings side by side. */
import { editions } from '../../spec/vocabulary';
import type { Witness } from '../findings';
import {
  whyNoWitness,
  describeBounds,
  describePractice,
  describeContrast,
  describeWitness,
  describeSafety,
  titleOf,
} from '../phrases';
import { badge, joined, markup, type Content, type Markup } from '../player/markup';
import type { Playable } from '../player/playlist';
import type { OptionReport, PointReport } from '../point-report';
import { menu, option } from './controls';
import { linkTo, listing, type Playlist, type Review } from './review';

function viewsOf({ id, edition, given, options }: PointReport, order: string[]): Playable['views'] {
  return order.map((option) => ({
    answer: options.find((each) => each.id === option)!.text,
    label: `${id}=${option}`,
    setting: { edition, readings: { ...given, [id]: option } },
  }));
}

function witnessView(report: PointReport, option: string, witness: Witness, playlist: Playlist): Markup {
  const play = playlist.link({
    id: `${report.id}=${option}`,
    group: 'Witnesses of open points',
    title: `${titleOf(report)}: the witness of ${option}`,
    trace: witness.trace,
    question: report.question,
    views: viewsOf(report, [option, witness.forbiddenBy]),
    home: `point-${report.id}`,
  });
  return markup`<p class="lead-in"><span>Shortest witness: ${describeWitness(witness)}</span>${play}</p>
    ${listing(witness.trace, 'witness')}<p class="small">${describeContrast(witness)}</p>`;
}

function readingView(report: PointReport, option: OptionReport, review: Review, playlist: Playlist): Markup {
  const { id, text, allowed, witness, breaks } = option;
  const others = report.options.map((other) => other.id).filter((other) => other !== id);
  const broken = breaks.map(({ property, message, trace }) => {
    const play = playlist.link({
      id: `${report.id}=${id}/${property}`,
      title: `${titleOf(report)}: ${id} breaks ${property}`,
      trace,
      question: report.question,
      views: viewsOf(report, [id, ...others]),
      home: `point-${report.id}`,
    });
    // The message names the processes of its own trace, so it is never seen without it.
    return markup`<li><details><summary>${badge('bad', 'breaks')} ${property}</summary>
      <p class="lead-in"><span>In this run, ${message}. See ${linkTo('property', property)}.</span>${play}</p>
      ${listing(trace)}</details></li>`;
  });
  return markup`<div class="reading">
    <h4><code>${id}</code> <span class="tag ${allowed && 'taken'}">${allowed ? `allowed by ${review.variant.name}` : 'only with --reading'}</span></h4>
    <p class="answer">${text}</p>
    <div>${witness ? witnessView(report, id, witness, playlist) : markup`<p class="absent">${whyNoWitness(option)}</p>`}</div>
    <ul class="outcomes">${broken.length > 0 ? broken : markup`<li>${badge('good', 'safe')} ${describeSafety(option)}</li>`}</ul>
  </div>`;
}

const traits = {
  harmful: ['a reading breaks a property', ({ options }) => options.some(({ breaks }) => breaks.length > 0)],
  differ: [
    'measured systems differ',
    ({ practice }) => new Set(practice.flatMap(({ option }) => option ?? [])).size > 1,
  ],
  unspecified: ['it is unspecified', ({ kind }) => kind === 'unspecified'],
  defined: ['it is implementation-defined', ({ kind }) => kind === 'implementation-defined'],
} satisfies Record<string, [string, (report: PointReport) => boolean]>;

function pointView(report: PointReport, review: Review, playlist: Playlist): Markup {
  const { id, kind, edition, question, sections, links, clauses, problem, action, parts, partOf, noWitness } =
    report;
  const row = (term: string, contents: Content[]): Content =>
    contents.length > 0 &&
    markup`<dt>${term}</dt><dd>${contents.map((content) => markup`<p>${content}</p>`)}</dd>`;
  const related = [
    ...parts.map(
      ({ question, answer, points = [] }) =>
        markup`<i>${question}</i> ${answer} ${points.length > 0 && markup`See ${joined(points.map((point) => linkTo('point', point)))}.`}`,
    ),
    ...partOf.map((point) => markup`This is a part of ${linkTo('point', point)}.`),
    ...clauses.map((clause) => markup`It is the latitude of the clause ${linkTo('clause', clause)}.`),
  ];
  // If a point is in only one edition, its links do not follow the menu of editions.
  const places = links.map(
    ({ section, url }, at) =>
      markup`<a href="${url}" rel="noreferrer" ${edition === undefined && markup`data-section="${sections[at]}"`}>${section}</a>`,
  );
  const own = Object.entries(traits).flatMap(([name, [, has]]) => (has(report) ? name : []));
  return markup`<details class="point" id="point-${id}" data-traits="${own.join(' ')}">
    <summary><span class="question">${question}</span><span class="kicker"><code>${titleOf(report)}</code>
      ${kind !== 'ambiguous' && markup`<span class="tag">${kind}</span>`}${edition && markup`<span class="tag">${edition} only</span>`}
      ${own.includes('differ') && badge('unsure', 'systems differ')}${own.includes('harmful') && markup`<span class="tag">${traits.harmful[0]}</span>`}</span></summary>
    <p class="small">In the standard: ${joined(places, ' · ')}. <a href="#point-${id}">Link to this point</a></p>
    ${problem && markup`<p>${problem}</p>`}
    ${noWitness && markup`<p>${badge('unsure', 'no witness')} ${noWitness}</p>`}
    <div class="readings">${report.options.map((option) => readingView(report, option, review, playlist))}</div>
    <dl>
      ${row(
        'Real systems',
        report.practice.map((each) => markup`<b>${each.system}</b> ${describePractice(each)}.`),
      )}
      ${row('Related', related)}
      ${row('Proposal', action === undefined ? [] : [action])}
      ${row('Bounds', [markup`<span class="small">${describeBounds(report)}</span>`])}
    </dl>
  </details>`;
}

export function pointsSection(review: Review, playlist: Playlist): Markup {
  const { reports, variant } = review;
  const views = (ambiguous: boolean): Markup[] =>
    reports
      .filter(({ kind }) => (kind === 'ambiguous') === ambiguous)
      .map((report) => pointView(report, review, playlist));
  const [ambiguities, latitude] = [views(true), views(false)];
  const chosenFirst = [variant.edition, ...editions.filter((edition) => edition !== variant.edition)];
  return markup`<section id="points"><h2>Ambiguities</h2>
    <p>In ${ambiguities.length} places the text can be read in two ways. Open one to see a <b>witness</b> of each <b>reading</b>: a shortest
    trace that it allows and the other forbids. The <code>posix</code> profile takes the reading that the rationale intends, if there is one.</p>
    <div class="controls">
      <div class="field"><label for="points-filter">Filter</label><input type="search" id="points-filter" placeholder="such as SIGCHLD"></div>
      ${menu('points-trait', 'Only where', [option('', 'anything'), Object.entries(traits).map(([name, [text]]) => option(name, text))])}
      ${menu(
        'points-edition',
        'Link to',
        chosenFirst.map((edition) => option(edition, `POSIX.1-${edition}`)),
      )}
      <span id="points-count" class="small" role="status"></span></div>
    <div class="list">${ambiguities}</div>
    <h2 id="latitude">Latitude</h2>
    <p>Here the text leaves the behaviour <b>unspecified</b> or <b>implementation-defined</b>, so a portable program must expect each.
    A witness that starts with <code>unsettled</code> shows a race: the system need not finish its work between the lines.</p>
    <details id="latitude-list"><summary>All ${latitude.length} points</summary><div class="list">${latitude}</div></details>
  </section>`;
}
