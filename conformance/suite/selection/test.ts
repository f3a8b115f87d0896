/** What a test and a suite are. */
import type { Trace } from '../../../traces/trace';
import type { ClauseId } from '../../../spec/clauses';
import type { Manifest, ManifestTest } from './manifest-document';

export interface Test extends Omit<ManifestTest, 'file' | 'leftOut' | 'calls' | 'needs' | 'clauses'> {
  /** Every conforming system can run each line, and agrees with each arrow. */
  readonly trace: Trace;
  readonly clauses: ClauseId[];
}

/** Something that no test of a suite shows. */
export type Gap = Manifest['gaps'][number];

export interface Suite {
  readonly tests: Test[];
  readonly gaps: Gap[];
}
