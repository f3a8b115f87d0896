/** Edits of traces that need only the grammar, and no model. */
import { Mistake } from './files/source-error';
import { actorOf, nthProcessName, nthThreadName, processOf, renameAction } from './actions';
import { wordsOf } from './format';
import { Names } from './names';
import { parseAction } from './parse';
import { renameResult } from './results';
import { actionsOf, type Action, type Line, type Mode, type Trace } from './trace';
import { namesIntroduced } from './traits';

export const lineOf = (text: string): Line => ({ actions: [parseAction(text)] });

export const isCall = ({ actions }: Line): boolean => actions[0]?.kind === 'call';

/** Whether the system, and not the trace, decides the order of something in it. */
export const hasRace = ({ mode, lines }: Trace): boolean =>
  mode === 'unsettled' || lines.some(({ actions }) => actions.length > 1);

export const withoutResults = ({ actions }: Line): Line => ({
  actions: actions.map(({ result: _result, ...action }) => action),
});

/** The script that a target is asked to run: the trace without its results, comments and line numbers. */
export function scriptOf({ mode, lines }: Trace): Trace {
  return { mode, lines: lines.filter(({ actions }) => actions.length > 0).map(withoutResults) };
}

export function textOf({ mode, lines }: Trace): string {
  return [
    mode,
    ...lines.map(({ actions }) => actions.map((each) => wordsOf(each).join(' ')).join('||')),
  ].join('\n');
}

export function processesIn(trace: Trace): string[] {
  return ['A', ...namesIntroduced(actionsOf(trace), 'process')];
}

/** Without the actions that name a process, thread or pipe which no earlier line introduces. */
export function wellFormed({ mode, lines }: Trace): Trace {
  const names = new Names();
  const passes = (check: () => void): boolean => {
    try {
      check();
      return true;
    } catch (error) {
      if (error instanceof Mistake) return false;
      throw error;
    }
  };
  const kept = lines.map(({ actions, ...rest }) => ({
    ...rest,
    actions: actions
      .filter((action, at) => actions.findIndex((other) => actorOf(other) === actorOf(action)) === at)
      .filter((action) => passes(() => names.checkUses(action)))
      .filter((action) => passes(() => names.introduce(action))),
  }));
  return { mode, lines: kept.filter(({ actions }) => actions.length > 0) };
}

/** Renames processes (`P`) and threads (`P.t`), in results too. */
export function renamed({ mode, lines }: Trace, names: ReadonlyMap<string, string>): Trace {
  const process = (name: string): string => names.get(name) ?? name;
  const thread = (name: string): string => names.get(name) ?? name.replace(/^[^.]+/, process);
  const rename = (action: Action): Action => ({
    ...renameAction(action, { process, thread }),
    ...(action.result !== undefined && { result: renameResult(action, action.result, process) }),
  });
  return { mode, lines: lines.map((line) => ({ ...line, actions: line.actions.map(rename) })) };
}

/** Processes and threads are named in the order of their birth. */
export function withCanonicalNames(trace: Trace): Trace {
  const names = new Map(processesIn(trace).map((name, at) => [name, nthProcessName(at)]));
  const threads = new Map<string, number>();
  for (const thread of namesIntroduced(actionsOf(trace), 'thread')) {
    const owner = processOf(thread);
    const count = threads.get(owner) ?? 0;
    threads.set(owner, count + 1);
    names.set(thread, `${names.get(owner)}.${nthThreadName(count)}`);
  }
  return renamed(trace, names);
}

/** Each action on a line of its own. */
export function traceOf(mode: Mode, actions: readonly Action[]): Trace {
  return { mode, lines: actions.map((action) => ({ actions: [action] })) };
}

/**
 * The index of the line by which the trace has made all the pattern's calls, in order and under any names; or -1.
 */
export function lineThatCompletes(pattern: Trace, trace: Trace): number {
  const wanted = actionsOf(pattern).filter(({ kind }) => kind === 'call');
  const made = trace.lines.flatMap(({ actions }, line) => actions.map((action) => ({ action, line })));
  const variables = new Set(processesIn(pattern));
  const search = (next: number, from: number, bound: ReadonlyMap<string, string>): number => {
    if (next === wanted.length) return made[from - 1]?.line ?? Infinity;
    let best = Infinity;
    for (let at = from; at < made.length && made[at].line < best; at++) {
      if (made[at].action.name !== wanted[next].name) continue;
      const names = new Map(bound);
      const words = wordsOf(made[at].action);
      const fits = wordsOf(wanted[next]).every((word, place) => {
        if (!variables.has(word)) return word === words[place] || /^-?\d+$/.test(word);
        if (!names.has(word) && ![...names.values()].includes(words[place])) names.set(word, words[place]);
        return names.get(word) === words[place];
      });
      if (fits) best = Math.min(best, search(next + 1, at + 1, names));
    }
    return best;
  };
  // A is no ordinary process: it leads a session from the start.
  const line = search(0, 0, new Map([['A', 'A']]));
  return line === Infinity ? -1 : line;
}
