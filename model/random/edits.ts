/**
 * The ways to make one script from another. Most mistakes are a common case with one more fact, and that fact must
 * often be set up early: a stopped process can no longer ignore a signal. So most edits work in the middle.
 */
import { processesOf, processOf, renameAction, resourceOf, withResource } from '../../traces/actions';
import type { Call } from '../../traces/trace';
import { forks, introducerOf, isEnding, mayBlock, newcomerOf, startsActor } from '../../traces/traits';
import { callNames, calls, type CallName } from '../../spec/vocabulary';
import type { ScriptLine } from '../replay/scripts';
import type { Wanted } from './calls';
import { pick, repeated, type Choose } from './choices';
import { hole, type Hole, type Piece } from './script';

/** The lines have only calls. An edit may invent names, since the script gets the usual ones as it is run. */
type Lines = readonly ScriptLine[];
type Edit = (lines: Lines, choose: Choose) => Piece[];

export const callIn = ({ actions }: ScriptLine): Call => actions[0] as Call;

const lineOf = (actor: string, name: CallName, ...args: string[]): ScriptLine => ({
  actions: [{ kind: 'call', actor, name, args }],
});
const fork = (parent: string, child: string): ScriptLine => lineOf(parent, introducerOf('process'), child);
const holes = (count: number, wanted: Wanted): Hole[] => repeated(count, hole(wanted));
const lastEnding: Hole = { candidates: ['ending'], isLast: true };

const spliced = (lines: readonly Piece[], at: number, removed: number, ...added: Piece[]): Piece[] =>
  lines.toSpliced(at, removed, ...added);

/** The position of a line whose call passes the test, or of any line if there is none. */
function positionOf(lines: Lines, test: (call: Call) => boolean, choose: Choose): number {
  const positions = [...lines.keys()].filter((at) => test(callIn(lines[at])));
  return positions.length > 0 ? pick(positions, choose) : choose(lines.length);
}

export const renamed = (line: ScriptLine, process: (name: string) => string): ScriptLine => ({
  ...line,
  actions: line.actions.map((action) =>
    renameAction(action, { process, thread: (name) => name.replace(/^[^.]+/, process) }),
  ),
});

/** All that A did is done by a child of A, so that A is left to ask what became of it. */
export const underNewRoot = (lines: Lines): ScriptLine[] => [
  fork('A', 'former'),
  ...lines.map((line) => renamed(line, (name) => (name === 'A' ? 'former' : name))),
];

/** Each line that has a copy is followed by it, but the last line stays last. */
const withCopies = (lines: Lines, copyOf: (line: ScriptLine) => ScriptLine | false): ScriptLine[] =>
  lines.flatMap((line, at) =>
    [line, (at < lines.length - 1 || at === 0) && copyOf(line)].filter((each) => !!each),
  );

const edits = {
  insert: (lines, choose) => spliced(lines, choose(lines.length), 0, hole('any')),
  insertSeveral: (lines, choose) => spliced(lines, choose(lines.length), 0, ...holes(2 + choose(3), 'any')),
  insertBeforeLast: (lines) => spliced(lines, -1, 0, hole('any')),
  insertSetup: (lines, choose) => spliced(lines, choose(lines.length), 0, hole('setup')),
  insertMuchSetup: (lines, choose) =>
    spliced(lines, choose(4) === 0 ? -1 : choose(lines.length), 0, ...holes(2 + choose(7), 'setup')),
  insertBlocking: (lines, choose) =>
    spliced(lines, -1, 0, ...holes(choose(3), 'any'), ...holes(1 + choose(2), 'blocking')),
  append: (lines, choose) => [...lines, hole(choose(4) === 0 ? 'setup' : 'any')],
  appendEnding: (lines) => [...lines, lastEnding],
  replaceEnding: (lines, choose) => [
    ...lines.slice(0, -1),
    ...holes(Math.max(choose(4) - 1, 0), 'any'),
    lastEnding,
  ],
  remove: (lines, choose) => lines.toSpliced(choose(lines.length), 1),

  move(lines, choose) {
    const from = choose(lines.length);
    return lines.toSpliced(from, 1).toSpliced(choose(lines.length), 0, lines[from]);
  },

  /** A call is made once more, with other arguments. */
  repeat(lines, choose) {
    const at = choose(lines.length);
    return spliced(lines, at + choose(2), 0, hole({ names: [callIn(lines[at]).name] }));
  },

  /** A call gets other arguments, and mostly keeps its caller. */
  redraw(lines, choose) {
    const at = choose(2) ? lines.length - 1 : positionOf(lines, (call) => !startsActor(call), choose);
    const { name, actor } = callIn(lines[at]);
    const pool = { names: [name], caller: choose(4) > 0 ? actor : undefined };
    return spliced(lines, at, 1, { candidates: [pool], isLast: at === lines.length - 1 });
  },

  /** A new thread or child of the caller makes the same call, first or instead. */
  delegate(lines, choose) {
    const at = choose(2) ? positionOf(lines, mayBlock, choose) : choose(lines.length);
    const call = callIn(lines[at]);
    const start = lineOf(call.actor, introducerOf(choose(2) ? 'thread' : 'process'), 'helper');
    const copy = { ...lines[at], actions: [{ ...call, actor: newcomerOf(callIn(start))!.name }] };
    return spliced(lines, at, Number(choose(3) === 0), start, copy);
  },

  /** A process gets a twin: all that it does, and all that is done to it, happens to the twin too. */
  twinProcess(lines, choose) {
    const name = pick(['A', ...lines.map(callIn).flatMap((call) => (forks(call) ? call.args : []))], choose);
    const joinsGroup = choose(2) === 0;
    const twinOf = (line: ScriptLine): ScriptLine => {
      const copy = renamed({ ...line, actions: [callIn(line)] }, (each) => (each === name ? 'twin' : each));
      const group = calls[callIn(line).name].parameters.indexOf('group');
      if (joinsGroup && group >= 0) copy.actions[0].args[group] = callIn(line).args[group];
      return copy;
    };
    if (name !== 'A')
      return withCopies(lines, (line) => processesOf(callIn(line)).includes(name) && twinOf(line));
    // A has no parent to copy it, so it forks just before a call that may halt it.
    const at = positionOf(lines, (call) => call.actor === 'A' && (mayBlock(call) || isEnding(call)), choose);
    return spliced(lines, at, 0, fork('A', 'twin'), twinOf(lines[at]));
  },

  /** All that is done with a resource is done with a second one too, by the same callers or by one other. */
  twinResource(lines, choose) {
    const one = resourceOf(callIn(lines[positionOf(lines, (call) => !!resourceOf(call), choose)]));
    const caller = choose(2) ? undefined : processOf(callIn(pick(lines, choose)).actor);
    return withCopies(lines, (line) => {
      const call = callIn(line);
      const isOnIt =
        one !== undefined && one.kind === resourceOf(call)?.kind && one.name === resourceOf(call)?.name;
      return isOnIt && { ...line, actions: [withResource({ ...call, actor: caller ?? call.actor }, 'twin')] };
    });
  },

  /** A process is forked by a new one in between. That mostly ends, so the process is adopted. */
  interpose(lines, choose) {
    const at = positionOf(lines, forks, choose);
    const call = callIn(lines[at]);
    if (!forks(call) || choose(8) === 0) return underNewRoot(lines);
    const adopts = callNames.filter((name) => calls[name].family === 'subreaper' && choose(2));
    const births = [fork(call.actor, 'between'), fork('between', call.args[0])];
    const exits = choose(4) > 0 ? [lineOf('between', '_exit', '7')] : [];
    return spliced(lines, at, 1, ...adopts.map((name) => lineOf(call.actor, name)), ...births, ...exits);
  },

  /** The last call races with an earlier one that may block, or with an ending. */
  race(lines, choose) {
    const [earlier, last] = [lines.slice(0, -1), callIn(lines.at(-1)!)];
    const at = earlier.findLastIndex((line) => mayBlock(callIn(line)));
    if (at < 0 || choose(4) === 0) return [...earlier, { ...lastEnding, racer: last }];
    return [...earlier.toSpliced(at, 1), { actions: [callIn(lines[at]), last] }];
  },

  /** The next call starts before the system has settled from this one. */
  preempt(lines, choose) {
    const at = choose(lines.length);
    const line = { ...lines[at], seed: choose(1 << 24), steps: choose(5) };
    return spliced(lines, at, 1, line, ...holes(choose(2), 'any'));
  },
} satisfies Record<string, Edit>;

/** Gives a function that makes one edit. Each is drawn in proportion to its weight. */
export function editsWeighted(weights: Partial<Record<keyof typeof edits, number>>): Edit {
  const all = Object.entries(weights).flatMap(([name, weight]) =>
    repeated<Edit>(weight, edits[name as keyof typeof edits]),
  );
  return (lines, choose) => (lines.length === 0 ? [hole('any')] : pick(all, choose)(lines, choose));
}
