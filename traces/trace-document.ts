/** A trace as JSON. Its words are those of the text form, and follow the same grammar. */
export interface TraceDocument {
  format: 'exitspec-trace';
  version: 1;
  mode: 'settled' | 'unsettled' | 'stepwise';
  lines: LineDocument[];
}

export interface LineDocument {
  /** Several actions are calls that race. A line with none holds only a comment. */
  actions: ActionDocument[];
  comment?: string;
  /**
   * The line by which verdicts refer to this one.
   * @TJS-type integer
   * @minimum 1
   */
  number?: number;
}

export interface ActionDocument {
  kind: 'call' | 'observation' | 'internal' | 'settle';
  /** `P` or `P.t`, for a call and for `returns`. */
  actor?: string;
  name: string;
  /** One word each, flags included. */
  args: string[];
  /** What follows the arrow. Where it is absent, any result is accepted. */
  result?: string;
}
