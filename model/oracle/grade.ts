/**
 * Grades a forbidden trace: it breaks the text of POSIX, depends on a reading of the text, or uses a call beyond
 * POSIX.
 */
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

/** Gives plain POSIX, without any profile or model, in the variant's edition and with its option groups. */
function plain({ edition, settings: { without } }: Variant): Variant {
  const key = `${edition} ${without}`;
  if (!plainVariants.has(key)) plainVariants.set(key, new Variant([posix], { edition, without }));
  return plainVariants.get(key)!;
}

const has = ({ actions }: Line, beyond: 'result' | 'effect'): boolean =>
  actions.some((action) => traitsOf(action).beyondPosix === beyond);

/**
 * Whether the last line is a call that POSIX does not have, or an earlier such call changed the results allowed for
 * it.
 */
function restsOnExtension(trace: Trace, standard: Variant): boolean {
  const last = trace.lines.at(-1)!;
  if (has(last, 'result') || has(last, 'effect')) return true;
  const lines = trace.lines.filter((line) => !has(line, 'effect'));
  if (lines.length === trace.lines.length) return false;
  // A line of racing calls cannot be left out for the comparison, since another of its calls may introduce a name.
  // So assume that the extension mattered.
  if (actionsOf(trace).length - actionsOf({ ...trace, lines }).length > trace.lines.length - lines.length)
    return true;
  const [own, bare] = [trace, { ...trace, lines }].map((each) => allowedResults(each, standard).at(-1)!);
  return bare.line !== last || String(own.allowed) !== String(bare.allowed);
}

/**
 * Grades a trace whose last line was forbidden or, with `hung`, never finished. There is no grade if POSIX allows
 * the trace and only a profile or a model forbids it, or if the oracle reaches a limit.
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
