/** The `manifest.json` of a generated suite. */
export interface Manifest {
  format: 'exitspec-suite';
  version: 1;
  testFormat: 'trace' | 'json' | 'c' | 'itf';
  /** The system that the tests expect. */
  variant: string;
  /** The flags with which `exitspec generate` gives this suite again. */
  flags: string;
  tests: ManifestTest[];
  /** What no test of the suite shows, in any format. */
  gaps: { kind: 'clause' | 'fault' | 'look-alike' | 'point'; id: string; reason: string }[];
  /** The files that exitspec wrote. It replaces or removes one only while it has this digest. */
  files: { name: string; sha256: string }[];
  /** Of this document without this field, as compact JSON. */
  sha256: string;
}

export interface ManifestTest {
  name: string;
  description: string;
  /** Absent if the test is left out. */
  file?: string;
  /** Why this format cannot hold the test. */
  leftOut?: string;
  /** @TJS-type integer */
  calls: number;
  /** The families of calls that a system must have, besides `processes`; and `job-control`. The first release has none. */
  needs?: string[];
  /** Those whose breach it would show, or whose latitude it shows. For a situation or a random test, those that fire. */
  clauses: string[];
  /** Catalogued faults that it shows. */
  faults: string[];
  /** The open points whose options it tells apart. */
  points: string[];
  /** The cases in which it shows that nothing happens. */
  lookAlikes: string[];
  /** The calls and signals by which it ends a process. */
  causes: string[];
  /** Why no real system can run it. */
  modelOnly?: string;
  /** It needs an order that cannot be forced, so a faulty system may pass it by luck. */
  racy: boolean;
}
