/** How much a forbidden trace proves against POSIX itself. */
import { actionsOf, type Line, type Trace } from '../../traces/trace';
import { traitsOf } from '../../traces/traits';
import { NoVerdictError } from '../../spec/errors';
import { posix } from '../../spec/profiles';
import { Variant } from '../../spec/variant';
import { allowedResults } from './judge';
import type { Grade } from './judge-report';
import { standardEffort } from './limits';
import { otherReadings } from './neighbours';

export const gradeWords: Record<Grade, string> = {
  'breaks-the-text': 'breaks the text',
  'depends-on-a-reading': 'depends on a reading',
  'beyond-posix': 'beyond POSIX',
};

const plainVariants = new Map<string, Variant>();

/** The standard alone, in the variant's edition and with its option groups. */
function plain({ edition, settings: { without } }: Variant): Variant {
  const key = `${edition} ${without}`;
  if (!plainVariants.has(key)) plainVariants.set(key, new Variant([posix], { edition, without }));
  return plainVariants.get(key)!;
}

const has = ({ actions }: Line, beyond: 'result' | 'effect'): boolean =>
  actions.some((action) => traitsOf(action).beyondPosix === beyond);

/** Whether a call that POSIX does not have gave the last result, or changed what that may be. */
function restsOnExtension(trace: Trace, standard: Variant): boolean {
  const last = trace.lines.at(-1)!;
  if (has(last, 'result') || has(last, 'effect')) return true;
  const lines = trace.lines.filter((line) => !has(line, 'effect'));
  if (lines.length === trace.lines.length) return false;
  // A racing line may introduce a name, and cannot simply be left out.
  if (actionsOf(trace).length - actionsOf({ ...trace, lines }).length > trace.lines.length - lines.length)
    return true;
  const [own, bare] = [trace, { ...trace, lines }].map((each) => allowedResults(each, standard).at(-1)!);
  return bare.line !== last || String(own.allowed) !== String(bare.allowed);
}

/**
 * The trace ends with the line that was forbidden, or that `hung`. Nothing is given if POSIX allows it, and only a
 * profile or a model does not, or if the oracle cannot tell.
 */
export function gradeOf(
  trace: Trace,
  variant: Variant,
  hung = false,
  effort = standardEffort,
): { grade?: Grade; readings?: string[] } {
  const standard = plain(variant);
  try {
    const verdicts = hung ? [] : otherReadings(trace, standard, effort);
    if (verdicts === undefined) return {};
    if (restsOnExtension(trace, standard)) return { grade: 'beyond-posix' };
    const others = [...verdicts];
    const readings = others.flatMap(([reading, allows]) => (allows ? reading : []));
    if (readings.length > 0) return { grade: 'depends-on-a-reading', readings };
    return others.some(([, allows]) => allows === undefined) ? {} : { grade: 'breaks-the-text' };
  } catch (error) {
    if (error instanceof NoVerdictError) return {};
    throw error;
  }
}
