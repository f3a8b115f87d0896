/**
 * One pass of simplifications over a long trace. The shrinker starts again after each success, and would run the
 * target over and over for the lines that are needed.
 */
import { withoutLooks, withPlainerLine } from '../../counterexamples/simplifications';
import { actorOf, processesOf, processOf } from '../../traces/actions';
import type { Action, Trace } from '../../traces/trace';
import { forks, startsActor } from '../../traces/traits';

/** Only what the processes of the last line do, and the forks that lead to them. */
function ownPartOf({ mode, lines }: Trace): Trace {
  const own = lines.at(-1)!.actions.flatMap(processesOf);
  const wanted = new Set(own);
  const isKept = (action: Action): boolean => {
    const process = processOf(actorOf(action) ?? '');
    if (!forks(action)) return own.includes(process);
    if (wanted.has(action.args[0])) wanted.add(process);
    return wanted.has(action.args[0]);
  };
  const earlier = lines
    .slice(0, -1)
    .reverse()
    .filter(({ actions }) => actions.some(isKept));
  return { mode, lines: [...earlier.reverse(), lines.at(-1)!] };
}

/** Gives a source of steps. After a step that succeeds it is called with the new trace, and goes on from that place. */
export function roughCut(): (trace: Trace) => Generator<Trace> {
  let trace: Trace;
  const without = (start: number, end: number): Trace => ({
    ...trace,
    lines: trace.lines.toSpliced(start, end - start),
  });
  const last = (): number => trace.lines.length - 1;
  function* steps(): Generator<Trace> {
    yield ownPartOf(trace);
    yield withoutLooks(trace);
    // Deleting a fork or a thread's start also deletes all that the new process or thread did.
    for (let at = last() - 1; at >= 0; at = Math.min(at, last()) - 1)
      if (trace.lines[at].actions.some(startsActor)) yield without(at, at + 1);
    // `deletions` makes the same cuts in a fixed trace. These loops keep their place while the trace gets shorter.
    for (let size = last() >> 1 || 1; size >= 1; size = Math.min(size, last()) >> 1) {
      for (let end = last(); end > 0; end = Math.min(end - size, last()))
        yield without(Math.max(end - size, 0), end);
    }
    for (let at = 0; at <= last(); at++) {
      const before = trace;
      for (const step of withPlainerLine(trace, at)) if (trace === before) yield step;
      if (trace !== before) at--;
    }
  }
  const remaining = steps();
  return function* (latest) {
    trace = latest;
    for (let step; !(step = remaining.next()).done;) yield step.value;
  };
}
