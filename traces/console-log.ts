/** Picks the traces out of a console log of the agent's batch mode. */
import type { SourceError } from './files/source-error';
import { NoVerdictError } from '../spec/errors';
import { panicIn } from './panics';
import type { NumberedLine } from './parse';
import { hasSeal, SealReader, withoutControls, type Sealed } from './seals';
import { marker, unsealedSections } from './unsealed-log';

/**
 * One trace of a log, or what went wrong with it. A fault outside every trace has no name. `cutShort` says why
 * the lines, which are sound, are not all that ran.
 */
export type Section = { name?: string } & (
  { lines: NumberedLine[]; begin: number; cutShort?: SourceError | NoVerdictError } | { error: SourceError }
);

const words = {
  system: 'exitspec: system',
  begin: 'exitspec: begin ',
  line: 'exitspec|',
  end: 'exitspec: end',
  done: 'exitspec: done',
};

/** Does a marker stand anywhere but in a comment? */
export function isConsoleLog(text: string): boolean {
  return marker.test(text) && marker.test(text.replace(/#.*/g, ''));
}

/** What one start of the agent printed. Its lines are numbered from 0, so none can be lost unnoticed. */
class Batch {
  readonly sections: Section[] = [];
  private open?: { name: string; lines: NumberedLine[]; begin: number };
  private first?: [Sealed, number];
  private last?: [Sealed, number];
  private noise: string[] = [];

  constructor(private readonly file: string) {}

  /** Whether the line begins a later start of the agent. */
  precedes({ text }: Sealed): boolean {
    return text.startsWith(words.system) && this.last !== undefined && this.last[0].number > 0;
  }

  addNoise(line: string): void {
    this.noise.push(line);
  }

  add(line: Sealed, place: number): void {
    const { text, number } = line;
    const [previous] = this.last ?? [];
    if (previous?.number === number && previous.text === text) return;
    // A log may be an excerpt, which starts at a trace's begin.
    const follows = previous ? number === previous.number + 1 : number === 0 || text.startsWith(words.begin);
    if (!follows) this.cut('the log is damaged: a line is missing here, or does not fit its checksum.');
    this.last = [line, place];
    this.first ??= this.last;
    this.noise = [];

    if (text.startsWith(words.begin))
      this.open = { name: text.slice(words.begin.length), lines: [], begin: place };
    if (text.startsWith(words.line)) {
      const code = text.slice(words.line.length).replace(/^[^#]*/, (part) => part.replace(/[^ -~]/g, ''));
      this.open?.lines.push([' '.repeat(words.line.length) + code, place]);
    }
    if (text === words.end && this.open) this.sections.push(this.open);
    if (text === words.end) this.open = undefined;
  }

  close(): Section[] {
    const [{ number, text }, place] = this.first!;
    const isDone = this.last![0].text === words.done;
    const panic = isDone ? undefined : panicIn(this.noise);
    if (isDone && number > 1 && text.startsWith(words.begin))
      this.cut('the start of the log is missing.', place);
    else if (!isDone && (this.open || number === 0 || panic))
      this.cut(panic ?? `the log stops here, before its line "${this.open ? words.end : words.done}".`);
    return this.sections;
  }

  private cut(reason: string, place = (this.last?.[1] ?? 0) + 1): void {
    const label = this.open ? `${this.file}#${this.open.name}` : this.file;
    const cutShort = new NoVerdictError(`${label}:${place}: ${reason}`);
    this.sections.push({ lines: [], begin: place, ...this.open, cutShort });
    this.open = undefined;
  }
}

/**
 * In a log with checksums, marked lines that have none are either a log of version 1 or the echo of the agent's
 * input.
 */
function sectionsBeside(lines: readonly NumberedLine[], file: string): Section[] {
  const isLog = lines.some(([text]) => text.includes(words.line) && !hasSeal(text));
  return isLog ? [...unsealedSections(lines, file)] : [];
}

export function* sectionsOf(text: string, file: string): Generator<Section> {
  const reader = new SealReader();
  let [outside, place, isSealed] = [[] as NumberedLine[], 0, false];
  let batch: Batch | undefined;
  for (const raw of text.split(text.includes('\n') ? '\n' : '\r')) {
    const line = withoutControls(raw);
    const found = reader.read(line).filter((each) => /^exitspec[:|]/.test(each.text));
    place++;
    if (found.length === 0 && batch) batch.addNoise(line);
    else if (found.length === 0) outside.push([line, place]);
    for (const each of found) {
      if (!batch) yield* sectionsBeside(outside, file);
      if (batch?.precedes(each)) yield* batch.close();
      if (!batch || batch.precedes(each)) batch = new Batch(file);
      [outside, isSealed] = [[], true];
      batch.add(each, place);
      if (each.text !== words.done) continue;
      yield* batch.close();
      batch = undefined;
    }
  }
  if (batch) yield* batch.close();
  else yield* isSealed ? sectionsBeside(outside, file) : unsealedSections(outside, file);
}
