/** The open points, each with its readings side by side. */
import type { Witness } from '../findings';
import { absenceOf, boundsOf, conductOf, contrastOf, counted, natureOf, safetyOf, titleOf } from '../phrases';
import { badge, joined, markup, type Content, type Markup } from '../player/markup';
import type { Playable } from '../player/playlist';
import type { OptionReport, PointReport } from '../point-report';
import { linkTo, table, type Playlist, type Review } from './review';

function viewsOf({ id, edition, given, options }: PointReport, order: string[]): Playable['views'] {
  return order.map((option) => ({
    answer: options.find((each) => each.id === option)!.text,
    label: `${id}=${option}`,
    setting: { edition, readings: { ...given, [id]: option } },
  }));
}

function witnessView(report: PointReport, option: string, witness: Witness, playlist: Playlist): Markup {
  const lines = witness.trace.trimEnd().replaceAll('->', '→').split('\n');
  const play = playlist.link({
    id: `${report.id}=${option}`,
    group: 'Witnesses of open points',
    title: `${titleOf(report)}: the witness of ${option}`,
    trace: witness.trace,
    question: report.question,
    views: viewsOf(report, [option, witness.forbiddenBy]),
    home: `point-${report.id}`,
  });
  return markup`<p class="lead-in"><span>Shortest witness: ${natureOf(witness)}</span>${play}</p>
    <pre tabindex="0">${lines.slice(0, -1).map((line) => `${line}\n`)}<mark>${lines.at(-1)}</mark></pre>
    <p class="small">${contrastOf(witness)}</p>`;
}

function optionView(report: PointReport, option: OptionReport, review: Review, playlist: Playlist): Markup {
  const { id, text, allowed, witness, breaks } = option;
  const others = report.options.map((other) => other.id).filter((other) => other !== id);
  const breaches = breaks.map(({ property, message, trace }) => {
    const play = playlist.link({
      id: `${report.id}=${id}/${property}`,
      title: `${titleOf(report)}: ${id} breaks ${property}`,
      trace,
      question: report.question,
      views: viewsOf(report, [id, ...others]),
      home: `point-${report.id}`,
    });
    return markup`<li>${badge('bad', 'breaks')} ${linkTo('property', property)}: ${message}. ${play}</li>`;
  });
  return markup`<div class="reading">
    <h4><code>${id}</code> <span class="tag ${allowed && 'taken'}">${allowed ? `allowed by the ${review.variant.name} profile` : 'only with --reading'}</span></h4>
    <p class="answer">${text}</p>
    <div>${witness ? witnessView(report, id, witness, playlist) : markup`<p class="absent">${absenceOf(option)}</p>`}</div>
    <ul class="outcomes">${breaches.length > 0 ? breaches : markup`<li>${badge('good', 'safe')} ${safetyOf(option)}</li>`}</ul>
  </div>`;
}

function pointView(report: PointReport, review: Review, playlist: Playlist): Markup {
  const { id, kind, edition, question, sections, clauses, problem, action, parts, partOf, noWitness } =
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
  return markup`<article class="point" id="point-${id}">
    <p class="kicker"><a href="#point-${id}">${titleOf(report)}</a> <span class="tag">${kind}</span>
      ${edition && markup`<span class="tag">${edition} only</span>`} <span>${sections.join(' · ')}</span></p>
    <h3>${question}</h3>
    ${problem && markup`<p>${problem}</p>`}
    ${noWitness && markup`<p>${badge('unsure', 'no witness')} ${noWitness}</p>`}
    <div class="readings">${report.options.map((option) => optionView(report, option, review, playlist))}</div>
    <dl>
      ${row(
        'Real systems',
        report.practice.map((each) => markup`<b>${each.system}</b> ${conductOf(each)}.`),
      )}
      ${row('Related', related)}
      ${row('Proposal', action === undefined ? [] : [action])}
      ${row('Bounds', [markup`<span class="small">${boundsOf(report)}</span>`])}
    </dl>
  </article>`;
}

function indexRow(report: PointReport): Markup {
  const { id, kind, question, options, practice, noWitness } = report;
  const readings = options.map(
    (option) =>
      markup`<div><code>${option.id}</code> ${option.breaks.length > 0 && badge('bad', `breaks ${counted(option.breaks.length, 'property', 'properties')}`)}</div>`,
  );
  const seen = practice.map(
    ({ verdict, option }) =>
      markup`<td>${verdict === 'taken' ? markup`<code>${option}</code>` : markup`<span class="small">${verdict.replace('-', ' ')}</span>`}</td>`,
  );
  return markup`<tr><th scope="row"><a href="#point-${id}">${titleOf(report)}</a><div class="small">${kind}</div></th>
    <td class="prose">${question} ${noWitness && badge('unsure', 'no witness')}</td><td>${readings}</td>${seen}</tr>`;
}

export function pointsSection(review: Review, playlist: Playlist): Markup {
  const { reports, systems } = review;
  const headings = ['Point', 'Question', 'Readings', ...systems.map(({ name }) => name)];
  const numbered = reports.filter(({ number }) => number !== undefined);
  const others = reports.filter(({ number }) => number === undefined);
  return markup`<section id="points"><h2>Open points</h2>
    <p>Each point has two readings. A <b>witness</b> is a shortest trace, among the calls that bear on the point, that one reading allows and the other
    forbids; the checker found it, on top of <code>posix</code>. Where the text is <b>ambiguous</b>, the specification takes the
    reading that the rationale intends, if there is one. Where it is <b>unspecified</b> or
    <b>implementation-defined</b>, it allows both. A witness that starts with <code>unsettled</code> shows a race:
    the system need not finish its work between the lines.</p>
    ${table('The numbered points', headings, numbered.map(indexRow))}
    <details><summary>${others.length} further points: what the _exit page leaves to the implementation, and what its neighbours leave open</summary>
    ${table('Further points', headings, others.map(indexRow))}</details>
    ${reports.map((report) => pointView(report, review, playlist))}
  </section>`;
}
