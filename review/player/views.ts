/** The parts of the player and the explorer that change with each step. */
import { formatAction } from '../../traces/format';
import type { Trace } from '../../traces/trace';
import type { Judgement } from '../../model/oracle/judge';
import type { Frame } from './frames';
import { badge, markup, type Markup } from './markup';
import type { Move } from './moves';

const arrows = (line: string): string => line.replaceAll('->', '→');

function textOf(trace: Trace, line: number): Markup {
  if (line < 0) return markup`<i>start${trace.mode === 'settled' ? '' : ` (${trace.mode})`}</i>`;
  const { actions, comment } = trace.lines[line];
  const code = arrows(actions.map(formatAction).join(' || '));
  return markup`${code}${comment !== undefined && markup` <span class="comment"># ${comment}</span>`}`;
}

/** A button for each frame, and then the lines that a forbidden one has cut off. */
export function stepsView(trace: Trace, frames: readonly Frame[], judgement: Judgement): Markup {
  const forbidden = judgement.verdict === 'forbidden' ? judgement.index : trace.lines.length;
  const played = frames.map(
    ({ line, step }, at) => markup`<li><button type="button" data-frame="${at}" tabindex="-1"
      class="${step === undefined ? 'line' : 'unwritten'}" data-number="${step === undefined && trace.lines[line]?.number}">${step === undefined ? textOf(trace, line) : arrows(step)}
      ${line === forbidden && badge('bad', 'forbidden')}</button></li>`,
  );
  const rest = trace.lines
    .slice(forbidden + 1)
    .map(
      (_, at) =>
        markup`<li data-number="${trace.lines[forbidden + 1 + at].number}" class="unreached">${textOf(trace, forbidden + 1 + at)}</li>`,
    );
  return markup`${played}${rest}`;
}

export function captionView(trace: Trace, { line, step, changes }: Frame): Markup {
  const said = changes.map((change) =>
    change.replace(/^(\w+)\.(parent|group|session): .* → (.*)$/, "$1's $2 is now $3"),
  );
  const looks = trace.lines[line]?.actions[0]?.kind === 'observation';
  const start = 'A is a child of init, and leads its own session and group';
  const quiet = line < 0 ? start : looks ? 'This line only looks' : 'Nothing in the picture changes';
  return markup`<code>${step === undefined ? textOf(trace, line) : arrows(step)}</code>
    <span>${said.join('; ') || quiet}.</span>`;
}

export function verdictView(judgement: Judgement): Markup {
  if (judgement.verdict === 'allowed') return markup`${badge('good', 'allowed')} Every line can happen.`;
  const { line, clause, reason } = judgement;
  return markup`${badge('bad', 'forbidden')} at line ${line} by <a href="#clause-${clause}">${clause}</a>: ${reason}.`;
}

/** The numbered copy of the explorer's text that lies under it. */
export function linesView(text: string, marked?: number): Markup {
  return markup`${text.split('\n').map((line, at) => markup`<li class="${at + 1 === marked && 'marked'}">${line}</li>`)}`;
}

export function problemView(error: unknown): Markup {
  return markup`${badge('unsure', 'no verdict')} ${error instanceof Error ? error.message : String(error)}`;
}

export function movesView(moves: readonly Move[]): Markup {
  if (moves.length === 0) return markup`<p>No step is possible. Undo, or change the trace.</p>`;
  const headings = new Map([
    ['system', 'The system'],
    ['observer', 'Observe'],
  ]);
  const buttons = (some: Move[]): Markup[] =>
    some.map(({ line }) => markup`<button type="button" data-line="${line}">${arrows(line)}</button>`);
  return markup`${[...new Set(moves.map(({ by }) => by))].map((by) => {
    const own = moves.filter((move) => move.by === by);
    const failing = own.filter(({ fails }) => fails);
    return markup`<div class="mover"><b>${headings.get(by) ?? `${by} calls`}</b><div>
      ${buttons(own.filter(({ fails }) => !fails))}
      ${failing.length > 0 && markup`<details><summary>${failing.length} that fail</summary>${buttons(failing)}</details>`}
    </div></div>`;
  })}`;
}
