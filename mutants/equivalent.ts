/** The mutants that no trace can show, among those sampled so far, each with the reason. They are model-labelled. */

export const equivalentMutants: Readonly<Record<string, string>> = {};
