/** A list of picks shrinks badly, since taking one out changes the meaning of the rest. Names do not. */
import type { Machine } from '../transition-system/machine';
import { renameAction } from '../../language/actions';
import type { Path } from '../replay/narrate';
import { followScript, scriptOf, settledRun } from '../replay/scripts';
import type { ScriptLine } from '../replay/scripts';

const callsIn = (path: Path): number => path.filter(({ step }) => step.action.kind === 'call').length;

/** Without this line; and, if it starts a process or a thread, with its starter doing the newcomer's work. */
function* without(script: readonly ScriptLine[], at: number): Generator<ScriptLine[]> {
  const rest = script.toSpliced(at, 1);
  const { action } = script[at];
  yield rest;
  if (action.name !== 'fork' && action.name !== 'thread') return;
  const [owner] = action.actor.split('.');
  const newcomer = action.name === 'fork' ? action.args[0] : `${owner}.${action.args[0]}`;
  const rename = (name: string): string =>
    name === newcomer ? owner : name.replace(`${newcomer}.`, `${owner}.`);
  const merged = (lines: ScriptLine[]): ScriptLine[] =>
    lines.map((line) => ({
      ...line,
      action: renameAction(line.action, { process: rename, thread: rename }),
    }));
  yield merged(rest);
  // The starter's own later lines, such as its exit, may be in the way.
  yield merged(
    rest.filter(
      ({ action: other }, line) => line < at || !('actor' in other) || other.actor !== action.actor,
    ),
  );
}

function shorter(machine: Machine, path: Path, finding: number): Path | null {
  const script = scriptOf(path);
  for (let at = script.length - 1; at >= 0; at--) {
    for (const candidate of without(script, at)) {
      try {
        const found =
          followScript(machine, candidate, finding) ??
          (script[at].action.kind === 'call' ? settledRun(machine, candidate, finding, 150) : null);
        if (found !== null && (callsIn(found) - callsIn(path) || found.length - path.length) < 0)
          return found;
      } catch {
        // A run on which a model fails shows nothing about this finding.
        machine.store.choices.reset();
      }
    }
  }
  return null;
}

/** Ends when no single step can be deleted. */
export function shrinkByName(machine: Machine, path: Path, finding: number): Path {
  let best = path;
  for (let next; (next = shorter(machine, best, finding)) !== null;) best = next;
  return best;
}
