/** What the searches for new open points turned up. */
import { consequenceNames, type ConsequenceName } from '../../spec/consequences/steps';
import { openPoints } from '../../spec/open-points';
import { findPoint } from '../../spec/variant';
import type { Edition } from '../../spec/vocabulary';
import type { OrderFindings, PairFindings } from '../findings';
import { ordersSummary, pairsSummary } from '../phrases';
import { badge, markup, type Content, type Markup } from '../player/markup';
import type { Playable } from '../player/playlist';
import { linkTo, listing, table, type Playlist, type Review } from './review';

const readingsOf = (...labels: string[]): Record<string, string> =>
  Object.fromEntries(labels.map((label) => label.split('=')));

function orderCell(
  orders: OrderFindings,
  first: ConsequenceName,
  second: ConsequenceName,
  playlist: Playlist,
): Content {
  if (first === second) return '';
  if (orders.fixed.some((pair) => pair.includes(first) && pair.includes(second))) return '=';
  const witness = orders.witnesses.find((each) => each.first === first && each.second === second);
  if (witness === undefined) return '·';
  const { trace, modelOnly, settledBy } = witness;
  const edition: Edition = [first, second].includes('unnamed-semaphores') ? '2024' : '2017';
  const views: Playable['views'] = [
    { label: 'posix', setting: { edition } },
    ...(settledBy ? [{ label: settledBy, setting: { edition, readings: readingsOf(settledBy) } }] : []),
    { label: 'linux', setting: { edition, profile: 'linux' } },
  ];
  const sign = settledBy ? openPoints[findPoint(settledBy.split('=')[0])].number : modelOnly ? '○' : '●';
  const title = `${first} is seen done while ${second} is not`;
  return playlist.link({ id: `order/${first}/${second}`, title, trace, views, home: 'orders' }, sign);
}

function conflictRow(conflict: PairFindings['conflicts'][number], playlist: Playlist): Markup {
  const { readings, property, message, trace, safeAlone } = conflict;
  const play = playlist.link({
    id: `pair/${readings.join('/')}/${property}`,
    group: 'Readings that conflict',
    title: `${readings.join(' with ')} breaks ${property}`,
    trace,
    views: [readings, ...readings.map((one) => [one])].map((taken) => ({
      label: taken.length > 1 ? 'both' : `only ${taken[0]}`,
      setting: { readings: readingsOf(...taken) },
    })),
    home: 'pairs',
  });
  const named = readings.map(
    (label) => markup`<div>${linkTo('point', label.split('=')[0])}=${label.split('=')[1]}</div>`,
  );
  return markup`<tr><td class="tight">${named}</td><td>${safeAlone ? 'Each is safe.' : 'They break only other properties.'}</td>
    <td class="prose">${badge('bad', 'breaks')} ${linkTo('property', property)}: ${message}. ${play}${listing(trace)}</td></tr>`;
}

export function discoveriesSection({ orders, pairs }: Review, playlist: Playlist): Markup {
  const rows = consequenceNames.map(
    (first) => markup`<tr><th scope="row">${first}</th>
      ${consequenceNames.map((second) => markup`<td data-label="${second}">${orderCell(orders, first, second, playlist)}</td>`)}</tr>`,
  );
  const headings = ['done ↓ not yet →', ...consequenceNames.map((name) => markup`<span>${name}</span>`)];
  const conflicts = pairs.conflicts.map((conflict) => conflictRow(conflict, playlist));
  return markup`<section id="discoveries"><h2>Searches for new points</h2>
    <details id="orders"><summary>Orders that another process can see</summary>
    <p>The standard lists the consequences of termination in no order. ${ordersSummary(orders)}</p>
    <p>A mark means that a process can see the row's consequence done while the column's is not. Choose one to play its trace.</p>
    <ul class="legend"><li><b>●</b> with real calls</li><li><b>○</b> in the model only</li>
      <li><b>7</b>, <b>8</b> a reading of that point forbids it</li><li><b>=</b> the order is fixed</li><li><b>·</b> not seen</li></ul>
    ${table('Observable orders', headings, rows, 'matrix')}</details>
    <details id="pairs"><summary>Readings that conflict</summary>
    <p>${pairsSummary(pairs)}</p>
    ${conflicts.length > 0 && table('Readings that conflict', ['Readings', 'Alone', 'Together'], conflicts)}</details>
  </section>`;
}
