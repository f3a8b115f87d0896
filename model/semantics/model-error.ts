/** The error for a model that cannot be run. */
import { formatTrace } from '../../traces/format';
import type { Trace } from '../../traces/trace';
import { InputError, NoVerdictError } from '../../spec/errors';
import type { Variant } from '../../spec/variant';

/** A user's model cannot be run. It is bad input, not a verdict. */
export class ModelError extends InputError {
  override readonly name: string = 'ModelError';

  constructor(
    /** Such as `rule "fork"`. */
    readonly culprit: string,
    readonly problem: string,
    steps = '',
  ) {
    super(`${culprit} ${problem}${steps}`);
  }

  /**
   * Converts an exception into a model's error, or gives null if the model is not to blame. Even a standard rule
   * can throw, if a model has left the state inconsistent.
   */
  static from(error: unknown, variant: Variant): ModelError | null {
    if (error instanceof ModelError) return error;
    if (error instanceof InputError || error instanceof NoVerdictError) return null;
    if (variant.isProfile) return null;
    const inside =
      error instanceof Error ? /^\s+at (?:\w+\.)?(\w+)/m.exec(error.stack ?? '')?.[1] : undefined;
    const culprit = inside === undefined ? 'the specification' : `the specification's "${inside}"`;
    return new ModelError(culprit, `failed on the state that the model left: ${messageOf(error)}`);
  }

  after(trace: Trace): ModelError {
    const lines = formatTrace(trace).trimEnd().replace(/^/gm, '  ');
    return new ModelError(this.culprit, this.problem, `\nThe steps that led there:\n${lines}`);
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
