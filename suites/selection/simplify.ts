import { actionsOf } from '../../language/trace';
import type { Action, Line, Trace } from '../../language/trace';
import { endsProcess } from './causes';

/** Not 0, which a lost value also gives, and within 8 bits, so that one deviation does not fail every test. */
const plainValue = '7';

const mapActions = (script: Trace, change: (action: Action) => Action): Trace => ({
  ...script,
  lines: script.lines.map(({ actions }) => ({ actions: actions.map(change) })),
});

/** A race that one line starts can be run on a real system; unseen internal steps cannot be held back there. */
function* asRaces(script: Trace): Generator<Trace> {
  const actions = actionsOf(script).filter(({ kind }) => kind !== 'settle');
  const alone = (action: Action): Line => ({ actions: [action] });
  for (const size of [2, 3]) {
    for (let at = 0; at + size <= actions.length; at++) {
      const racers = actions.slice(at, at + size);
      const actors = new Set(racers.map((action) => action.kind === 'call' && action.actor));
      if (actors.has(false) || actors.size < size || racers.some(({ name }) => /fork|thread/.test(name)))
        continue;
      const lines = actions.map(alone).toSpliced(at, size, { actions: racers });
      yield { mode: 'settled', lines };
    }
  }
}

/** Scripts that are a little plainer than this one. */
export function* simplerThan(script: Trace): Generator<Trace> {
  if (script.mode === 'unsettled') yield* asRaces(script);
  for (const [at, { actions }] of script.lines.entries()) {
    // Later lines need the names that these introduce.
    if (!actions.some(({ name }) => /^(fork|thread|pipe)$/.test(name)))
      yield { ...script, lines: script.lines.toSpliced(at, 1) };
  }
  const isOdd = (action: Action): boolean => endsProcess(action) && action.args[0] !== plainValue;
  if (actionsOf(script).some(isOdd))
    yield mapActions(script, (action) => (isOdd(action) ? { ...action, args: [plainValue] } : action));
}
