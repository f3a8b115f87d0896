/** The player, which steps through a trace. */
import { parsePasted } from '../../traces/pasted';
import type { Trace } from '../../traces/trace';
import { judge } from '../../model/oracle/judge';
import type { Address } from '../player/address';
import { framesOf, type Frame } from '../player/frames';
import { markup } from '../player/markup';
import { pictureOf } from '../player/picture';
import { variantOf, type Playable, type Setting } from '../player/playlist';
import { captionView, problemView, stepsView, verdictView } from '../player/views';
import { element, onChoice, onClick, select, show } from './elements';

export class Player {
  private playable!: Playable;
  private view = 0;
  private trace!: Trace;
  private frames: Frame[] = [];
  private at = 0;

  constructor(
    private readonly record: (address: Address) => void,
    explore: (trace: string, setting: Setting) => void,
  ) {
    const keys: Record<string, () => number> = {
      ArrowLeft: () => this.at - 1,
      ArrowRight: () => this.at + 1,
      Home: () => 0,
      End: () => Infinity,
    };
    for (const [key, target] of Object.entries(keys)) onClick(`player-${key}`, () => this.move(target()));
    document.addEventListener('keydown', (event) => {
      if (!Object.hasOwn(keys, event.key) || event.altKey || event.ctrlKey || event.metaKey) return;
      if (!this.takesKey(event)) return;
      event.preventDefault();
      this.move(keys[event.key]());
    });
    onChoice('player-steps', 'frame', (frame) => this.move(Number(frame)));
    onChoice('player-views', 'view', (view) => {
      this.play(this.playable, Number(view), Infinity);
      this.move(this.at);
      element('player-views').querySelector<HTMLElement>('[aria-pressed=true]')!.focus();
    });
    onClick('player-explore', () => explore(this.playable.trace, this.playable.views[this.view].setting));
  }

  play(playable: Playable, view = 0, at = 0): void {
    this.playable = playable;
    this.view = view;
    const { id, title, views, home, question } = playable;
    const menu = select('player-menu');
    menu.querySelector(':scope > option')?.remove();
    if (playable.group === undefined) menu.prepend(new Option(title, id));
    menu.value = id;
    show(
      'player-home',
      home === undefined ? null : markup`<a href="#${home}">Where this trace comes from</a>`,
    );
    const buttons = views.map(
      ({ label }, each) =>
        markup`<button type="button" data-view="${each}" aria-pressed="${String(each === view)}">${label}</button>`,
    );
    show('player-views', markup`${buttons}`);
    show('player-about', question === undefined ? null : markup`<b>${question}</b> ${views[view].answer}`);
    this.frames = [];
    for (const part of ['steps', 'picture', 'caption', 'position']) show(`player-${part}`, null);
    try {
      const variant = variantOf(views[view].setting);
      this.trace = parsePasted(playable.trace, 'trace');
      const judgement = judge(this.trace, variant);
      this.frames = framesOf(this.trace, variant).frames;
      show('player-verdict', verdictView(judgement));
      show('player-steps', stepsView(this.trace, this.frames, judgement));
      this.go(at);
    } catch (error) {
      show('player-verdict', problemView(error));
    }
  }

  /** The arrow keys work whenever the player is on the screen. Home and End work only while it has the focus. */
  private takesKey({ key, target }: KeyboardEvent): boolean {
    if ((target as Element).closest('select, textarea, input, summary')) return false;
    const player = element('player');
    const { top, bottom } = player.getBoundingClientRect();
    return player.contains(target as Node) || (key.startsWith('Arrow') && top < innerHeight && bottom > 0);
  }

  /** Goes to the frame that the reader has chosen, and puts it into the URL. */
  private move(wanted: number): void {
    this.go(wanted);
    const { id, trace, views } = this.playable;
    const { label, setting } = views[this.view];
    const step = this.at;
    this.record(
      id === '' ? { place: 'play', trace, setting, step } : { place: `play/${id}`, under: label, step },
    );
  }

  private go(wanted: number): void {
    if (this.frames.length === 0) return;
    this.at = Math.max(0, Math.min(wanted, this.frames.length - 1));
    const frame = this.frames[this.at];
    show('player-picture', pictureOf(frame));
    show('player-caption', captionView(this.trace, frame));
    show('player-position', markup`step ${this.at} of ${this.frames.length - 1}`);
    const list = element('player-steps');
    list.querySelector('[aria-current]')?.removeAttribute('aria-current');
    const current = list.querySelector<HTMLElement>(`[data-frame="${this.at}"]`)!;
    current.setAttribute('aria-current', 'step');
    list.scrollTop = current.offsetTop - list.clientHeight / 2;
  }
}
