/** Recognises a text that holds no trace at all, so that its first line is not reported as a mistyped step. */
import { startsAsJson } from './files/json-text';
import { SourceError } from './files/source-error';
import { codeOf, stepsIn } from './parse';
import { splitLines } from './tokens';

const timestamp = /^\s*(?:<\d+>)?\[\s*\d+\.\d+\]/;
const jsonRecord = /^\s*\{(?!.*"exitspec-trace").*\}\s*$/;
const linesOfSomethingElse = 5;

/** Text has few control characters besides white space and the escapes of colour codes. */
function isBinary(text: string): boolean {
  const start = text.slice(0, 4096);
  // eslint-disable-next-line no-control-regex
  return (start.match(/[\0-\x08\x0e-\x1a\x1c-\x1f\x7f-\x9f\ufffd]/g)?.length ?? 0) > start.length / 20;
}

export function noTraceError(text: string, file: string): SourceError | undefined {
  const lines = [...splitLines(text)].map(([line]) => line).filter((line) => codeOf(line).trim() !== '');
  const isJson = startsAsJson(text);
  if (isJson && (lines.length < 2 || !jsonRecord.test(lines[0]))) return undefined;
  const isLog =
    isJson ||
    /\.log$/i.test(file) ||
    lines.some((line) => timestamp.test(line) || line.includes('exitspec: '));
  if (!isLog && isBinary(text) && !lines.some((line) => stepsIn(line)))
    return new SourceError(
      file,
      1,
      1,
      'it holds no trace: it is binary data or line noise, not text in UTF-8 or UTF-16.',
    );
  if (lines.length < (isLog ? 1 : linesOfSomethingElse)) return undefined;
  // Even a mistyped step shows that a trace was meant.
  if (lines.some((line) => (!isLog && /->|^\s*A\s/.test(line)) || stepsIn(line))) return undefined;
  const started = text.includes('exitspec: system');
  return new SourceError(
    file,
    1,
    1,
    isLog
      ? `this log holds no trace: it has no line "exitspec: begin NAME". ${started ? 'The agent started, but ran nothing.' : 'Did the agent run, with --batch?'}`
      : `it holds no trace: no line is a step, such as "A fork B", or has the agent's marker.`,
  );
}
