/** What real systems were seen to do, from saved `conform --json` results. */
import { existsSync, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { ConformReport, PointResult } from '../conformance/campaign/report';
import { readDocument } from '../traces/files/documents';
import { readText } from '../traces/files/read-text';
import type { ClauseId } from '../spec/clauses';
import type { OptionOf, PointId } from '../spec/open-points';
import { reviewFolder } from './findings';

export interface MeasuredSystem {
  /** The name of its file, without the extension. */
  readonly name: string;
  readonly report: ConformReport;
}

export interface Practice extends Omit<PointResult, 'id' | 'verdict'> {
  system: string;
  description: string;
  verdict: PointResult['verdict'] | 'not-measured';
  /** The system never carries out this clause, so its behaviour here does not show how it reads the text. */
  omits?: ClauseId;
}

/** The readings under which a consequence does not happen. A system that always omits it would seem to take them. */
const omissions: { [Point in PointId]?: [OptionOf<Point>, ClauseId] } = {
  'zombie-link': ['literal', 'orphaned-group-signalled'],
  'pending-stop': ['not-stopped', 'orphaned-group-signalled'],
  'regroup-signals': ['not-sent', 'orphaned-group-signalled'],
  'parent-id': ['at-reap', 'children-inherited'],
  'inherited-zombie': ['left', 'children-inherited'],
  'semadj-range': ['skip', 'semadj-applied'],
  'terminal-order': ['literal', 'foreground-hangup'],
  'foreground-continue': ['hangup-only', 'foreground-hangup'],
  'losing-waiter': ['stays-blocked', 'blocked-waiter-served'],
  'waiter-after-peek': ['literal', 'blocked-waiter-served'],
  'existing-zombie': ['kept', 'no-zombie'],
  'adopter-ignores': ['kept', 'no-zombie'],
  'nocldwait-sigchld': ['not-sent', 'sigchld-sent'],
  'adopter-sigchld': ['not-sent', 'sigchld-sent'],
  'ignored-sigchld': ['not-sent', 'sigchld-sent'],
  'continue-sigchld': ['not-sent', 'sigchld-sent'],
  'waitid-sigchld': ['kept', 'wait-clears-sigchld'],
};

/** The clause of such a reading, if the system also omits it where the reading requires it. */
function omissionBehind(
  point: string,
  option: string | undefined,
  { findings }: ConformReport,
): ClauseId | undefined {
  const [omitting, clause] = omissions[point as PointId] ?? [];
  const omitted = findings.some(
    ({ id, readings }) => id.startsWith(`${clause}.omitted`) && !readings.includes(`${point}=${option}`),
  );
  return omitted && option === omitting ? clause : undefined;
}

function shippedResults(): string[] {
  const folder = join(reviewFolder, 'systems');
  const names = existsSync(folder) ? readdirSync(folder).filter((name) => name.endsWith('.json')) : [];
  return names.sort().map((name) => join(folder, name));
}

/** The results that come with the package, and then those in the user's files. */
export function measuredSystems(files: readonly string[] = []): MeasuredSystem[] {
  const systems: MeasuredSystem[] = [];
  for (const file of [...shippedResults(), ...files]) {
    const stem = file === '-' ? 'stdin' : basename(file, '.json');
    let name = stem;
    for (let copy = 2; systems.some((other) => other.name === name); copy++) name = `${stem} (${copy})`;
    systems.push({ name, report: readDocument<ConformReport>('conform', readText(file), file) });
  }
  return systems;
}

export function practiceAt(point: string, systems: readonly MeasuredSystem[]): Practice[] {
  return systems.map(({ name, report }) => {
    const result = report.openPoints.find(({ id }) => id === point);
    const { verdict = 'not-measured', option, ruledOut = [] } = result ?? {};
    const system = { system: name, description: report.system.description };
    const omits = omissionBehind(point, option, report);
    return omits
      ? { ...system, verdict: 'undecided', ruledOut, omits }
      : { ...system, verdict, option, ruledOut };
  });
}
