/** Writes a trace as text. */
import { wordFor } from '../spec/vocabulary';
import type { Action, Line, Trace } from './trace';

/** Arrows stand in one column: at least this far in, and no further for the sake of one long line. */
const arrowColumn = { least: 20, most: 44 };

// Everything that a reader, an editor or a terminal could take for the end of a line.
const lineBreak = /\r\n|[\n\v\f\r\u0085\u2028\u2029]/;

/** The words before the arrow. */
export function wordsOf(action: Action): string[] {
  const first = action.kind === 'internal' ? '*' : 'actor' in action ? action.actor : undefined;
  return first === undefined ? [action.name, ...action.args] : [first, wordFor(action.name), ...action.args];
}

function formatPadded(action: Action, width: number): string {
  const text = wordsOf(action).join(' ');
  return action.result === undefined ? text : `${text.padEnd(width)} -> ${action.result}`;
}

export function formatAction(action: Action): string {
  return formatPadded(action, 0);
}

function formatLine({ actions, comment }: Line, width: number): string {
  const code = actions.map((action) => formatPadded(action, actions.length > 1 ? 0 : width)).join(' || ');
  if (comment === undefined) return code;
  const comments = comment.split(lineBreak).map((part) => `# ${part}`.trimEnd());
  return (code && `${code}  `) + comments.join('\n');
}

export function formatTrace(trace: Trace): string {
  let width = arrowColumn.least;
  for (const { actions } of trace.lines) {
    if (actions.length !== 1 || actions[0].result === undefined) continue;
    const { length } = wordsOf(actions[0]).join(' ');
    if (length <= arrowColumn.most) width = Math.max(width, length);
  }
  const heading = trace.mode === 'settled' ? '' : `${trace.mode}\n`;
  return heading + trace.lines.map((line) => `${formatLine(line, width)}\n`).join('');
}
