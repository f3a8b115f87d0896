/** The page's script. What the player and the explorer show is in the address, so it can be sent to somebody. */
import { formatAddress, parseAddress, type Address } from '../player/address';
import type { PageData, Setting } from '../player/playlist';
import { element, select } from './elements';
import { Explorer } from './explorer';
import { Player } from './player';
import { clearFilter, startPoints } from './points';

const { setting, playlist } = JSON.parse(element('data').textContent) as PageData;

/** Opens each `details` element that contains this one. */
function visit(id: string): void {
  const target = document.getElementById(id);
  if (target === null) return;
  if (target.closest('[hidden]')) clearFilter();
  for (let fold = target.closest('details'); fold; fold = fold.parentElement!.closest('details'))
    fold.open = true;
  target.scrollIntoView();
  target.focus({ preventScroll: true });
}

/** Going to another part of the page adds an entry to the browser's history. A step within one part does not. */
function record(address: Address): void {
  const samePlace = parseAddress(location.hash).place === address.place;
  history[samePlace ? 'replaceState' : 'pushState'](null, '', formatAddress(address));
}

function go(address: Address): void {
  record(address);
  follow();
}

const player = new Player(record, (trace, setting) => go({ place: 'explorer', trace, setting }));
const explorer = new Explorer(setting, record, (trace, setting) => go({ place: 'play', trace, setting }));

function playOwn(trace: string, setting: Setting, step?: number): void {
  const views = [{ label: "the explorer's settings", setting }];
  player.play({ id: '', title: 'The trace from the explorer', trace, views, home: 'explorer' }, 0, step);
}

function follow(): void {
  const { place, trace, setting = {}, under, step } = parseAddress(location.hash);
  const playable = playlist.find(({ id }) => place === `play/${id}`);
  if (playable)
    player.play(
      playable,
      Math.max(
        playable.views.findIndex(({ label }) => label === under),
        0,
      ),
      step,
    );
  else if (trace !== undefined && place === 'play') playOwn(trace, setting, step);
  else if (trace !== undefined && place === 'explorer') explorer.open(trace, setting, step);
  visit(playable || place === 'play' ? 'player' : place);
}

addEventListener('hashchange', follow);
// A link to the address that the page is at already raises no event.
document.addEventListener('click', ({ target }) => {
  if ((target as Element).closest('a')?.getAttribute('href') === location.hash) follow();
});
select('player-menu').addEventListener('change', () => {
  const playable = playlist.find(({ id }) => id === select('player-menu').value);
  if (playable === undefined) return;
  player.play(playable);
  record({ place: `play/${playable.id}` });
});
addEventListener('beforeprint', () =>
  document.querySelectorAll('details').forEach((fold) => (fold.open = true)),
);
startPoints();
player.play(playlist[0]);
follow();
