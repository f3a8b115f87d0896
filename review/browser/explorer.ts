/** The explorer, in which a reader writes a trace and sees it judged. */
import { formatTrace } from '../../traces/format';
import { parsePasted } from '../../traces/pasted';
import type { Mode, Trace } from '../../traces/trace';
import { messageOf } from '../../model/semantics/model-error';
import { judge } from '../../model/oracle/judge';
import { standardScenarios } from '../../model/semantics/scenarios/standard';
import { findPoint, type Variant } from '../../spec/variant';
import type { Edition } from '../../spec/vocabulary';
import type { Address } from '../player/address';
import { framesOf } from '../player/frames';
import { markup } from '../player/markup';
import { movesAfter } from '../player/moves';
import { pictureOf } from '../player/picture';
import { variantOf, type Setting } from '../player/playlist';
import { captionView, linesView, movesView, problemView, verdictView } from '../player/views';
import { element, onChoice, onClick, select, show } from './elements';

/** Typing is judged after this many milliseconds without a key. */
const pause = 300;

export class Explorer {
  private readonly editor = element<HTMLTextAreaElement>('explorer-trace');
  private readonly history = [''];
  private timer: number | undefined;
  /** Which of the states that the trace can end in is drawn. */
  private ending = 0;

  constructor(
    private setting: Setting,
    private readonly record: (address: Address) => void,
    play: (trace: string, setting: Setting) => void,
  ) {
    const onChange = (name: string, act: (value: string) => void): void =>
      select(`explorer-${name}`).addEventListener('change', () => act(select(`explorer-${name}`).value));
    onChange('profile', (profile) => this.change({ profile }));
    onChange('edition', (edition) => this.change({ edition: edition as Edition }));
    onChange('fault', (fault) => this.change({ fault: fault || undefined }));
    onChange('scenario', () => this.change({}));
    onChange('mode', (mode) => this.setMode(mode as Mode));
    onChange('reading', (reading) => {
      const [point, option] = reading.split('=');
      this.change({ readings: { ...this.readingsBut(point), [point]: option } });
    });
    onChoice('explorer-readings', 'point', (point) => this.change({ readings: this.readingsBut(point) }));
    onChoice('explorer-moves', 'line', (line) => {
      this.enter(`${this.editor.value.trimEnd()}\n${line}\n`.trimStart());
      element('explorer-moves').focus({ preventScroll: true });
    });
    onChoice('explorer-endings', 'ending', (ending) => {
      this.enter(this.editor.value, Number(ending));
    });
    onClick('explorer-judge', () => this.enter(this.editor.value));
    onClick('explorer-undo', () => this.undo());
    onClick('explorer-reset', () =>
      this.enter(formatTrace({ mode: select('explorer-mode').value as Mode, lines: [] })),
    );
    onClick('explorer-copy', () => void this.copy());
    onClick('explorer-play', () => play(this.editor.value, this.setting));
    this.editor.addEventListener('input', () => {
      this.clear();
      this.timer = window.setTimeout(() => this.enter(this.editor.value), pause);
    });
    this.draw();
  }

  open(trace: string, setting: Setting, ending = 0): void {
    this.setting = setting;
    this.enter(trace, ending);
  }

  private readingsBut(point: string): Record<string, string> {
    const readings = Object.entries(this.setting.readings ?? {});
    return Object.fromEntries(readings.filter(([other]) => findPoint(other) !== findPoint(point)));
  }

  private change(part: Setting): void {
    this.open(this.editor.value, { ...this.setting, ...part });
  }

  private setMode(mode: Mode): void {
    try {
      const { lines } = parsePasted(this.editor.value, 'trace');
      const kept = lines.filter(({ actions }) => mode === 'stepwise' || actions[0]?.kind !== 'internal');
      this.enter(formatTrace({ mode, lines: kept }));
    } catch (error) {
      show('explorer-verdict', problemView(error));
    }
  }

  private enter(text: string, ending = 0): void {
    if (text !== this.history.at(-1)) this.history.push(text);
    this.ending = ending;
    this.draw();
    this.record({ place: 'explorer', trace: text, setting: this.setting, step: ending });
  }

  /** If there is typing that has not been judged yet, only that is undone. */
  private undo(): void {
    if (this.editor.value === this.history.at(-1) && this.history.length > 1) this.history.pop();
    this.enter(this.history.at(-1)!);
  }

  private async copy(): Promise<void> {
    try {
      await navigator.clipboard.writeText(this.editor.value);
      show('explorer-copied', markup`Copied.`);
    } catch {
      this.editor.select();
      show('explorer-copied', markup`The trace is selected: copy it with your keyboard.`);
    }
  }

  private drawSetting(): void {
    const { profile = 'posix', fault = '', readings = {} } = this.setting;
    const values = { profile, fault, edition: variantOf(this.setting).edition, reading: '' };
    for (const [name, value] of Object.entries(values)) select(`explorer-${name}`).value = value;
    const chips = Object.entries(readings).map(
      ([point, option]) =>
        markup`<button type="button" data-point="${point}" aria-label="Remove ${point}=${option}">${point}=${option} ×</button>`,
    );
    show('explorer-readings', markup`${chips}`);
  }

  /** Removes the verdict and the picture of the earlier text. */
  private clear(): void {
    clearTimeout(this.timer);
    for (const part of ['verdict', 'picture', 'caption', 'moves', 'endings', 'copied'])
      show(`explorer-${part}`, null);
    this.mark(undefined);
  }

  private mark(line: number | undefined): void {
    show('explorer-lines', linesView(this.editor.value, line));
  }

  private draw(): void {
    // To set the same text again would move the cursor.
    if (this.editor.value !== this.history.at(-1)) this.editor.value = this.history.at(-1)!;
    this.clear();
    try {
      this.drawSetting();
      const variant = variantOf(this.setting);
      const warnings: string[] = [];
      const trace = parsePasted(this.editor.value, 'trace', (text) => warnings.push(text));
      select('explorer-mode').value = trace.mode;
      const judgement = judge(trace, variant);
      const notes = warnings.map((text) => markup`<br><span class="small">${text}</span>`);
      show('explorer-verdict', trace.lines.length === 0 ? null : markup`${verdictView(judgement)}${notes}`);
      if (judgement.verdict === 'forbidden') this.mark(judgement.line);
      this.drawRun(trace, variant);
    } catch (error) {
      this.mark((error as { line?: number }).line);
      show('explorer-verdict', problemView(error));
    }
  }

  /** A trace that is too large to draw keeps its verdict. */
  private drawRun(trace: Trace, variant: Variant): void {
    try {
      const { frames, endings } = framesOf(trace, variant, this.ending);
      show('explorer-picture', pictureOf(frames.at(-1)!));
      show('explorer-caption', captionView(trace, frames.at(-1)!));
      const another = markup`Possible state ${(this.ending % endings) + 1} of ${endings}.
        <button type="button" data-ending="${this.ending + 1}">Show another</button>`;
      show('explorer-endings', endings > 1 ? another : null);
      const scenario = standardScenarios.find(({ id }) => id === select('explorer-scenario').value)!;
      show('explorer-moves', movesView(movesAfter(trace, variant, scenario)));
    } catch (error) {
      show('explorer-caption', markup`${messageOf(error)}`);
    }
  }
}
