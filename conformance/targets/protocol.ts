/** The agent protocol, from the host's side. */
import { Mistake } from '../../traces/files/source-error';
import { wordsOf } from '../../traces/format';
import { LineReader } from '../../traces/line-reader';
import { printable } from '../../traces/panics';
import { signatureOf, type Action, type Line, type Trace } from '../../traces/trace';
import { roleOf, traitsOf, whyModelOnly } from '../../traces/traits';
import { InputError, NoVerdictError } from '../../spec/errors';
import type { Skip } from './target';

const version = '1';

const refusals = new Map<string, Refusal['kind']>([
  ['unsupported', 'unsupported'],
  ['cannot', 'cannot-act'],
  ['hung', 'hung'],
]);

interface Refusal {
  kind: 'unsupported' | 'cannot-act' | 'hung';
  reason: string;
}

/** A line with its results, or with the reason why it has none. */
export type Answer = Line & { unseen?: string; skip?: Omit<Skip, 'index'> };

const shown = (text: string): string => JSON.stringify(printable(text).slice(0, 200));

const requestFor = (line: Line): string =>
  line.actions.map((action) => wordsOf(action).join(' ')).join(' || ');

/** The system that a greeting names, or nothing if the line is no greeting. */
export function readGreeting(text: string): string | undefined {
  const [, spoken, system] = /^exitspec-protocol\s+(\S+)\s*(.*)$/s.exec(text) ?? [];
  if (spoken === undefined) return undefined;
  if (spoken === version) return printable(system) || 'an unnamed system';
  throw new NoVerdictError(`the target speaks version ${shown(spoken)} of the protocol, not ${version}.`);
}

/** All that is sent for one trace. Expected results and comments stay here. */
export function requestsFor(trace: Trace): string[] {
  const reader = new LineReader(trace.mode);
  const lines = trace.lines.filter((line) => line.actions.length > 0);
  for (const line of lines) {
    try {
      reader.read(line.actions.map(wordsOf));
    } catch (error) {
      if (!(error instanceof Mistake)) throw error;
      throw new InputError(`cannot run ${shown(requestFor(line))}: ${error.message}`);
    }
  }
  return lines.map(requestFor);
}

export function brokenProtocol(request: string, reply: string, why: string): NoVerdictError {
  return new NoVerdictError(`the target answered ${shown(request)} with ${shown(reply)}: ${printable(why)}`);
}

function withResult(action: Action, result: string): string[] {
  const needsNone = signatureOf(action).result === 'nothing';
  if (needsNone && (result === '-' || result === 'unfinished')) return wordsOf(action);
  return [...wordsOf(action), '->', ...result.split(/\s+/)];
}

/** Later lines depend on the result of any call but `childtimes`, which only reads a count. */
function canBeUnseen({ actions: [action, ...racers] }: Line): boolean {
  const readsTimes = traitsOf(action).family === 'times' && roleOf(action) === 'asks';
  return racers.length === 0 && (action.kind !== 'call' || readsTimes);
}

/** Reads the replies to one trace, in order. Results get the same checks and spelling as those in a file. */
export class ReplyReader {
  private readonly reader: LineReader;

  constructor(
    trace: Trace,
    private readonly isLenient = false,
  ) {
    this.reader = new LineReader(trace.mode);
  }

  read(line: Line, reply: string): Answer | Refusal {
    const [, word, rest] = /^(\S*)\s*(.*)$/s.exec(reply)!;
    const broken = (why: string) => brokenProtocol(requestFor(line), reply, why);
    const kind = refusals.get(word);
    if (kind) {
      const reason =
        (kind === 'unsupported' && whyModelOnly(line.actions)) || printable(rest) || 'no reason was given';
      return { kind, reason };
    }
    const withoutResult = (): Line => ({ ...line, actions: this.reader.read(line.actions.map(wordsOf)) });
    if (word === 'unseen') {
      if (!canBeUnseen(line)) throw broken('only an observation or "childtimes" can be unseen.');
      return { ...withoutResult(), unseen: printable(rest) };
    }
    if (word === 'skipped' && this.isLenient) {
      const [, state, why] = /^(-|running|stopped|zombie|gone|ended) (.*)$/s.exec(rest) ?? [];
      if (state === undefined) throw broken('expected a state and a reason.');
      return { ...withoutResult(), skip: { reason: printable(why), ...(state !== '-' && { state }) } };
    }
    if (word === 'error') throw broken('it does not understand the line.');
    if (word !== '->') throw broken('a reply starts with "->", "unsupported", "cannot", "hung" or "error".');

    const results = rest.split('||').map((result) => result.trim());
    if (results.length !== line.actions.length) throw broken(`expected ${line.actions.length} result(s).`);
    try {
      const words = line.actions.map((action, index) => withResult(action, results[index]));
      return { ...line, actions: this.reader.read(words) };
    } catch (error) {
      throw error instanceof Mistake ? broken(error.message) : error;
    }
  }
}
