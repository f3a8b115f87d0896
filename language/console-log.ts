/** Reads the traces in a log of the agent's batch mode. */
import { stripVTControlCharacters } from 'node:util';
import { SourceError } from '../files/source-error';

type NumberedLine = [text: string, number: number];

/** One trace of a log, or what went wrong with it. A fault outside every trace has no name. */
export type Section = { name?: string } & ({ lines: NumberedLine[]; begin: number } | { error: SourceError });

const marker = /exitspec(?:\|(?!\|)|: begin\b|: end\b)/;
const kernelMessage = /(?:<\d{1,3}>)?\[ {0,8}\d{1,10}\.\d{3,9}\]/;

/** Does a marker stand anywhere but in a comment? */
export function isConsoleLog(text: string): boolean {
  return marker.test(text) && marker.test(text.replace(/#.*/g, ''));
}

/**
 * The lines as the agent wrote them. A kernel message can cut a line anywhere, and the rest follows it;
 * dropping that rest as noise would drop a result, and could turn a forbidden trace into an allowed one.
 */
function* mendedLines(text: string): Generator<NumberedLine> {
  let pending: NumberedLine | undefined;
  let number = 0;
  for (const raw of text.split(text.includes('\n') ? '\n' : '\r')) {
    const line = stripVTControlCharacters(raw).replace(/[\r\0]/g, '');
    number++;
    const markerAt = line.search(marker);
    if (pending && markerAt >= 0) {
      yield pending;
      pending = undefined;
    }
    const from = Math.max(markerAt, 0);
    const cut = line.slice(from).search(kernelMessage);
    const part = cut < 0 ? line : line.slice(0, from + cut);
    if (pending) pending[0] += part;
    else if (part) pending = [part, number];
    if (pending && cut < 0) {
      yield pending;
      pending = undefined;
    }
  }
  if (pending) yield pending;
}

/** Picks the traces out of a serial-console log of the agent's batch mode. */
export function* sectionsOf(text: string, file: string): Generator<Section> {
  let open: { name?: string; lines: NumberedLine[]; begin: number } | undefined;
  const broken = (name: string | undefined, begin: number): Section => {
    const [label, missing] = name === undefined ? [file, 'begin NAME'] : [`${file}#${name}`, 'end'];
    const reason = `this trace is incomplete: its line "exitspec: ${missing}" is missing.`;
    return { name, error: new SourceError(label, begin, 1, reason) };
  };
  for (const [line, number] of mendedLines(text)) {
    const found = marker.exec(line);
    if (!found) continue;
    const start = found.index + found[0].length;
    if (found[0].endsWith('begin')) {
      if (open) yield broken(open.name, open.begin);
      open = { name: line.slice(start).trim() || String(number), lines: [], begin: number };
      continue;
    }
    open ??= { lines: [], begin: number };
    if (found[0].endsWith('|')) {
      // Spaces in place of the prefix keep the log's own columns.
      open.lines.push([' '.repeat(start) + line.slice(start), number]);
    } else {
      yield open.name === undefined ? broken(undefined, open.begin) : open;
      open = undefined;
    }
  }
  if (open) yield broken(open.name, open.begin);
}
