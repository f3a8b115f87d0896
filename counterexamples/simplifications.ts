/** The traces that are one step simpler than a given one. */
import { actorOf, processOf } from '../traces/actions';
import { isCall, renamed, traceOf } from '../traces/edits';
import { actionsOf, signatureOf, type Action, type Call, type Line, type Trace } from '../traces/trace';
import { forks, isEnding, newcomerOf, roleOf, sends, startsActor, traitsOf } from '../traces/traits';
import { calls, type CallName, type Signal } from '../spec/vocabulary';

/** A value is only replaced by an earlier one of these, so that shrinking ends. */
const plainValues = ['0', '1', '256'];
const plainSignals: Record<string, Signal> = { SIGTERM: 'SIGKILL', SIGHUP: 'SIGKILL', SIGTSTP: 'SIGSTOP' };

function* plainerCalls(call: Call): Generator<Call> {
  const { actor, args } = call;
  const { plainer, ends, parameters } = calls[call.name];
  const exitOf = (thread: string): Call => ({ kind: 'call', actor: thread, name: '_exit', args: ['0'] });
  if (plainer !== undefined) {
    const name = plainer as CallName;
    yield { ...call, name, args: args.slice(0, calls[name].parameters.length) };
  }
  if (ends !== undefined && args.length === 0) yield exitOf(actor);
  for (const value of ends === 'process' && args.length > 0 ? plainValues : []) {
    if (value === args[0]) break;
    yield { ...call, args: [value] };
  }
  if (sends(call) && parameters[0] === 'process') {
    if (isEnding(call)) yield exitOf(args[0]);
    if (args[1] in plainSignals) yield { ...call, args: args.with(1, plainSignals[args[1]]) };
  }
  if (parameters[0] === 'who' && (args[0] === 'own' || args[0].startsWith('group:')))
    yield { ...call, args: args.with(0, 'any') };
  if (actor !== processOf(actor)) yield { ...call, actor: processOf(actor) };
}

function* plainer(action: Action): Generator<Action> {
  for (const other of action.kind === 'call' ? plainerCalls(action) : [])
    yield calls[other.name].ends ? { ...other, result: undefined } : other;
  yield* withFewerFlags(action);
}

function withFewerFlags(action: Action): Action[] {
  const flags = signatureOf(action).flags?.filter((flag) => action.args.includes(flag)) ?? [];
  return flags.map((flag) => ({ ...action, args: action.args.filter((word) => word !== flag) }));
}

export function* withPlainerLine(
  { mode, lines }: Trace,
  at: number,
  plainerOf: (action: Action) => Iterable<Action> = plainer,
): Generator<Trace> {
  const { actions } = lines[at];
  for (const [place, action] of actions.entries()) {
    for (const other of plainerOf(action))
      yield { mode, lines: lines.with(at, { actions: actions.with(place, other) }) };
  }
}

/** Keeps only the calls, tsubstitute `returns`, and the last line. */
export function withoutLooks({ mode, lines }: Trace): Trace {
  const isNeeded = (line: Line, at: number): boolean =>
    at === lines.length - 1 || isCall(line) || line.actions[0].name === 'returns';
  return { mode, lines: lines.filter(isNeeded) };
}

/** Deletes long stretches first, and single lines last. The last line stays. */
export function* deletions({ mode, lines }: Trace): Generator<Trace> {
  const last = lines.length - 1;
  const needed = withoutLooks({ mode, lines });
  if (needed.lines.length < lines.length) yield needed;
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
export function* mergers({ mode, lines }: Trace): Generator<Trace> {
  const born = ['A'];
  for (const [at, { actions }] of lines.slice(0, -1).entries()) {
    const [start] = actions;
    if (actions.length > 1 || start.kind !== 'call' || !startsActor(start)) continue;
    const owner = processOf(start.actor);
    const newcomer = newcomerOf(start)!.name;
    const rest = lines.toSpliced(at, 1);
    const isStarters = (line: Line): boolean => line.actions.some((each) => actorOf(each) === start.actor);
    const substitutes = forks(start) ? [...new Set([owner, ...born])] : [start.actor];
    for (const substitute of substitutes)
      yield renamed({ mode, lines: rest }, new Map([[newcomer, substitute]]));
    // The merged process may be unable to go on after the parent's later lines, such as an exit, or the child's setsid.
    const quiet = rest.filter((line, place) => place < at || place === rest.length - 1 || !isStarters(line));
    const settled = rest.filter(({ actions: [each] }) => each.name !== 'setsid' || each.actor !== newcomer);
    for (const others of [quiet, settled])
      yield renamed({ mode, lines: others }, new Map([[newcomer, substitutes[0]]]));
    if (forks(start)) born.push(newcomer);
  }
}

/** The target of a call makes it itself. A later step may then delete the process that made it. */
function* ownCalls({ mode, lines }: Trace): Generator<Trace> {
  for (const [at, { actions }] of lines.entries()) {
    const [action] = actions;
    if (actions.length > 1 || action.kind !== 'call' || roleOf(action) === 'asks') continue;
    if (calls[action.name].parameters[0] !== 'process') continue;
    if (action.actor === action.args[0] || at === lines.length - 1) continue;
    yield { mode, lines: lines.with(at, { actions: [{ ...action, actor: action.args[0] }] }) };
  }
}

/** A call that blocked is made later, when it returns at once. */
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

/** Deletes each line in turn, except those that introduce a name. */
export function* lineDeletions({ mode, lines }: Trace): Generator<Trace> {
  for (const [at, { actions }] of lines.entries())
    if (!actions.some(newcomerOf)) yield { mode, lines: lines.toSpliced(at, 1) };
}

/** Deletes one line, or one flag. */
export function* smallDeletions(trace: Trace): Generator<Trace> {
  for (const at of trace.lines.keys()) {
    yield { ...trace, lines: trace.lines.toSpliced(at, 1) };
    yield* withPlainerLine(trace, at, withFewerFlags);
  }
}

/** Turns an unsettled script into one whose racing calls share a line. A real system can run only the second kind. */
export function* asRaces(script: Trace): Generator<Trace> {
  const actions = actionsOf(script).filter(({ kind }) => kind !== 'settle');
  const { lines } = traceOf('settled', actions);
  for (const size of script.mode === 'unsettled' ? [2, 3] : []) {
    for (let at = 0; at + size <= actions.length; at++) {
      const racers = actions.slice(at, at + size);
      const actors = new Set(racers.map((action) => action.kind === 'call' && action.actor));
      if (actors.has(false) || actors.size < size || racers.some(startsActor)) continue;
      yield { mode: 'settled', lines: lines.toSpliced(at, size, { actions: racers }) };
    }
  }
}

/** Yields the trace with this value in every exit, unless it has that already. */
export function* withExitValue({ mode, lines }: Trace, value: string): Generator<Trace> {
  const isOdd = (action: Action): boolean =>
    traitsOf(action).ends === 'process' && (action.args[0] ?? value) !== value;
  const plain = (action: Action): Action => (isOdd(action) ? { ...action, args: [value] } : action);
  if (lines.some(({ actions }) => actions.some(isOdd)))
    yield { mode, lines: lines.map(({ actions }) => ({ actions: actions.map(plain) })) };
}

function* pairDeletions({ mode, lines }: Trace): Generator<Trace> {
  for (let second = lines.length - 2; second > 1; second--) {
    for (let first = second - 2; first >= 0; first--)
      yield { mode, lines: lines.toSpliced(second, 1).toSpliced(first, 1) };
  }
}

/** The one set of simplifications. Each keeps the last line, which shows the failure. */
export function* simplifications(trace: Trace): Generator<Trace> {
  const { lines } = trace;
  yield* deletions(trace);
  yield* withoutRaces(trace);
  yield* mergers(trace);
  for (const at of lines.keys()) yield* withPlainerLine(trace, at);
  yield* deferrals(trace);
  yield* ownCalls(trace);
  if (lines.length <= 12) yield* pairDeletions(trace);
}

/** Deletes only lines that `mayGo`: long stretches first, and single lines last. */
export function* deletionsOf({ mode, lines }: Trace, mayGo: (line: Line) => boolean): Generator<Trace> {
  const spare = lines.filter(mayGo);
  for (let size = spare.length; size >= 1; size >>= 1) {
    for (let end = spare.length; end > 0; end -= size) {
      const gone = spare.slice(Math.max(end - size, 0), end);
      yield { mode, lines: lines.filter((line) => !gone.includes(line)) };
    }
  }
}
