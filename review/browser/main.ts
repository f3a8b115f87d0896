/** The page's script. Links of the form `#play/ID` drive the player, so every trace has an address. */
import type { PageData } from '../player/playlist';
import { element, select } from './elements';
import { Explorer } from './explorer';
import { Player } from './player';

const { setting, playlist } = JSON.parse(element('data').textContent) as PageData;

function visit(id: string): void {
  element(id).scrollIntoView();
  element(id).focus({ preventScroll: true });
}

const player = new Player((trace, setting) => {
  explorer.open(trace, setting);
  location.hash = 'explorer';
  visit('explorer');
});

const explorer = new Explorer(setting, (trace, setting) => {
  const views = [{ label: "the explorer's settings", setting }];
  player.play({ id: 'explored', title: 'The trace from the explorer', trace, views, home: 'explorer' });
  location.hash = 'player';
  visit('player');
});

function follow(): void {
  const playable = playlist.find(({ id }) => location.hash === `#play/${id}`);
  if (playable === undefined) return;
  player.play(playable);
  visit('player');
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
  history.replaceState(null, '', `#play/${playable.id}`);
});
player.play(playlist[0]);
follow();
