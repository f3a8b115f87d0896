/**
 * Reads version 1 of the console log. Its lines have no checksums, so damage can only be guessed from the
 * fragments that it leaves.
 */
import { SourceError } from './files/source-error';
import { NoVerdictError } from '../spec/errors';
import { calls, observations, type Signature } from '../spec/vocabulary';
import type { Section } from './console-log';
import { panicIn } from './panics';
import type { NumberedLine } from './parse';
import { hasSeal } from './seals';

export const marker = /exitspec(?:\|(?!\|)|: begin\b|: end\b)/;
const kernelMessage = /(?:<\d{1,3}>)?\[ {0,8}\d{1,10}\.\d{3,9}\]/;
const signatures = new Map<string, Signature>(
  Object.entries({ ...calls, ...observations }).map(([name, signature]) => [name.toLowerCase(), signature]),
);

/** A kernel message with a timestamp can be cut out, wherever it broke into a line. */
function* rejoinedLines(lines: readonly NumberedLine[]): Generator<NumberedLine> {
  let pending: NumberedLine | undefined;
  for (const [line, number] of lines) {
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

/** The agent gives a result to every line that can have one. Gives the actions that lack theirs. */
function withoutResult(text: string): Signature[] {
  return text
    .replace(/#.*/, '')
    .split('||')
    .flatMap((action) => {
      const [first = '', second = ''] = action.trim().toLowerCase().split(/\s+/);
      const signature = signatures.get(second) ?? signatures.get(first);
      return signature !== undefined && signature.result !== 'nothing' && !/->|→/.test(action)
        ? signature
        : [];
    });
}

/** Whether a line of this call could lose its end and still be a valid line with another meaning. */
const mayBeTruncated = ({ flags, optional, parameters }: Signature): boolean =>
  flags !== undefined || optional !== undefined || parameters.includes('int') || parameters.includes('short');

/** The end of a line, without the start: the line before it may be cut short. */
const isTail = (line: string): boolean => /^\s*(?:-?>|\|\||(?:-?\d+|(?:SIG[A-Z]+ ?)+)\s*$)/.test(line);

/** What is left of a line whose marker is damaged. `names` are the processes so far. */
function isFragment(line: string, names: ReadonlySet<string>): boolean {
  if (/^(?:(?:(?:(?:(?:(?:x?i)?t)?s)?p)?e)?c)?\| |\bunsettled$|[|c] ?settle$|# \w+ at line \d+: /.test(line))
    return true;
  const words = line.split(/[\s|]+/);
  const endsInName = (word: string): boolean =>
    [...word.slice(0, 10)].some((_, at) => names.has(word.slice(at).split('.')[0]));
  return words.some((word, at) => {
    const name = word.toLowerCase();
    if (name in calls || name === 'returns') return at > 0 && endsInName(words[at - 1]);
    return name in observations && words[at + 2] === '->';
  });
}

class OpenTrace {
  private readonly lines: NumberedLine[] = [];
  private readonly names = new Set(['A']);
  /** The lines from here on cannot be trusted. */
  private damage?: [reason: string, number: number];
  /** The lines are intact, but one lacks its result. */
  private gap?: [reason: string, number: number];
  last: number;

  constructor(
    readonly name: string | undefined,
    readonly begin: number,
  ) {
    this.last = begin;
  }

  add(line: string, start: number, number: number): void {
    const text = line.slice(start);
    this.last = number;
    if (hasSeal(text)) this.damage ??= ['this line does not fit its checksum', number];
    const bare = withoutResult(text);
    if (bare.length > 0) this.gap ??= ['this line has lost its result', number];
    if (bare.some(mayBeTruncated)) this.damage ??= this.gap;
    if (/#.*exitspec\| /.test(text)) this.addNoise(text.slice(text.indexOf('exitspec| ')), number);
    for (const [, child] of text.matchAll(/\bfork\s+(\w+)/gi)) this.names.add(child);
    // Spaces in place of the prefix keep the log's own columns.
    if (!this.damage) this.lines.push([' '.repeat(start) + text, number]);
  }

  addNoise(line: string, number: number): void {
    const continues = isTail(line) || (this.gap?.[1] === this.last && line.includes('->'));
    if (this.damage || !(continues || isFragment(line, this.names))) return;
    if (continues) this.lines.pop();
    this.damage = ['this is what is left of a line of the trace', number];
  }

  /** If the trace's end is missing, `rest` holds the console's lines from its last one on. */
  close(file: string, rest?: readonly string[]): Section {
    const { name, begin, lines } = this;
    const damage = this.damage ?? this.gap;
    const missing = (line: string): SourceError => {
      const reason = `this trace is incomplete: its line "exitspec: ${line}" is missing.`;
      return new SourceError(name === undefined ? file : `${file}#${name}`, begin, 1, reason);
    };
    if (name === undefined) return { error: missing('begin NAME') };
    if (rest) {
      const [last, ...after] = rest;
      const isWhole = after.length > 0 && !kernelMessage.test(last.slice(last.search(marker)));
      const panic = panicIn(isWhole ? after : rest);
      if (!isWhole && !this.damage) lines.pop();
      const cutShort = panic
        ? new NoVerdictError(`${file}#${name}:${this.last + 1}: ${panic}`)
        : missing('end');
      return { name, begin, lines, cutShort };
    }
    if (!damage) return { name, begin, lines };
    const cutShort = new NoVerdictError(`${file}#${name}:${damage[1]}: the log is damaged: ${damage[0]}.`);
    return { name, begin, lines, cutShort };
  }
}

export function* unsealedSections(lines: readonly NumberedLine[], file: string): Generator<Section> {
  let open: OpenTrace | undefined;
  const offset = lines[0]?.[1] ?? 0;
  const unended = (trace: OpenTrace, next = Infinity): Section =>
    trace.close(
      file,
      lines.slice(trace.last - offset, next - offset + 1).map(([text]) => text),
    );
  for (const [line, number] of rejoinedLines(lines)) {
    const found = marker.exec(line);
    if (!found) {
      open?.addNoise(line, number);
      continue;
    }
    const start = found.index + found[0].length;
    if (found[0].endsWith('begin')) {
      if (open) yield unended(open, number);
      open = new OpenTrace(line.slice(start).trim() || String(number), number);
      continue;
    }
    open ??= new OpenTrace(undefined, number);
    open.addNoise(line.slice(0, found.index), number);
    if (found[0].endsWith('|')) open.add(line, start, number);
    else {
      yield open.close(file);
      open = undefined;
    }
  }
  if (open) yield unended(open);
}
