/** Everything that is known of one open point, as `ambiguities --json` prints it. */
import { flagsOf } from '../model/loading/recipe';
import { clauseIds, clauses } from '../spec/clauses';
import { openPoints, type OpenPoint, type PointId } from '../spec/open-points';
import type { Variant } from '../spec/variant';
import type { OptionFinding, PointFinding } from './findings';
import { notes, type Part } from './notes';
import { linkToSection, type SectionLink } from './standard';
import { practiceAt, type MeasuredSystem, type Practice } from './systems';

export interface OptionReport extends OptionFinding {
  text: string;
  /** Whether the selected variant allows this option. */
  allowed: boolean;
  /** Another option that allows all that this one does, and more. That is why this one has no witness. */
  stricterThan?: string;
  /** The command-line flags under which its witness is allowed. */
  flags: string[];
}

export interface PointReport extends Omit<OpenPoint, 'options'>, Pick<PointFinding, 'given' | 'scenarios'> {
  id: PointId;
  /** The clauses that leave this point open. */
  clauses: string[];
  /** Its sections, in its own edition if it has one, or else in the variant's. */
  links: SectionLink[];
  problem?: string;
  action?: string;
  parts: readonly Part[];
  /** The numbered points that it is a part of. */
  partOf: PointId[];
  /** The flags of the variant on which the search was made. None for `posix`. */
  searchedWith: readonly string[];
  options: OptionReport[];
  /** Why no option has a witness. */
  noWitness?: string;
  practice: Practice[];
}

export function pointReportOf(
  finding: PointFinding,
  variant: Variant,
  systems: readonly MeasuredSystem[],
  searchedWith: readonly string[] = [],
): PointReport {
  const { id, given, scenarios } = finding;
  const { options: texts, ...point } = openPoints[id];
  const { problem, action, parts = [], noWitness } = notes[id] ?? {};
  const options = finding.options.map((option) => ({
    ...option,
    text: texts[option.id],
    allowed: variant.options[id].includes(option.id),
    stricterThan: option.witness
      ? undefined
      : finding.options.find(({ witness }) => witness?.forbiddenBy === option.id)?.id,
    flags: [...searchedWith, ...flagsOf({ edition: point.edition, readings: { ...given, [id]: option.id } })],
  }));
  return {
    id,
    ...point,
    clauses: clauseIds.filter((clause) => clauses[clause].point === id),
    links: point.sections.map((section) => linkToSection(section, point.edition ?? variant.edition)),
    problem,
    action,
    parts,
    partOf: (Object.keys(notes) as PointId[]).filter((other) =>
      notes[other]!.parts?.some(({ points }) => points?.includes(id)),
    ),
    searchedWith,
    given,
    scenarios,
    options,
    noWitness: options.some(({ witness }) => witness)
      ? undefined
      : (noWitness ?? 'No trace within the bounds tells the readings apart.'),
    practice: practiceAt(id, systems),
  };
}
