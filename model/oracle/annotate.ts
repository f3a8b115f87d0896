/** Writes the allowed results into a trace. */
import { noResult } from '../../traces/results';
import { signatureOf, type Line, type Trace } from '../../traces/trace';

type Allowed = readonly (readonly string[])[];

/**
 * Writes the results into the line as arrows. A call that has no result gets no arrow if it is alone on its line,
 * or never has a result.
 */
function withResults({ actions }: Line, results: readonly (string | undefined)[]): Line['actions'] {
  return actions.map((action, at) => {
    const silent =
      results[at] === noResult &&
      action.kind !== 'observation' &&
      (actions.length === 1 || signatureOf(action).result === 'nothing');
    return { ...action, result: silent ? undefined : results[at] };
  });
}

function annotate(line: Line, allowed: Allowed): Line {
  if (line.actions.length === 0) return line;
  const stated = line.actions.map(({ result }) => result);
  const agreeing = allowed.filter((results) =>
    stated.every((result, at) => result === undefined || result === results[at]),
  );
  const choices = allowed.map((results) =>
    results
      .map((result) => (result === noResult && results.length === 1 ? 'no result' : result))
      .join(' || '),
  );
  const note =
    agreeing.length === 0
      ? `FORBIDDEN; ${allowed.length === 0 ? 'this line cannot happen' : `allowed: ${choices.join(' | ')}`}`
      : allowed.length > 1
        ? `allowed: ${choices.join(' | ')}`
        : undefined;
  const comment = [note, line.comment].filter((part) => part !== undefined).join('  # ');
  return {
    actions: agreeing.length === 1 ? withResults(line, agreeing[0]) : line.actions,
    ...(comment && { comment }),
  };
}

/**
 * Gives the trace with its allowed results written in. A line with one allowed result gets it as its arrow, and a
 * line with several lists them in a comment.
 */
export function withAllowedResults(trace: Trace, results: readonly { allowed: Allowed }[]): Trace {
  return {
    ...trace,
    lines: trace.lines.map((line, at) => (at < results.length ? annotate(line, results[at].allowed) : line)),
  };
}
