/** The user's input is at fault. The message names the cause and the place. */
export class InputError extends Error {
  override readonly name: string = 'InputError';
}

/** A budget ran out, or a target could not be run, so nothing can be said either way. */
export class NoVerdictError extends Error {
  override readonly name: string = 'NoVerdictError';
}
