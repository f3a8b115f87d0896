/** The traces that are one step simpler than a given one. Each keeps the last line, which shows the mismatch. */
import { formatAction } from '../language/format';
import { parseAction } from '../language/parse';
import { signatureOf } from '../language/trace';
import type { Action, Line, Trace } from '../language/trace';
import { actorOf, isCall, processOf, renamed } from '../language/edits';

/** Each leads one way, so shrinking ends. */
const plainerCalls: readonly [RegExp, string][] = [
  [/^(\S+) (?:_Exit|exit|return|quick_exit) (\S+)$/, '$1 _exit $2'],
  [/^(\S+) (_exit|_Exit|exit|return) (?!0$)\S+$/, '$1 $2 0'],
  [/^(\S+) (_exit|_Exit|exit|return) (?![01]$)\S+$/, '$1 $2 1'],
  [/^(\S+) (_exit|_Exit|exit|return) (?![01]$|256$)\S+$/, '$1 $2 256'],
  [/^(\S+) pthread_exit$/, '$1 _exit 0'],
  [/^\S+ kill (\S+) SIG(?:KILL|TERM|HUP)$/, '$1 _exit 0'],
  [/^(\S+) kill (\S+) SIG(?:TERM|HUP)$/, '$1 kill $2 SIGKILL'],
  [/^(\S+) kill (\S+) SIGTSTP$/, '$1 kill $2 SIGSTOP'],
  [/^(\S+) killpg /, '$1 kill '],
  [/^(\S+) wait(?:pid|id) .*$/, '$1 wait'],
  [/^(\S+) (wait\S+) group:\S+/, '$1 $2 any'],
  [/^(\S+) setlkw /, '$1 setlk '],
  [/^(\w+)\.\w+ (?!returns)/, '$1 '],
];

function* plainer(action: Action): Generator<Action> {
  const text = formatAction({ ...action, result: undefined });
  const { result } = action;
  for (const [pattern, replacement] of plainerCalls) {
    if (!pattern.test(text)) continue;
    const other = parseAction(text.replace(pattern, replacement));
    yield signatureOf(other).result === 'nothing' ? other : { ...other, result };
  }
  for (const flag of signatureOf(action).flags ?? []) {
    if (action.args.includes(flag)) yield { ...action, args: action.args.filter((word) => word !== flag) };
  }
}

/** Long stretches first, down to single lines. */
export function* deletions({ mode, lines }: Trace): Generator<Trace> {
  const last = lines.length - 1;
  const needed = lines.filter(
    (line, at) => at === last || isCall(line) || line.actions[0].name === 'returns',
  );
  if (needed.length < lines.length) yield { mode, lines: needed };
  for (let size = last >> 1 || 1; size >= 1; size >>= 1) {
    for (let end = last; end > 0; end -= size) {
      const start = Math.max(end - size, 0);
      yield { mode, lines: lines.toSpliced(start, end - start) };
    }
  }
}

function* withoutRaces({ mode, lines }: Trace): Generator<Trace> {
  if (mode !== 'settled')
    yield { mode: 'settled', lines: lines.filter(({ actions }) => actions[0].kind !== 'settle') };
  for (const [at, { actions }] of lines.entries()) {
    if (actions.length < 2) continue;
    const apart = actions.map((action) => ({ actions: [action] }));
    yield { mode, lines: lines.toSpliced(at, 1, ...apart) };
    yield { mode, lines: lines.toSpliced(at, 1, ...apart.toReversed()) };
    for (const racer of actions)
      yield { mode, lines: lines.with(at, { actions: actions.filter((each) => each !== racer) }) };
  }
}

/** A process or thread is not started, and another does its work. */
function* mergers({ mode, lines }: Trace): Generator<Trace> {
  const born = ['A'];
  for (const [at, { actions }] of lines.slice(0, -1).entries()) {
    const [start] = actions;
    if (actions.length > 1 || (start.name !== 'fork' && start.name !== 'thread')) continue;
    const owner = processOf(start.actor);
    const newcomer = start.name === 'fork' ? start.args[0] : `${owner}.${start.args[0]}`;
    const rest = lines.toSpliced(at, 1);
    const isStarters = (line: Line): boolean => line.actions.some((each) => actorOf(each) === start.actor);
    const heirs = start.name === 'fork' ? [...new Set([owner, ...born])] : [start.actor];
    for (const heir of heirs) yield renamed({ mode, lines: rest }, new Map([[newcomer, heir]]));
    // The starter's own later lines, such as its exit, may be in the way; and so may the newcomer's setsid.
    const quiet = rest.filter((line, place) => place < at || place === rest.length - 1 || !isStarters(line));
    const settled = rest.filter(({ actions: [each] }) => each.name !== 'setsid' || each.actor !== newcomer);
    for (const others of [quiet, settled])
      yield renamed({ mode, lines: others }, new Map([[newcomer, heirs[0]]]));
    if (start.name === 'fork') born.push(newcomer);
  }
}

/** A process that only makes a call for another is needed no more once the other makes it itself. */
function* ownCalls({ mode, lines }: Trace): Generator<Trace> {
  for (const [at, { actions }] of lines.entries()) {
    const [action] = actions;
    if (actions.length > 1 || action.kind !== 'call' || !['kill', 'setpgid'].includes(action.name)) continue;
    if (action.actor === action.args[0] || at === lines.length - 1) continue;
    yield { mode, lines: lines.with(at, { actions: [{ ...action, actor: action.args[0] }] }) };
  }
}

/** A call that blocked is made when it no longer has to. */
function* deferrals({ mode, lines }: Trace): Generator<Trace> {
  for (const [at, { actions }] of lines.slice(0, -1).entries()) {
    const [call] = actions;
    if (actions.length > 1 || call.kind !== 'call' || call.result !== 'blocks') continue;
    const returns = lines.findIndex(
      ({ actions: [each] }, place) => place > at && each.name === 'returns' && each.actor === call.actor,
    );
    const later =
      returns < 0
        ? lines.toSpliced(-1, 0, { actions })
        : lines.with(returns, { actions: [{ ...call, result: lines[returns].actions[0].result }] });
    yield { mode, lines: later.toSpliced(at, 1) };
  }
}

function* pairDeletions({ mode, lines }: Trace): Generator<Trace> {
  for (let second = lines.length - 2; second > 1; second--) {
    for (let first = second - 2; first >= 0; first--)
      yield { mode, lines: lines.toSpliced(second, 1).toSpliced(first, 1) };
  }
}

export function* simplifications(trace: Trace): Generator<Trace> {
  const { mode, lines } = trace;
  yield* deletions(trace);
  yield* withoutRaces(trace);
  yield* mergers(trace);
  for (const [at, { actions }] of lines.entries()) {
    for (const [place, action] of actions.entries()) {
      for (const other of plainer(action))
        yield { mode, lines: lines.with(at, { actions: actions.with(place, other) }) };
    }
  }
  yield* deferrals(trace);
  yield* ownCalls(trace);
  if (lines.length <= 12) yield* pairDeletions(trace);
}
