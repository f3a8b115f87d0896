/** A list of picks shrinks badly, since taking one out changes the meaning of the rest. Names do not. */
import { shrink } from '../../counterexamples/shrink';
import { lineDeletions, mergers } from '../../counterexamples/simplifications';
import { lengthOf } from '../../traces/trace';
import { newcomerOf } from '../../traces/traits';
import type { Path } from '../replay/narrate';
import { followScript, scriptOfPath, settledRun } from '../replay/scripts';
import type { Machine } from '../transition-system/machine';

const callsIn = (path: Path): number => path.filter(({ step }) => step.action.kind === 'call').length;

/** Ends when no single step can be deleted. */
export function shrinkByName(machine: Machine, path: Path, finding: number): Path {
  return shrink(path, {
    *simpler(best) {
      const script = scriptOfPath(best);
      yield* [...lineDeletions(script)].reverse();
      yield* mergers(script);
      for (const [at, { actions }] of script.lines.entries())
        if (actions.some(newcomerOf)) yield { ...script, lines: script.lines.toSpliced(at, 1) };
    },
    stillFails(script, best) {
      try {
        const found =
          followScript(machine, script, finding) ??
          (lengthOf(script) < callsIn(best) ? settledRun(machine, script, finding, 150) : null);
        if (found !== null && (callsIn(found) - callsIn(best) || found.length - best.length) < 0)
          return found;
      } catch {
        // A run on which a model fails shows nothing about this finding.
        machine.store.choices.reset();
      }
      return undefined;
    },
  });
}
