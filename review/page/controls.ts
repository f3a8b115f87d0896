/** The fixed parts of the player and the explorer. The script in browser/ fills them in. */
import { modes } from '../../traces/keywords';
import { faults } from '../../spec/faults';
import { standardScenarios } from '../../model/semantics/scenarios/standard';
import { openPoints, pointIds } from '../../spec/open-points';
import { profiles } from '../../spec/profiles';
import { editions } from '../../spec/vocabulary';
import { markup, type Content, type Markup } from '../player/markup';
import type { Playable } from '../player/playlist';

export const option = (value: string, text = value): Markup =>
  markup`<option value="${value}">${text}</option>`;
const button = (id: string, text: string): Markup =>
  markup`<button type="button" id="${id}">${text}</button>`;
export const menu = (id: string, label: string, options: Content): Markup =>
  markup`<div class="field"><label for="${id}">${label}</label><select id="${id}">${options}</select></div>`;

export function playerSection(playlist: readonly Playable[]): Markup {
  const groups = [...new Set(playlist.flatMap(({ group }) => group ?? []))].map(
    (name) => markup`<optgroup label="${name}">
      ${playlist.filter(({ group }) => group === name).map(({ id, title }) => option(id, title))}</optgroup>`,
  );
  return markup`<section id="player" tabindex="-1"><h2>Player</h2>
    <div class="panel">
      <div class="controls">${menu('player-menu', 'Trace', groups)}
        <div class="field"><span>Judge it under</span><div id="player-views" role="group" aria-label="Judge it under"></div></div></div>
      <p id="player-about"></p>
      <p id="player-verdict" class="verdict" role="status"></p>
      <div class="viewport">
        <div><div class="buttons">${button('player-Home', 'Start')}${button('player-ArrowLeft', '← Back')}
            ${button('player-ArrowRight', 'Next →')}${button('player-End', 'End')}<span id="player-position" class="small"></span></div>
          <ol id="player-steps" class="steps"></ol></div>
        <figure><figcaption id="player-caption" aria-live="polite"></figcaption><div id="player-picture"></div></figure>
      </div>
      <p class="small">Step with <kbd>←</kbd> and <kbd>→</kbd>. Lines that start with <code>*</code> are steps that the system takes by
      itself, in one of the orders that fit the trace. Arrows run from parent to child.</p>
      <div class="buttons">${button('player-explore', 'Open in the explorer')}<span id="player-home"></span></div>
    </div></section>`;
}

export function explorerSection(): Markup {
  const readings = pointIds.flatMap((id) =>
    Object.keys(openPoints[id].options).map((each) => option(`${id}=${each}`)),
  );
  return markup`<section id="explorer" tabindex="-1"><h2>Explorer</h2>
    <p>This runs the specification itself. Type or paste a trace to have it judged, or choose steps to add to it. The address of the page keeps what you see here.
    The system finishes its own steps after each line, unless the mode is <code>unsettled</code> (they happen unseen) or <code>stepwise</code> (you choose each).</p>
    <div class="panel">
      <div class="controls">
        ${menu(
          'explorer-profile',
          'Profile',
          profiles.map(({ name }) => option(name)),
        )}
        ${menu(
          'explorer-edition',
          'Edition',
          editions.map((edition) => option(edition)),
        )}
        ${menu('explorer-reading', 'Reading', [option('', 'add one…'), readings])}
        ${menu('explorer-fault', 'Seeded fault', [option('', 'none'), faults.map(({ id }) => option(id))])}
        ${menu(
          'explorer-mode',
          'Mode',
          modes.words.map((mode) => option(mode)),
        )}
        ${menu(
          'explorer-scenario',
          'Calls on offer',
          standardScenarios.map(({ id }) => option(id)),
        )}
      </div>
      <div id="explorer-readings" class="buttons"></div>
      <p id="explorer-verdict" class="verdict" role="status"></p>
      <div class="viewport">
        <div><div class="buttons">${button('explorer-undo', 'Undo')}${button('explorer-reset', 'Reset')}${button('explorer-judge', 'Judge')}
            ${button('explorer-copy', 'Copy')}${button('explorer-play', 'Play')}<span id="explorer-copied" class="small" role="status"></span></div>
          <div class="editor"><ol id="explorer-lines" class="listing" aria-hidden="true"></ol><textarea id="explorer-trace" aria-label="The trace"
            placeholder="A fork B&#10;B _exit 3&#10;A wait -&gt; B exited 3" spellcheck="false" autocapitalize="off"></textarea></div></div>
        <figure><figcaption id="explorer-caption" aria-live="polite"></figcaption><div id="explorer-picture"></div>
          <p id="explorer-endings" class="small"></p></figure>
      </div>
      <div id="explorer-moves" tabindex="-1" role="group" aria-label="Possible next steps"></div>
    </div></section>`;
}
