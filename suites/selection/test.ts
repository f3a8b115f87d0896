import { actionsOf, signatureOf } from '../../language/trace';
import type { Trace } from '../../language/trace';
import type { ClauseId } from '../../spec/clauses';

export interface Test {
  /** Lower-case words and hyphens, unique in its suite. */
  readonly name: string;
  readonly description: string;
  /** Every conforming system can run each line, and agrees with each arrow. */
  readonly trace: Trace;
  /** Those whose breach it would show, or whose latitude it shows. For a random test, those that fire. */
  readonly clauses: readonly ClauseId[];
  /** The catalogued faults that it shows. */
  readonly faults: readonly string[];
  /** The open points whose options it tells apart. */
  readonly points: readonly string[];
  /** The cases in which it shows that nothing happens. */
  readonly lookAlikes: readonly string[];
  /** The causes of termination in it. */
  readonly causes: readonly string[];
  /** Why no real system can run it. */
  readonly modelOnly?: string;
  /** It needs an order that cannot be forced, so a faulty system may pass it by luck. */
  readonly racy: boolean;
}

/** Something that no test of a suite shows. */
export interface Gap {
  kind: 'clause' | 'fault' | 'look-alike' | 'point';
  id: string;
  reason: string;
}

export interface Suite {
  readonly tests: Test[];
  readonly gaps: Gap[];
}

export function whyModelOnly(trace: Trace): string | undefined {
  return actionsOf(trace)
    .map((action) => signatureOf(action).modelOnly)
    .find((reason) => reason !== undefined);
}

export function isRacy({ mode, lines }: Trace): boolean {
  return mode !== 'settled' || lines.some(({ actions }) => actions.length > 1);
}
