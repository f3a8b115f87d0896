/** A whole campaign: the target, the tests and their verdict, and the findings that explain the failures. */
import { NoVerdictError } from '../spec/errors';
import { Campaign, type CampaignOptions } from './campaign/campaign';
import type { ConformReport, Finding, System } from './campaign/report';
import type { Worklist } from './campaign/worklist';
import { openTarget, type Target, type TargetOptions } from './targets';
import { FoldingTriage } from './triage/triage';

export interface ConformOptions extends TargetOptions, CampaignOptions {
  /** When `signal` will abort, as a `performance.now()`. No timer fires during a long computation, so that looks here. */
  readonly deadline?: number;
  /** Told of a finding at once, without its readings, and again if a better trace is found. Some are told of only by the report. */
  onFinding?(finding: Finding, system: System): void;
}

/** On a target that is open already. */
export function conformOn(
  target: Target,
  worklist: Worklist,
  options: ConformOptions,
  start = performance.now(),
): Promise<ConformReport> {
  const { signal, deadline = Infinity } = options;
  const system = { target: target.name, description: target.description };
  const triage = new FoldingTriage(worklist.variant, {
    baseline: worklist.baseline?.findings ?? [],
    planned: worklist.size,
    isOutOfTime: () => signal?.aborted === true || performance.now() > deadline,
    onFinding: (finding) => options.onFinding?.(finding, system),
  });
  return new Campaign(worklist, target, triage, options).run(start);
}

/** If `signal` aborts once the target has started, the report has what was found so far, and its reason. */
export async function conform(worklist: Worklist, options: ConformOptions): Promise<ConformReport> {
  const start = performance.now();
  let target: Target | undefined;
  try {
    target = await openTarget(options);
    return await conformOn(target, worklist, options, start);
  } catch (error) {
    throw options.signal?.aborted
      ? new NoVerdictError(`${options.signal.reason} before the target had started.`)
      : error;
  } finally {
    await target?.close();
  }
}
