/** The result of judging files, as `--json` prints it. */

/**
 * `depends-on-a-reading`: another reading of an open point allows it. `beyond-posix`: it rests on a call that POSIX
 * does not have.
 */
export type Grade = 'breaks-the-text' | 'depends-on-a-reading' | 'beyond-posix';

export interface FileVerdict {
  file: string;
  /** `error`: the file is bad input. `no-verdict`: a limit of the oracle was reached. */
  verdict: 'allowed' | 'forbidden' | 'error' | 'no-verdict';
  line?: number;
  clause?: string;
  reason?: string;
  /** What the forbidden line could have shown: one result for each of its actions. */
  allowed?: string[][];
  /**
   * The grade of the trace up to its forbidden line. Absent if POSIX allows that much, and only the profile or the
   * model forbids it.
   */
  grade?: Grade;
  /** The readings, as `ID=OPTION`, each of which would allow the trace up to and including that line. */
  readings?: string[];
  /** The model is a kernel that panics or loops for ever at this line. The verdict is `forbidden`, with no clause. */
  kernelFailed?: true;
  /** Warnings about input that was accepted, but perhaps not understood as its writer meant it. */
  warnings?: string[];
}

export interface JudgeReport {
  format: 'exitspec-judge';
  version: 1;
  variant: string;
  files: FileVerdict[];
}

export interface RunFile extends FileVerdict {
  /** The lines of the trace up to the first forbidden one, each with its allowed results. */
  lines: { number?: number; text: string; allowed: string[][] }[];
}

/** The result of `run --json`. */
export interface RunReport {
  format: 'exitspec-run';
  version: 1;
  variant: string;
  files: RunFile[];
}
