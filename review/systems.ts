/** What real systems were seen to do, from saved `conform --json` results. */
import { existsSync, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { ConformReport, PointResult } from '../conformance/campaign/report';
import { readDocument } from '../files/documents';
import { readText } from '../files/read-text';
import { reviewFolder } from './findings';

export interface MeasuredSystem {
  /** That of its file. */
  readonly name: string;
  readonly report: ConformReport;
}

export interface Practice extends Omit<PointResult, 'id' | 'verdict'> {
  system: string;
  description: string;
  verdict: PointResult['verdict'] | 'not-measured';
}

function shippedResults(): string[] {
  const folder = join(reviewFolder, 'systems');
  const names = existsSync(folder) ? readdirSync(folder).filter((name) => name.endsWith('.json')) : [];
  return names.sort().map((name) => join(folder, name));
}

/** Those that come with the package, and then the user's. */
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
    return { system: name, description: report.system.description, verdict, option, ruledOut };
  });
}
