/** Finds the traces on a Markdown page. */
import { quote, SourceError } from './files/source-error';
import { stepsIn, type NumberedLine, type Warn } from './parse';
import { processesIn, resemblesStep, stepsMentioned } from './step-likeness';
import { plain, splitLines } from './tokens';

const fence = /^\s*(`{3,}|~{3,})\s*(([^\s`]*)[^`]*)$/;
const traceLanguages = ['', 'trace', 'text', 'txt', 'plain', 'plaintext', 'exitspec', 'json', 'output'];
const jsonTrace = /"exitspec-trace"|"actions"\s*:/;

export interface Fence {
  readonly language: string;
  readonly lines: NumberedLine[];
  closed: boolean;
}

/** The text after an opening fence counts as prose, since it is not part of the block. */
export function splitAtFences(text: string): { fences: Fence[]; prose: NumberedLine[] } {
  const fences: Fence[] = [];
  const prose: NumberedLine[] = [];
  let openingMarks: string | undefined;
  for (const [line, number] of splitLines(text)) {
    const [, marks, info, language] = fence.exec(plain(line)) ?? [];
    if (openingMarks && marks?.startsWith(openingMarks) && language === '') {
      fences.at(-1)!.closed = true;
      openingMarks = undefined;
    } else if (openingMarks) fences.at(-1)!.lines.push([line, number]);
    else if (marks) {
      openingMarks = marks;
      fences.push({ language: language.toLowerCase(), lines: [], closed: false });
      prose.push([traceLanguages.includes(language) ? info.slice(language.length) : info, number]);
    } else prose.push([line, number]);
  }
  return { fences, prose };
}

export const holdsSteps = ({ lines }: Fence, processes: ReadonlySet<string>): boolean =>
  lines.some(([line]) => jsonTrace.test(line) || resemblesStep(line, processes));

/** Gives a function that lists the steps which a line mentions, and which are not among those that were read. */
export function unreadSteps(
  read: Iterable<string>,
  processes: ReadonlySet<string>,
): (line: string) => string[] {
  const known = new Set<string>();
  // A mention may leave out the end of a step.
  for (const step of new Set(read))
    for (let end = 1; end <= step.length; end++) known.add(step.slice(0, end));
  return (line) => stepsMentioned(line, processes).filter((step) => !known.has(step));
}

/** The fenced blocks that may hold a trace, whatever language they claim, or all lines if there is no fence. */
export function blocksOf(text: string, file: string, warn: Warn = () => {}): NumberedLine[][] {
  const { fences, prose } = splitAtFences(text);
  if (fences.length === 0) return [prose];
  const processes = processesIn(text);
  const isTrace = (block: Fence): boolean =>
    traceLanguages.includes(block.language) || holdsSteps(block, processes);
  const traces = new Set(fences.filter(isTrace));
  const blocks = [...traces].map(({ lines }) => lines);
  const otherCode = fences.flatMap((block) => (traces.has(block) ? [] : block.lines));

  const stepsRead = blocks.flat().flatMap(([line]) => stepsMentioned(line, processes));
  const unreadIn = unreadSteps(stepsRead, processes);
  for (const [line, number] of prose) {
    // A list that explains the trace may quote its steps as code.
    const isQuotation =
      line.includes('`') && stepsMentioned(line, processes).length > 0 && unreadIn(line).length === 0;
    if (stepsIn(line) || (!isQuotation && resemblesStep(line, processes)))
      throw new SourceError(file, number, 1, 'this step stands outside the Markdown fence.');
    if (/^\s*\{?\s*"format"/.test(line) && jsonTrace.test(line))
      throw new SourceError(file, number, 1, 'this JSON trace stands outside the Markdown fence.');
  }
  for (const [line, number] of [...prose, ...otherCode])
    for (const step of unreadIn(line))
      warn(`${file}:${number}: ${quote(step)} is not judged, since it stands outside the fenced trace.`);
  return blocks.length > 0 ? blocks : [[]];
}
