/** The public API. All that is exported here is kept working in every later release. */
import { parseTrace } from './language/parse';
import type { Trace } from './language/trace';
import { judge, type Judgement } from './model/oracle/judge';
import { buildVariant, type Recipe } from './model/recipe';

// Writing a model.
export { defineModel } from './model/model';
export { flag, integer, oneOf, setOf } from './spec/declare/fields';
export { isAlive, processReference, processState } from './spec/state';
export { worldState } from './spec/world';
export type { Model } from './model/model';
export type { Scenario } from './model/scenarios/scenario';
export type { Check, Property, Transition } from './properties/property';
export type { Deviation } from './spec/layer';
export type { Rules } from './spec/rules';
export type { Group, Process, Thread } from './spec/state';
export type { World } from './spec/world';

// Checking one, from a test of your own.
export { check } from './model/check/check';
export { diff } from './model/refinement/diff';
export type { CheckOptions } from './model/check/options';
export type { CheckReport } from './model/check/report';
export type { DiffOptions } from './model/refinement/diff';
export type { DiffReport } from './model/refinement/diff-report';

// Traces.
export { formatTrace } from './language/format';
export { InputError, NoVerdictError } from './spec/errors';
export { parseTrace };
export type { Judgement, Recipe, Trace };

/** Gives a function that judges traces, or their text, under one profile or model. */
export function oracle(recipe: Recipe = {}): (trace: Trace | string) => Judgement {
  const variant = buildVariant(recipe);
  return (trace) => judge(typeof trace === 'string' ? parseTrace(trace) : trace, variant);
}
