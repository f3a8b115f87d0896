/** The review page: one file that holds its own style, script and data. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { formatTrace } from '../../traces/format';
import { clauseIds } from '../../spec/clauses';
import { reviewFolder } from '../findings';
import { badge, Markup, markup } from '../player/markup';
import type { PageData } from '../player/playlist';
import { clausesSection, propertiesSection } from './clauses';
import { explorerSection, playerSection } from './controls';
import { discoveriesSection } from './discoveries';
import { pointsSection } from './points';
import { Playlist, viewOf, type Review } from './review';
import { systemsSection } from './systems';

/** The page may fetch nothing. It needs `unsafe-eval`, since the state's accessors are compiled with `new Function`. */
const policy =
  "default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval'; style-src 'unsafe-inline'; img-src data:";

const contents = {
  points: 'Ambiguities',
  latitude: 'Latitude',
  systems: 'Real systems',
  player: 'Player',
  explorer: 'Explorer',
  clauses: 'Clauses',
  properties: 'Properties',
  discoveries: 'Searches',
};

/** The compiled specification, so that the browser runs the same code as the checker. */
function script(): string {
  const { outputFiles } = buildSync({
    entryPoints: [join(__dirname, '../browser/main.js')],
    bundle: true,
    write: false,
    platform: 'browser',
    minifyWhitespace: true,
    logLevel: 'silent',
  });
  return outputFiles[0].text;
}

function introduction(review: Review): Markup {
  const { reports, systems, variant, recipe, check, traces } = review;
  const ambiguous = reports.filter(({ kind }) => kind === 'ambiguous');
  const figures = [
    ['points', ambiguous.length, 'ambiguities'],
    ['latitude', reports.length - ambiguous.length, 'points of latitude'],
    ['clauses', clauseIds.length, 'clauses'],
    ['systems', systems.length, 'systems measured'],
  ];
  return markup`<header><p class="kicker">exitspec · POSIX.1-${variant.edition} · profile ${variant.name}</p>
    <h1>What happens when a process ends?</h1>
    <p>Where the POSIX page for <code>_exit</code> allows more than one behaviour, what follows from each, and what real
    systems do. Behaviour is shown as a <b>trace</b>: <code>A fork B</code> is a call by process A,
    <code>state B</code> is a look at B, and <code>→</code> gives the result.</p>
    ${recipe.model && markup`<p>The verdicts are those of the model. The player and the explorer cannot load a model file, so they run ${viewOf(review).label}.</p>`}
    ${check.verdict === 'fails' && markup`<p>${badge('bad', 'fails')} The check of ${variant.name} fails: see the <a href="#properties">properties</a>.</p>`}
    ${traces.length > 0 && markup`<p>Your own traces are in the <a href="#player">player</a>.</p>`}
    <ul class="figures">${figures.map(([id, number, text]) => markup`<li><a href="#${id}"><b>${number}</b> ${text}</a></li>`)}</ul>
  </header>`;
}

export function pageOf(review: Review): string {
  const playlist = new Playlist();
  const view = viewOf(review);
  for (const { file, trace } of review.traces)
    playlist.link({
      id: `file/${file}`,
      group: 'Your traces',
      title: file,
      trace: formatTrace(trace),
      views: [view],
    });
  const findings = [pointsSection(review, playlist), systemsSection(review, playlist)];
  const reference = [
    clausesSection(review),
    propertiesSection(review, playlist),
    discoveriesSection(review, playlist),
  ];
  const data: PageData = { setting: view.setting, playlist: playlist.items };
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="generator" content="exitspec">
<link rel="icon" href="data:,">
<title>Process termination in POSIX: a review</title>
<style>${new Markup(readFileSync(join(reviewFolder, 'page/page.css'), 'utf8'))}</style></head>
<body><nav aria-label="Contents">${Object.entries(contents).map(([id, text]) => markup`<a href="#${id}">${text}</a>`)}</nav>
<main>${introduction(review)}<noscript><p>The player and the explorer need JavaScript; the rest does not.</p></noscript>
${findings}${playerSection(playlist.items)}${explorerSection()}${reference}</main>
<script type="application/json" id="data">${new Markup(JSON.stringify(data).replaceAll('<', '\\u003c'))}</script>
<script>${new Markup(script())}</script></body></html>
`.text;
}
