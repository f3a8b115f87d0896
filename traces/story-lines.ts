/** Reads back the numbered story of a counterexample: its steps, without their notes and the words around them. */
import { SourceError } from './files/source-error';
import { processOf } from './actions';
import { modes } from './keywords';
import { codeOf, stepsIn, type NumberedLine, type Warn } from './parse';
import { processesIn, resemblesStep } from './step-likeness';
import { plain } from './tokens';
import { signatureOf, type Action } from './trace';

const numbering = /^\s*\d{1,6}[.)]\s/;
const heading = /^\s*(?:\w+ c|C)ounterexample to \S|^\s*\d+ calls?, [a-z]/;
const loop = /^\s*and then, over and over:\s*$/;

export const isStory = (lines: readonly NumberedLine[]): boolean =>
  lines.some(([line]) => numbering.test(plain(line)));

/**
 * A note is set off from its step by a gap. Where a mail or a web page has collapsed the gap, the note is
 * recognised by its wording.
 */
const beforeNote =
  /(?<=\S)(?:\s{3}|\t|\s(?=\s*(?:\w+ (?:is \w+|stops|continues|begins to|becomes a|runs its|in \w+)\b|[\w.]+: .+ → |the (?:call|I\/O) )))/g;

/** Splits a step from its note. What could be an argument, a result or another step is never taken for a note. */
function splitNote(line: string, processes: ReadonlySet<string>): { code: string; note: string } {
  const code = codeOf(line);
  if (stepsIn(code) === undefined) {
    for (const { index } of [...code.matchAll(beforeNote)].slice(0, 20).reverse()) {
      const [step, note] = [code.slice(0, index), line.slice(index).trim()];
      const last = stepsIn(step)?.at(-1);
      if (last === undefined || !/^[\w.]+:? \S/.test(note) || /->|\|\|/.test(note)) continue;
      if (note.split(';').some((part) => stepsIn(part) && resemblesStep(part, processes))) continue;
      const answered = last.result !== undefined || ['nothing', 'ok'].includes(signatureOf(last).result);
      if (answered && !stepsIn(`${step} -> ${note}`)) return { code: `${step}  # ${note}`, note };
    }
  }
  return { code: line, note: '' };
}

/** A story tells in a note that a blocked call has returned. A trace needs a line for it. */
class Returns {
  private readonly owed = new Map<string, string>();
  private readonly stopped = new Set<string>();

  before(action: Action | undefined): string[] {
    if (action?.kind === 'observation' && action.actor) this.owed.delete(action.actor);
    return action?.kind === 'call' ? this.take(action.actor) : [];
  }

  after(action: Action | undefined, note: string): string[] {
    for (const [, name, verb] of note.matchAll(/(\w+) (stops|continues)\b/g))
      this.stopped[verb === 'stops' ? 'add' : 'delete'](name);
    const result = /the call returns ([^;]+)/.exec(note)?.[1];
    if (result === undefined || action?.kind !== 'internal') return [];
    const [thread] = action.args;
    this.owed.set(thread, `${thread} returns -> ${result}`);
    // A stopped thread sees its result only when it runs again.
    return this.stopped.has(processOf(thread)) ? [] : this.take(thread);
  }

  private take(thread: string): string[] {
    const line = this.owed.get(thread);
    this.owed.delete(thread);
    return line === undefined ? [] : [line];
  }
}

/** The explanation after a story quotes steps, and its process tree names processes. Neither is a step. */
const isMistypedStep = (line: string, processes: ReadonlySet<string>): boolean =>
  /^\s*(\S+\s+){2,6}->/.test(line) || (!/["─]/.test(line) && resemblesStep(line, processes));

/** The lines of the trace that the story tells, with their numbers and columns. */
export function linesOfStory(pasted: readonly NumberedLine[], file: string, warn: Warn): NumberedLine[] {
  const lines = pasted.map(([line, number]): NumberedLine => [plain(line).replace(/[^\S\t]/g, ' '), number]);
  const steps: NumberedLine[] = [];
  const processes = processesIn(lines.map(([line]) => line).join('\n'));
  const returns = new Returns();
  const hasHeading = lines.some(([line]) => heading.test(line));
  let mode = hasHeading
    ? lines.flatMap(([line]) => /; the trace is (\w+)/.exec(line)?.[1] ?? [])[0]
    : undefined;
  let inProse = hasHeading;
  let numbered = false;
  for (const [line, number] of lines) {
    const isNumbered = numbering.test(line);
    if (isNumbered && numbered && /^\s*1\D/.test(line))
      throw new SourceError(file, number, 1, 'the numbers start again here: give one story at a time.');
    numbered ||= isNumbered;
    // The process tree ends the steps, and so does a gap in a story that has none.
    if (line.trim() === 'init' || (hasHeading && line.trim() === '')) inProse = true;
    if (isNumbered) inProse = false;
    const { code, note } = splitNote(
      line.replace(numbering, (found) => ' '.repeat(found.length)),
      processes,
    );
    const action = stepsIn(code)?.[0];
    if (loop.test(line) || (inProse && action === undefined && !isMistypedStep(line, processes))) continue;
    // Only a story that shows every internal step has these, or these notes.
    if (action?.kind === 'internal' || /begins to terminate| is sent SIG/.test(note)) mode = 'stepwise';
    const texts = [...returns.before(action), code, ...returns.after(action, note)];
    steps.push(...texts.map((text): NumberedLine => [text, number]));
  }
  if (mode === undefined || steps.some(([line]) => modes.find(codeOf(line).trim()))) return steps;
  const [[, start]] = steps;
  warn(
    `${file}:${start}: this story is read as a trace that is ${mode}. Only the steps that it shows are judged.`,
  );
  // A title comes before the mode.
  const first = steps.findIndex(([line]) => stepsIn(line));
  return steps.toSpliced(Math.max(first, 0), 0, [mode, start]);
}
